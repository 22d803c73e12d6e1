"""How far the seed decides the result: each case's objective on several seeds, against its best known value.

python -m benchmarks.steadiness [FILE_OR_FOLDER ...] [--seconds 10] [--seeds 5] [--resolution 10] [--jobs 2]
"""

import argparse
import json
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import railway
from benchmarks.cases import CASES, TARGETS, paths_in

HEADER = (
    "| Case | Best known | First | Objective, by seed | Worst above best | Bound, least "
    "| Of its objective, least | Dropped |"
)


def solve(path: Path, seed: int, arguments: argparse.Namespace) -> railway.Result:
    request = json.loads(path.read_text(encoding="utf-8"))
    request["options"] = request.get("options", {}) | {"time_limit": arguments.seconds, "seed": seed}
    if arguments.resolution:
        request["rules"] = request.get("rules", {}) | {"resolution": arguments.resolution}
    return railway.solve(request).model_copy(update={"trains": []})


def line(name: str, results: list[railway.Result]) -> str:
    values = [result.objective for result in results]
    if None in values:
        return f"| `{name}` | | | {', '.join(result.status for result in results)} | | | | |"
    best = min(*values, TARGETS.get(name, values[0]))
    cells = (
        f"`{name}`",
        f"{best:,}",
        f"{1000 * max(result.statistics.seconds.first for result in results):.0f} ms",
        ", ".join(f"{value:,}" for value in values),
        f"{max(values) / max(best, 1) - (best > 0):.1%}",
        f"{min(result.bound for result in results):,}",
        f"{min(result.bound / result.objective if result.objective else 1 for result in results):.1%}",
        "–".join(dict.fromkeys(str(side(len(result.dropped) for result in results)) for side in (min, max))),
    )
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("places", nargs="*", type=Path, default=[CASES])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=5, help="from 1")
    parser.add_argument("--resolution", type=int)
    parser.add_argument("--jobs", type=int, default=1, help="runs at once, each on one thread")
    arguments = parser.parse_args()
    railway.warm_up()
    print(HEADER, "|---|--:|--:|---|--:|--:|--:|--:|", sep="\n")
    with ProcessPoolExecutor(arguments.jobs) as pool:
        seeds = range(1, arguments.seeds + 1)
        runs = {
            path: [pool.submit(solve, path, seed, arguments) for seed in seeds]
            for path in paths_in(arguments.places)
        }
        for path, futures in runs.items():
            print(line(path.stem, [future.result() for future in futures]), flush=True)


if __name__ == "__main__":
    main()
