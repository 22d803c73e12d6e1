"""How long commands take as whole processes: `python -m benchmarks.startup`."""

import json
import statistics
import tempfile
import time
from collections.abc import Callable

from railway import examples
from tests.support.server import Server, surco


def main() -> None:
    valley = json.dumps(examples.load("valley"))
    with tempfile.TemporaryDirectory() as folder:

        def solve() -> None:
            surco("solve", "-", stdin=valley, cache_dir=folder).check_returncode()

        report("The very first surco solve, which compiles", solve, repeats=1)
        report("surco solve on the valley example", solve)
        report("surco --help", lambda: surco("--help").check_returncode())
        report("surco serve, until ready and stopped again", lambda: Server(folder, cache_dir=folder).stop())


def report(name: str, action: Callable[[], object], repeats: int = 5) -> None:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    print(f"{name:<48}{statistics.median(times):.2f} s", flush=True)


if __name__ == "__main__":
    main()
