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
from railway.result import Result

ATTEMPTS = 3

log = logging.getLogger(__name__)


class Runner:
    def __init__(self, engine: Engine, worker: str) -> None:
        self.engine, self.worker = engine, worker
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
                started = persist(self.engine, runs.start, id, self.worker)
            if started:
                self._solve(id, waiting.request)

    def _solve(self, id: str, request: str) -> None:
        try:
            with Watch(self.engine, id) as watch:
                result = railway.solve(
                    json.loads(request),
                    on_progress=watch.note,
                    cancelled=watch.stop.is_set,
                    limits=ONCE_ADMITTED,
                )
            if persist(self.engine, runs.finish, id, result, watch.unrecorded):
                log.info(
                    "Ended", extra={"timetable": id, "status": result.status, "objective": result.objective}
                )
        except Exception as error:
            self._fail(id, f"{type(error).__name__}: {error}")

    def _fail(self, id: str, reason: str) -> None:
        if persist(self.engine, runs.finish, id, Result(status="failed"), error=reason):
            fields = {"timetable": id, "status": "failed", "reason": reason}
            log.error("Ended", extra=fields, exc_info=sys.exception())
