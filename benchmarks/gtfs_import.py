"""How long a GTFS import takes: `python -m benchmarks.gtfs_import FEED FROM TO YYYY-MM-DD`."""

import argparse
import resource
import statistics
import time

from railway import import_gtfs

RUNS = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("feed", "origin", "destination", "day"):
        parser.add_argument(name)
    arguments = vars(parser.parse_args())
    wall, cpu = [], []
    for _ in range(RUNS):
        started, cpu_started = time.perf_counter(), time.process_time()
        request, warnings = import_gtfs(**arguments)
        wall.append(time.perf_counter() - started)
        cpu.append(time.process_time() - cpu_started)
    print(
        f"{request['name']}: {len(request['line']['locations'])} stations, "
        f"{len(request['fixed_trains'])} trains, {len(warnings)} warnings"
    )
    print(
        f"{statistics.median(wall):.2f} s ({statistics.median(cpu):.2f} s of CPU), median of {RUNS} runs; "
        f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MiB"
    )


if __name__ == "__main__":
    main()
