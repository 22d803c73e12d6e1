from datetime import timedelta

from app.jobs import takeover
from app.storage import tables, workers
from app.storage.database import connect, connect_worker, transact


def test_after_an_outage_others_get_time_to_return_before_they_are_given_up(api, monkeypatch):
    monkeypatch.setattr(takeover, "_jobs", lambda *_, **__: [])
    start = tables.now()

    def patrol_at(*seconds):
        for second in seconds:
            monkeypatch.setattr(workers, "_clock", lambda _, second=second: start + timedelta(seconds=second))
            lookout.patrol()
        return transact(api.engine, workers.known)

    lookout = takeover.Lookout(api.engine, "ours", timeout=15, active=())
    transact(api.engine, workers.beat, "theirs")
    assert patrol_at(600, 602, 604) == {"ours", "theirs"}
    assert patrol_at(606) == {"ours"}


def test_a_worker_lost_in_mid_transaction_does_not_keep_its_locks(postgresql_url):
    lost, other = connect_worker(postgresql_url, stall_seconds=0.5), connect(postgresql_url)
    transact(other, workers.beat, "lost")
    stalled = lost.connect()
    stalled.execute(tables.workers.update().values(seen_at=tables.now()))
    with other.begin() as connection:
        connection.exec_driver_sql("SET lock_timeout = '60s'")
        workers.retire(connection, "lost", "It stopped answering.")
        assert workers.known(connection) == set()
    stalled.invalidate()
