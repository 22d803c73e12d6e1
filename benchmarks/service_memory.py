"""Peak memory beside its estimate, and the time to store: `python -m benchmarks.service_memory`."""

import multiprocessing
import resource
import tempfile
import time
from typing import Any

import railway
from app.intake.memory import memory_needed
from app.intake.single import submission
from app.jobs.queues import prepare
from app.settings import Settings
from app.storage import runs, timetables
from app.storage.database import connect_worker, transact
from app.storage.rows import Idempotency
from benchmarks.networks import day, in_a_chain
from benchmarks.service import case
from railway.hosting import size

MIB = 2**20
SECONDS = 15


def both_ways(locations: int, count: int, hours: int, **kind: Any) -> dict[str, Any]:
    """Trains each way on single track, whose windows are `hours` long."""
    line = {"locations": [{"id": str(n), "km": n} for n in range(locations)]}
    ends, window = ("0", str(locations - 1)), {"earliest": "00:00", "latest": f"{hours:02}:00"}
    common = {"type": "any", "count": count, "frequency": 240, "allowed_delay": 600, "departure": window}
    sets = [{"id": a, "from": a, "to": b, **common} for a, b in (ends, ends[::-1])]
    types = [{"id": "any", "speed_kmh": 120, **kind}]
    return {"line": line, "train_types": types, "train_sets": sets, "options": {"time_limit": SECONDS}}


def one_way(locations: int, count: int) -> dict[str, Any]:
    """Trains that never meet: many rows, and few pairs."""
    request = both_ways(locations, count, 0)
    request["train_sets"] = [
        request["train_sets"][0] | {"allowed_delay": 0, "max_total_wait": 0, "frequency": 150}
    ]
    return request


def cases() -> dict[str, dict[str, Any]]:
    stopping = {"start_supplement": 30, "stop_supplement": 30}
    return {
        "corridor-60x400": case("corridor-60x400", time_limit=SECONDS),
        "1,000 trains one way, 500 places": one_way(500, 1000),
        "400 trains, 60 places, wide windows": both_ways(60, 200, 20),
        "300 of them, with supplements": both_ways(60, 150, 20, **stopping),
        "six lines, with every rule": in_a_chain([day("real-40x142")] * 6)
        | {"options": {"time_limit": SECONDS}},
    }


def measure(name: str) -> str:
    request = railway.parse_request(sent := cases()[name])
    result = railway.solve(request)
    with tempfile.TemporaryDirectory() as folder:
        prepare(engine := connect_worker(f"sqlite:///{folder}/surco.db"))
        [id] = transact(engine, timetables.add, [submission(sent, Settings())], Idempotency())
        start = time.perf_counter()
        transact(engine, runs.finish, id, result)
        storing = time.perf_counter() - start
    peak, counted = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024, size(request)
    return (
        f"{name:<38}{result.status:<11}{counted.calls:>9,} rows{counted.pair_legs:>12,} pairs × legs"
        f"{peak / MIB:>7,.0f} MiB of {memory_needed(counted) / MIB:,.0f} estimated, stored in {storing:.2f} s"
    )


def main() -> None:
    railway.warm_up()
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for line in pool.imap(measure, cases()):
            print(line, flush=True)


if __name__ == "__main__":
    main()
