"""The real days as planners also ask for them, written to a folder for `benchmarks.steadiness`.

python -m benchmarks.variants FOLDER
"""

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import railway
from benchmarks.cases import request_of
from railway.schema.text import clock, parse_time

Json = dict[str, Any]


def regular(day: Json) -> list[Json]:
    return [item for item in day["train_sets"] if "frequency" in item]


def singles(day: Json) -> list[Json]:
    return [item for item in day["train_sets"] if "frequency" not in item]


def ranges(day: Json) -> None:
    """Each interval may also be five minutes shorter."""
    for item in regular(day):
        item.update(frequency=item["frequency"] - 300, allowed_delay=item["allowed_delay"] + 300)


def skips(day: Json) -> None:
    """The hourly sets run every two hours round midday."""
    for item in regular(day):
        if item["frequency"] == 3600:
            item["skip"] = [6, 8, 10]


def any_time(day: Json) -> None:
    """Freight may leave at any time from the first window to the last."""
    windows = [item["departure"] for item in singles(day) if item["type"] == "freight"]
    times = [parse_time(time) for window in windows for time in window.values()]
    for window in windows:
        window.update(earliest=clock(min(times)), latest=clock(max(times)))


def freight_sets(day: Json) -> None:
    """The freight of each route is one set, which leaves every one to three hours."""
    routes: dict[tuple[str, str], list[Json]] = {}
    for item in singles(day):
        routes.setdefault((item["from"], item["to"]), []).append(item | {"drop_cost": None})
    rough = {"frequency": 3600, "allowed_delay": 7200, "frequency_at": "origin"}
    day["train_sets"] = regular(day) + [same[0] | rough | {"count": len(same)} for same in routes.values()]


def rigid_express(day: Json) -> None:
    for item in regular(day):
        if item["type"] == "express":
            item["allowed_delay"] = 0


def fixed_express(day: Json) -> None:
    """The expresses are timetabled alone, and the others must fit round them."""
    rigid_express(day)
    expresses = [item for item in day["train_sets"] if item["type"] == "express"]
    day["train_sets"] = [item for item in day["train_sets"] if item not in expresses]
    day["fixed_trains"] = [
        {
            "id": train.id,
            "type": train.type,
            "times": [
                {
                    "location": call.location,
                    "arrival": call.arrival,
                    "departure": call.departure,
                    "track": call.track_id,
                }
                for call in train.times
            ],
        }
        for train in railway.solve(day | {"train_sets": expresses}).trains
    ]


def single_line(day: Json) -> None:
    """The line is double, with twice the regular trains, but for six hours of works near its middle."""
    for item in regular(day):
        item.update(
            {name: item[name] // 2 for name in ("frequency", "allowed_delay")}, count=2 * item["count"]
        )
    sections = day["line"]["sections"]
    for section in sections:
        section["tracks"] = 2
    works = {"from": sections[len(sections) // 2 - 2]["from"], "to": sections[len(sections) // 2]["to"]}
    day["closures"] = [works | {"start": "09:00", "end": "15:00", "tracks": 1}]


def short_waits(day: Json) -> None:
    for item in day["train_sets"]:
        item["max_wait"] = 1500


OF_REGULAR_DAYS = (ranges, skips, any_time, freight_sets, rigid_express, fixed_express)
VARIANTS: dict[str, tuple[Callable[[Json], None], ...]] = {
    "real-25x60": (*OF_REGULAR_DAYS, single_line),
    "real-40x142": OF_REGULAR_DAYS,
    "long-82x36": (any_time, short_waits),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for name, variants in VARIANTS.items():
        for vary in variants:
            day = request_of(f"real/{name}")
            vary(day)
            (folder / f"{name}-{vary.__name__}.json").write_text(json.dumps(day), encoding="utf-8")


if __name__ == "__main__":
    main()
