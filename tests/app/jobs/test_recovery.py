"""Real processes, killed at bad moments."""

import os
import signal
import time
from collections import Counter

import psutil
import pytest

import railway
from app.intake.single import submission
from app.jobs.supervisor import Supervisor
from app.settings import Settings
from app.storage.database import connect
from app.storage.rows import Idempotency
from tests.support.postgres import pgbouncer, pooler
from tests.support.server import Process, Server, until
from tests.support.service import endless, refused, small

BATCH = 32  # Two to a job.
TIMEOUT = 3  # Seconds of silence before a takeover.


def start_batch(client):
    """Returns the batch's location once some of it has ended."""
    sweep = {"base": small(), "sweep": {"/name": [str(n) for n in range(BATCH)]}}
    location = client.post("/v1/batches", json=sweep).headers["location"]
    until(lambda: "optimal" in client.get(location, params={"limit": 1}).json()["counts"])
    return location


def assert_each_ended_once(client, location, *processes):
    batch = client.get(location, params={"wait": 120}).json()
    assert batch["counts"] == {"optimal": BATCH}
    expected = railway.solve(small()).model_dump()["trains"]
    for item in batch["items"]:
        assert client.get(f"/v1/timetables/{item['id']}").json()["trains"] == expected
    endings = Counter(entry["timetable"] for process in processes for entry in process.logged("Ended"))
    assert set(endings.values()) == {1}


def start_endless(client):
    location = client.post("/v1/timetables", json=endless()).headers["location"]
    wait_until_running(client, location)
    return location


def wait_until_running(client, location):
    until(lambda: client.get(location).json()["objective"])


def ready_worker(folder, database_url, timeout=TIMEOUT):
    worker = Process(folder, "worker", database_url=database_url, worker_timeout=timeout)
    worker.wait_for(lambda: worker.logged("A worker is ready"))
    return worker


def has_exited(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_server_killed_in_mid_batch_loses_nothing(tmp_path, database_url):
    settings = {"database_url": database_url, "worker_timeout": TIMEOUT}
    with Server(tmp_path, **settings) as first:
        location = start_batch(first.client)
        server = psutil.Process(first.process.pid)
        for process in [*server.children(), server]:
            process.kill()
    assert len(first.logged("Ended")) < BATCH
    with Server(tmp_path, **settings) as second:
        assert_each_ended_once(second.client, location, first, second)


def test_a_killed_server_leaves_no_process_behind(tmp_path, sqlite_url, api_with):
    with Server(tmp_path, database_url=sqlite_url) as server:
        location = start_endless(server.client)
        children = psutil.Process(server.process.pid).children(recursive=True)
        server.process.kill()
        until(lambda: all(map(has_exited, children)))
    assert children
    assert api_with().get(location).json()["status"] == "queued"


def test_the_jobs_of_a_worker_killed_for_good_are_taken_over(tmp_path, database_url, api):
    with ready_worker(tmp_path, database_url) as doomed:
        single = start_endless(api)
        with ready_worker(tmp_path, database_url) as survivor:
            location = start_batch(api)
            doomed.process.kill()
            assert_each_ended_once(api, location, doomed, survivor)
            survivor.wait_for(lambda: survivor.logged("A worker stopped answering"))
            wait_until_running(api, single)
            api.post(f"{single}/cancel")
            assert api.get(single, params={"wait": 120}).json()["trains"]
            handed_back = start_endless(api)
            assert survivor.stop() == 0
    assert api.get(handed_back).json()["status"] == "queued"


def test_sigterm_hands_a_running_job_back(tmp_path, postgresql_url, api_with):
    api = api_with(database_url=postgresql_url)
    with ready_worker(tmp_path, postgresql_url, timeout=3600) as leaving:
        location = start_endless(api)
        assert leaving.stop() == 0
    assert api.get(location).json()["status"] == "queued"
    with ready_worker(tmp_path, postgresql_url, timeout=3600):
        wait_until_running(api, location)


def test_a_worker_that_wakes_after_a_takeover_does_no_harm(tmp_path, postgresql_url, api_with):
    api = api_with(database_url=postgresql_url)
    with ready_worker(tmp_path, postgresql_url) as sleeper:
        location = start_batch(api)
        sleeper.process.send_signal(signal.SIGSTOP)
        with ready_worker(tmp_path, postgresql_url) as other:
            other.wait_for(lambda: other.logged("Ended"))
            until(lambda: api.get("/readyz").json()["workers"] == 1)
            sleeper.process.send_signal(signal.SIGCONT)
            assert_each_ended_once(api, location, sleeper, other)
        assert api.post("/v1/timetables?wait=120", json=small()).status_code == 201


def test_a_claim_never_heard_of_and_a_job_that_dbos_gave_up_are_queued_again(tmp_path, sqlite_url, api_with):
    api = api_with()
    with ready_worker(tmp_path, sqlite_url) as worker:
        [ready] = worker.logged("A worker is ready")
        for status in ("PENDING", "ERROR"):
            with api.engine.begin() as connection:
                id = api.service.queues.submit(connection, submission(small(), Settings()), Idempotency())
                claim = "UPDATE workflow_status SET status = ?, executor_id = ? WHERE status = 'ENQUEUED'"
                connection.exec_driver_sql(claim, (status, ready["worker"]))
            assert api.get(f"/v1/timetables/{id}", params={"wait": 120}).json()["status"] == "optimal"


def test_a_job_whose_process_keeps_dying_fails_with_the_reason(tmp_path, sqlite_url):
    with Server(tmp_path, database_url=sqlite_url, worker_timeout=TIMEOUT) as server:
        location = server.client.post("/v1/timetables", json=endless()).headers["location"]
        for count, (sent, words) in enumerate([(signal.SIGSTOP, "paused"), (signal.SIGKILL, "signal 9")], 1):
            wait_until_running(server.client, location)
            os.kill(server.logged("A worker is ready")[-1]["pid"], sent)
            until(lambda words=words: words in server.client.get("/readyz").text)
            until(lambda count=count: len(server.logged("A worker is ready")) > count)
        # The last attempt has a process of its own, and so neither holds up nor kills another request.
        [last] = until(lambda: server.logged("Solving in a process of its own"))
        assert server.solve(small())["status"] == "optimal"
        os.kill(last["solver"], signal.SIGKILL)
        result = server.client.get(location, params={"wait": 120}).json()
        assert result["status"] == "failed"
        assert "3 attempts" in result["error"]
        assert "signal 9" in result["error"]
        assert len(server.logged("A worker died")) == 2


def test_a_worker_that_cannot_start_says_why(sqlite_url):
    engine = connect(sqlite_url)
    read_only = f"sqlite:///file:{engine.url.database}?mode=ro&uri=true"
    with Supervisor(Settings(database_url=read_only, workers=1), engine) as supervisor:
        until(lambda: "could not start" in supervisor.news)
    assert "read-only" in supervisor.news


def test_a_pooler_in_transaction_mode_carries_migrations_and_jobs(tmp_path, cluster):
    if not pgbouncer():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("PgBouncer is not installed")
    with pooler(cluster, cluster.create_database()) as url, Server(tmp_path, database_url=url) as server:
        assert_each_ended_once(server.client, start_batch(server.client), server)
        assert {entry["level"] for entry in server.logged()} == {"info"}


def test_a_database_restart_is_survived(tmp_path, cluster, postgresql_url):
    with Server(tmp_path, database_url=postgresql_url) as server:
        location = start_batch(server.client)
        cluster.crash()
        try:
            refused(server.client.get("/readyz"), 503)
            server.wait_for(lambda: server.logged("Waiting for the database"))
            time.sleep(2)  # Long enough for DBOS to fail twice, and so to begin doubling its sleep.
        finally:
            cluster.start()
        assert_each_ended_once(server.client, location, server)
        assert server.solve(small())["status"] == "optimal"
        assert not server.logged("A worker died")
        assert "(attempt 2)" not in server.log_file.read_text()
