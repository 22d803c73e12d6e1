"""How good an edit is within its own time limit: drawn edits of solved days, against far longer runs.

python -m benchmarks.edits [FILE_OR_FOLDER ...] [--edits 12] [--longer 5] [--jobs 2]
"""

import argparse
import json
import math
import statistics
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import pairwise, repeat
from pathlib import Path
from random import Random
from typing import Any

import railway
from benchmarks.cases import CASES, paths_in
from railway.schema.text import clock, parse_time

HEADER = "| Case | Edits | Proved | No timetable | Within 10% | Mean above | Worst above | Longest |"
SHIFTS = ("-10m", "5m", "10m", "20m")
CLOSING_SHARE, COPYING_SHARE, CLOSED = 0.25, 0.25, 1800
COPIED_LATER = (10, 50)  # Minutes.
DRAWS = 20  # At most, for each edit that is wanted.


def drawn_edit(day: railway.Result, chance: Random) -> dict[str, Any]:
    """A train is moved or copied, or the line is closed in its way between two stations."""
    train = chance.choice([train for train in day.trains if not train.fixed])
    if (kind := chance.random()) >= CLOSING_SHARE + COPYING_SHARE:
        return {"edits": [{"kind": "move", "train": train.id, "by": chance.choice(SHIFTS)}]}
    if kind >= CLOSING_SHARE:
        time = parse_time(train.times[0].departure or "") + 60 * chance.randint(*COPIED_LATER)
        return {"edits": [{"kind": "copy", "train": train.id, "id": "Copy", "time": clock(time)}]}
    here, there = chance.choice(list(pairwise(call for call in train.times if call.track)))
    start = parse_time(here.departure or "")
    closure = {
        "from": here.location,
        "to": there.location,
        "start": clock(start),
        "end": clock(start + CLOSED),
    }
    return {"edits": [{"kind": "close", "closure": closure}], "may_cancel": True}


def edited_requests(path: Path, count: int) -> list[dict[str, Any]]:
    request = json.loads(path.read_text(encoding="utf-8"))
    day = railway.solve(request | {"options": request.get("options", {}) | {"time_limit": 3}})
    chance, found = Random(0), list[dict[str, Any]]()
    for _ in range(DRAWS * count):
        with suppress(railway.InvalidInput):  # Such as a closure that is on two lines.
            found.append(railway.edit(request, day, drawn_edit(day, chance)).request)
        if len(found) == count:
            return found
    raise SystemExit(f"{path}: only {len(found)} of {DRAWS * count} drawn edits were accepted")


def measured(request: dict[str, Any], longer: float) -> tuple[float, bool, float]:
    """Its objective as a multiple of the least known, whether that is proved, and its seconds."""
    result, options = railway.solve(request), request["options"]
    least, is_proved = result.objective, result.status in ("optimal", "infeasible")
    if not is_proved:
        again = options | {"time_limit": longer * options["time_limit"], "seed": 1}
        least = railway.solve(request | {"options": again}).objective
    ratio = 1 if is_proved else max(1, (result.objective or math.inf) / max(1, least or 1))
    return ratio, is_proved, result.statistics.seconds.total


def line(name: str, runs: list[tuple[float, bool, float]]) -> str:
    ratios, proved, seconds = zip(*runs, strict=True)
    found = [ratio for ratio in ratios if ratio < math.inf]
    above = (f"{way(found) - 1:.0%}" if found else "" for way in (statistics.geometric_mean, max))
    cells = (
        f"`{name}`",
        len(runs),
        sum(proved),
        len(runs) - len(found),
        sum(r <= 1.1 for r in ratios),
        *above,
        f"{max(seconds):.1f} s",
    )
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("places", nargs="*", type=Path, default=[CASES / "real"])
    parser.add_argument("--edits", type=int, default=12, help="for each case")
    parser.add_argument("--longer", type=float, default=5, help="the other run's multiple of the time limit")
    parser.add_argument("--jobs", type=int, default=1, help="runs at once, each on one thread")
    arguments = parser.parse_args()
    railway.warm_up()
    print(HEADER, "|---|--:|--:|--:|--:|--:|--:|--:|", sep="\n")
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for path in paths_in(arguments.places):
            requests = edited_requests(path, arguments.edits)
            print(line(path.stem, list(pool.map(measured, requests, repeat(arguments.longer)))), flush=True)


if __name__ == "__main__":
    main()
