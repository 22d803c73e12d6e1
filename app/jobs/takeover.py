"""Heartbeats, and taking over the jobs of workers that have none."""

import logging
from collections.abc import Container
from datetime import datetime, timedelta

from dbos import DBOS, WorkflowStatus
from sqlalchemy import Connection, Engine

from app.jobs.queues import WORKFLOW, Queues
from app.storage import workers
from app.storage.database import transact

BEATS_TO_A_TIMEOUT = 15
ENDED = ("SUCCESS", "ERROR", "CANCELLED", "MAX_RECOVERY_ATTEMPTS_EXCEEDED")

log = logging.getLogger(__name__)


class Lookout:
    def __init__(self, engine: Engine, worker: str, timeout: float, active: Container[str]) -> None:
        self.engine, self.worker, self.timeout = engine, worker, timeout
        self.active = active  # The jobs that this worker is running.
        self.pause = min(1, timeout / BEATS_TO_A_TIMEOUT)
        self._last_beat = self._steady_since = transact(engine, workers.beat, worker)
        self._idle_claims: set[str] = set()

    def patrol(self) -> None:
        beat = transact(self.engine, workers.beat, self.worker)
        for worker in transact(self.engine, self._retire_silent, beat):  # Logged once it is committed.
            log.warning("A worker stopped answering", extra={"worker": worker})
        # Jobs first: a worker is known before it takes one.
        pending = _jobs("PENDING")
        gone = {job.executor_id for job in pending if job.executor_id} - transact(self.engine, workers.known)
        if gone and (recovered := DBOS.recover_workflows(sorted(gone))):
            log.info("Queued again the jobs of workers that are gone", extra={"jobs": len(recovered)})
        self._requeue_idle_claims([job for job in pending if job.executor_id == self.worker])
        self._clear(_jobs(*ENDED, limit=500))

    def _clear(self, ended: list[WorkflowStatus]) -> None:
        """Results are in our own tables, so DBOS's record of a job has no use once it has ended.

        One that ended badly may have left requests unsolved, and DBOS would never run it again.
        """
        if broken := [job.workflow_id for job in ended if job.status != "SUCCESS" and job.name == WORKFLOW]:
            for job in DBOS.list_workflows(workflow_ids=broken, load_output=False):
                log.warning("Queued again a job that failed", extra={"job": job.workflow_id})
                transact(self.engine, Queues(self.engine, capacity=0).submit_again, job)
        if ended:
            DBOS.delete_workflows([job.workflow_id for job in ended])

    def _retire_silent(self, connection: Connection, beat: datetime) -> list[str]:
        """After a gap in its own beats, as when the database restarts, give the others time to return."""
        grace = timedelta(seconds=self.timeout / 3)
        if beat - self._last_beat > grace:
            self._steady_since = beat
        self._last_beat = beat
        if beat - self._steady_since < grace:
            return []
        silent = list(workers.silent(connection, self.timeout))
        for worker in silent:
            workers.retire(
                connection, worker, "Its worker stopped answering: it crashed or ran out of memory."
            )
        return silent

    def _requeue_idle_claims(self, claimed: list[WorkflowStatus]) -> None:
        """A connection lost as a claim commits leaves a job with a worker that never heard of it."""
        idle = {job.workflow_id: job.queue_name for job in claimed if job.workflow_id not in self.active}
        for id in idle.keys() & self._idle_claims:
            DBOS.resume_workflow(id, queue_name=idle[id])
        self._idle_claims = set(idle)


def _jobs(*statuses: str, limit: int | None = None) -> list[WorkflowStatus]:
    return DBOS.list_workflows(status=list(statuses), limit=limit, load_input=False, load_output=False)
