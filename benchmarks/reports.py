"""How long each impossible case takes to explain, and how good its report is.

    python -m benchmarks.reports [--words] [NAME ...]

The cases are those in cases/impossible, and large timetables made impossible in several ways.
"""

import argparse
import json
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import railway

CASES = Path(__file__).parent / "cases"

Json = dict[str, Any]


def _case(name: str) -> Json:
    request: Json = json.loads((CASES / f"{name}.json").read_bytes())
    return request


def _with_works(request: Json) -> Json:
    ids = [place["id"] for place in request["line"]["locations"]]
    middle = len(ids) // 2
    works = {"from": ids[middle], "to": ids[middle + 1], "start": "11:00", "end": "14:00"}
    return request | {"closures": [*request.get("closures", []), works]}


def _with_charters(request: Json, *times: str) -> Json:
    """At each time, two trains that may not wait set off towards each other on single track."""
    line = request["line"]
    double = {end for s in line["sections"] if s.get("tracks") == 2 for end in (s["from"], s["to"])}
    stations = [place["id"] for place in line["locations"] if place.get("kind", "station") == "station"]
    ends = next((a, b) for a, b in zip(stations[::-1], stations[-2::-1], strict=False) if b not in double)
    kind = request["train_sets"][0]["type"]
    charters = [
        {"id": f"Charter-{a}-{time}", "type": kind, "from": a, "to": b, "departure": time, "max_wait": 0}
        for time in times
        for a, b in (ends, ends[::-1])
    ]
    return request | {"train_sets": request["train_sets"] + charters}


def _with_first_set(request: Json, **fields: Any) -> Json:
    return request | {"train_sets": [request["train_sets"][0] | fields, *request["train_sets"][1:]]}


def cases() -> Iterator[tuple[str, Json]]:
    for path in sorted((CASES / "impossible").glob("*.json")):
        yield path.stem, _case(f"impossible/{path.stem}")
    zaragoza = _case("zaragoza-calatayud")
    slow_turns = zaragoza | {"links": [zaragoza["links"][0] | {"min": "55m", "max": "58m"}]}
    yield "zaragoza-turnaround", slow_turns
    yield "zaragoza-works-minutes", _with_works(zaragoza) | {"rules": {"resolution": 60}}
    yield "zaragoza-three-causes", _with_charters(_with_first_set(slow_turns, arrive_by="21:00"), "23:30")
    yield "clockface-no-waiting", _with_first_set(_case("clockface-20x64"), max_wait=0, frequency=900)
    yield "insert-no-waiting", _with_first_set(_case("insert-25x58"), max_total_wait=0, departure="08:00")
    yield "day-two-charter-pairs", _with_charters(_case("day-25x60"), "10:00", "16:00")
    yield "corridor-142-works", _with_works(_case("corridor-40x142"))
    yield "corridor-400-charters", _with_charters(_case("corridor-60x400"), "12:00")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only the cases whose name has one of these in it")
    parser.add_argument("--words", action="store_true", help="print each report too")
    arguments = parser.parse_args()
    railway.warm_up()
    print("| Case | Status | Seconds | CPU | Minimal | Causes | Repairs |\n|---|---|--:|--:|---|--:|--:|")
    for name, request in cases():
        if arguments.names and not any(part in name for part in arguments.names):
            continue
        began = time.process_time()
        result = railway.solve(request | {"options": request.get("options", {}) | {"improve": False}})
        report = result.report
        figures = [report.minimal, len(report.causes), len(report.repairs)] if report else [""] * 3
        seconds = [f"{result.statistics.seconds.total:.2f}", f"{time.process_time() - began:.2f}"]
        print("|", " | ".join(map(str, (name, result.status, *seconds, *figures))), "|", flush=True)
        if report and arguments.words:
            print(report.summary)
            print(*(f"  - {cause.message}" for cause in report.causes), sep="\n")
            print(*(f"  + {repair.message}" for repair in report.repairs), sep="\n")


if __name__ == "__main__":
    main()
