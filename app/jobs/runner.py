"""Solving one stored request."""

import json
import logging
import sys
import threading
from contextlib import ExitStack

from sqlalchemy import Engine

import railway
from app.jobs.queues import QUEUES
from app.jobs.watch import Watch
from app.settings import ONCE_ADMITTED
from app.storage import runs
from app.storage.database import persist
from railway import Request, Result

ATTEMPTS = 3

log = logging.getLogger(__name__)


class Runner:
    def __init__(self, engine: Engine, worker: str, longest: float) -> None:
        self.engine, self.worker, self.longest = engine, worker, longest
        self.starting = threading.Lock()  # A worker that is leaving takes this for good.
        self._lanes = {queue: threading.Lock() for queue in QUEUES}

    def run(self, id: str, queue: str) -> None:
        """Take a request to its end, unless it has ended already."""
        if not (waiting := persist(self.engine, runs.waiting, id)):
            return
        if waiting.attempts >= ATTEMPTS:
            self._fail(id, f"Given up after {ATTEMPTS} attempts. {waiting.error or 'Its worker was lost.'}")
            return
        # The last attempt runs alone, so that no request fails for a neighbour that kills the worker.
        lanes = QUEUES if waiting.attempts == ATTEMPTS - 1 else [queue]
        with ExitStack() as held:
            for lane in lanes:
                held.enter_context(self._lanes[lane])
            with self.starting:
                if not persist(self.engine, runs.start, id, self.worker):
                    return
            try:
                self._solve(id, waiting.request)
            except Exception as error:
                self._fail(id, f"The solver raised {error!r}.")

    def _solve(self, id: str, document: str) -> None:
        request = railway.parse_request(json.loads(document), ONCE_ADMITTED)
        request.options.time_limit = min(request.options.time_limit, self.longest)
        result, steps = self._watched(id, request)
        # A worker that was paused until it was given up for dead has slept through its time limit.
        out_of_time = result.statistics.seconds.total >= request.options.time_limit
        if out_of_time and not persist(self.engine, runs.is_held, id, self.worker):
            result, steps = self._watched(id, request)
        if persist(self.engine, runs.finish, id, result, steps):
            log.info("Ended", extra={"timetable": id, "status": result.status, "objective": result.objective})

    def _watched(self, id: str, request: Request) -> tuple[Result, list[runs.Step]]:
        with Watch(self.engine, id) as watch:
            result = railway.solve(
                request, on_progress=watch.note, cancelled=watch.stop.is_set, limits=ONCE_ADMITTED
            )
        return result, watch.unrecorded

    def _fail(self, id: str, reason: str) -> None:
        if persist(self.engine, runs.finish, id, Result(status="failed"), error=reason):
            fields = {"timetable": id, "status": "failed", "reason": reason}
            log.error("Ended", extra=fields, exc_info=sys.exception())
