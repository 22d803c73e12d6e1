"""How soon input past each limit is refused, and in what memory: `python -m benchmarks.service_limits`.

Each input goes to a new server, whose peak memory is read from Linux's /proc.
"""

import json
import re
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from railway import examples
from tests.support.server import Server

MIB = 2**20


def request(locations: int = 5, count: int = 4, **changes: Any) -> dict[str, Any]:
    """Trains each way that may all meet."""
    line = {"locations": [{"id": str(n), "km": n} for n in range(locations)]}
    ends = ("0", str(locations - 1))
    common = {"type": "regional", "count": count, "frequency": 120, "allowed_delay": 60}
    window = {"earliest": "00:00", "latest": "48:00"}
    sets = [{"id": a, "from": a, "to": b, "departure": window, **common} for a, b in (ends, ends[::-1])]
    return examples.load("valley") | {"line": line, "train_sets": sets, **changes}


def inputs() -> Iterator[tuple[str, str, bytes]]:
    yield "100 MiB of JSON", "timetables", b" " * 100 * MIB
    yield "16 MiB of nesting", "timetables", b"[" * 16 * MIB
    yield "A 201 MiB upload", "imports/gtfs", b" " * 201 * MIB
    seeds = list(range(100))
    documents = [
        ("400,000 locations", "timetables", request(locations=400_000)),
        ("2,000,000,000 trains", "timetables", request(count=10**9)),
        ("4,000 trains on 500 locations", "timetables", request(locations=500, count=2000)),
        ("A time limit of a day", "timetables", request(options={"time_limit": 86_400})),
        ("5,000,000 requests in a list", "batches", {"requests": [{}] * 5_000_000}),
        ("A sweep of 10^20", "batches", {"base": request(), "sweep": {f"/a{n}": seeds for n in range(10)}}),
        (
            "A sweep that spells out to 10 GB",
            "batches",
            {"base": {"name": "a" * MIB}, "sweep": {"/a": seeds, "/b": seeds}},
        ),
    ]
    for name, route, document in documents:
        yield name, route, json.dumps(document, separators=(",", ":")).encode()


def main() -> None:
    for name, route, body in inputs():
        with tempfile.TemporaryDirectory() as folder, Server(folder, "--no-worker") as server:
            start = time.perf_counter()
            pieces = (body[at : at + MIB] for at in range(0, len(body), MIB))
            length = {"Content-Length": str(len(body))}
            status = server.client.post(f"/v1/{route}", content=pieces, headers=length).status_code
            seconds = time.perf_counter() - start
            [peak] = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())
        assert status in (413, 422), (name, status)
        print(f"{name:<36}{status}  {seconds:.2f} s  {int(peak) // 1024} MiB", flush=True)


if __name__ == "__main__":
    main()
