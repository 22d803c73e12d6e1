"""The worker processes of `surco serve`.

Compiling and explaining a request hold Python's lock, and a job can run a process out of memory.
Neither may touch the API, so workers are processes, each replaced when it dies.
"""

import logging
import multiprocessing
import os
import signal
import threading
from contextlib import suppress
from typing import Self

from sqlalchemy import Engine

from app.jobs.worker import Worker, worker_id
from app.logs import configure_logs
from app.settings import Settings
from app.storage import workers
from app.storage.database import UNAVAILABLE, transact

log = logging.getLogger(__name__)


class Supervisor:
    def __init__(self, settings: Settings, engine: Engine) -> None:
        self.settings, self.engine = settings, engine
        self.ids: set[str] = set()
        self._stopping = threading.Event()
        self._threads = [threading.Thread(target=self._keep_one_running) for _ in range(settings.workers)]

    def __enter__(self) -> Self:
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._stopping.set()
        for thread in self._threads:
            thread.join()

    def _keep_one_running(self) -> None:
        while not self._stopping.is_set():
            id = worker_id()
            self.ids.add(id)
            code = self._run(id)
            self.ids.discard(id)
            if code and not self._stopping.is_set():
                self._bury(id, code)
            self._stopping.wait(0.5)

    def _run(self, id: str) -> int | None:
        process = multiprocessing.get_context("spawn").Process(target=_work, args=(self.settings, id))
        process.start()
        while process.is_alive() and not self._stopping.wait(0.1):
            pass
        process.terminate()
        process.join(10)
        process.kill()
        process.join()
        return process.exitcode

    def _bury(self, id: str, code: int) -> None:
        """Spare its jobs the wait for a missed heartbeat, and tell them what happened."""
        death = f"Its worker exited with status {code}."
        if code < 0:
            hint = ", as when memory runs out" if -code == signal.SIGKILL else ""
            death = f"Its worker was ended by signal {-code} ({signal.strsignal(-code)}){hint}."
        log.error("A worker died", extra={"worker": id, "exit_code": code})
        with suppress(*UNAVAILABLE):
            transact(self.engine, workers.retire, id, death)


def _work(settings: Settings, id: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    configure_logs(settings)
    os.nice(5)  # On a full machine, the API goes first.
    threading.Thread(target=_end_with_server, daemon=True).start()
    Worker(settings, id).run()


def _end_with_server() -> None:
    """Leave no orphan, however the server ends."""
    if server := multiprocessing.parent_process():
        server.join()
        os.kill(os.getpid(), signal.SIGTERM)
