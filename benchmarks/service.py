"""The service's latency and throughput: `python -m benchmarks.service [--postgresql]`."""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any

from app.storage import tables
from app.storage.database import connect
from benchmarks.cases import request_of
from tests.support.postgres import Cluster
from tests.support.server import Server, until

WORKERS = 2
BATCH = 1000
STORED = 100_000

Figures = Iterator[tuple[str, str]]


def case(name: str, **options: Any) -> dict[str, Any]:
    request = request_of(name)
    return request | {"options": request.get("options", {}) | options}


def milliseconds(action: Callable[[], object], repeats: int) -> list[float]:
    times = []
    for _ in range(repeats):
        time.sleep(0.01)  # Or each call would come at the same point in the workers' polling.
        start = time.perf_counter()
        action()
        times.append(1000 * (time.perf_counter() - start))
    return times


def spread(times: list[float]) -> str:
    return f"median {statistics.median(times):.0f} ms, 95% {statistics.quantiles(times, n=20)[-1]:.0f} ms"


def reading(server: Server, path: str, repeats: int) -> str:
    return spread(milliseconds(lambda: server.client.get(path).raise_for_status(), repeats))


def single(server: Server) -> Figures:
    request = case("pair-7x6")
    yield "A six-train request with wait", spread(milliseconds(lambda: server.solve(request), 100))


def batch(server: Server) -> Figures:
    sent = {"requests": [case("pair-7x6", seed=seed) for seed in range(BATCH)]}
    start = time.perf_counter()
    location = server.client.post("/v1/batches", json=sent).headers["location"]
    counts = server.client.get(location, params={"wait": 120}).json()["counts"]
    assert counts == {"optimal": BATCH}, counts
    yield (
        f"A batch of {BATCH:,} of them, from its post",
        f"{BATCH / (time.perf_counter() - start):.0f} a second",
    )


def under_load(server: Server) -> Figures:
    client, small, long = server.client, case("pair-7x6"), case("corridor-40x142", time_limit=600)
    solved = server.solve(small)["id"]
    location = client.post("/v1/batches", json={"requests": [long] * 100}).headers["location"]
    until(lambda: client.get(location).json()["counts"].get("running") == WORKERS)
    yield "A six-train request during a long batch", spread(milliseconds(lambda: server.solve(small), 30))

    running = [client.post("/v1/timetables", json=long).headers["location"] for _ in range(WORKERS)]
    until(lambda: all(client.get(path).json()["objective"] for path in running))
    yield "A read while every worker is busy", reading(server, f"/v1/timetables/{solved}", 300)
    cancels = milliseconds(lambda: client.post(f"{running.pop()}/cancel").raise_for_status(), WORKERS)
    yield "A cancel, until its 142-train timetable is read", f"at most {max(cancels):.0f} ms"
    client.post(f"{location}/cancel")


def listing(server: Server, database_url: str) -> Figures:
    """Copies of one stored result stand for many, since solving them all would take too long."""
    id = server.solve(case("pair-7x6"))["id"]
    with connect(database_url).begin() as connection:
        for table, key in (
            (tables.timetables, "id"),
            (tables.requests, "timetable_id"),
            (tables.results, "timetable_id"),
        ):
            row = dict(connection.execute(table.select().where(table.c[key] == id)).mappings().one())
            row.pop("number", None)
            connection.execute(table.insert(), [row | {key: f"{n:032}"} for n in range(STORED)])
        if connection.dialect.name == "postgresql":
            connection.exec_driver_sql("ANALYZE")  # As its autovacuum would have done by then.
    pages = {
        "first": "",
        "deep": "cursor=2000",
        "by status": "status=failed",
        "by a name that none has": "name=zz",
    }
    for name, query in pages.items():
        yield f"A page of {STORED:,} results, {name}", reading(server, f"/v1/timetables?{query}", 30)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgresql", action="store_true", help="use a temporary PostgreSQL, not SQLite")
    on_postgresql = parser.parse_args().postgresql
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        url = (
            stack.enter_context(Cluster()).create_database()
            if on_postgresql
            else f"sqlite:///{folder}/surco.db"
        )
        server = stack.enter_context(Server(folder, database_url=url, workers=WORKERS))
        until(lambda: server.client.get("/readyz").json()["workers"] == WORKERS)
        for figures in (single(server), batch(server), under_load(server), listing(server, url)):
            for name, figure in figures:
                print(f"{name:<55}{figure}", flush=True)


if __name__ == "__main__":
    main()
