"""Networks whose lines are the real days, written to a folder for `benchmarks.steadiness`.

python -m benchmarks.networks FOLDER
"""

import argparse
import json
from itertools import pairwise
from pathlib import Path
from typing import Any

from benchmarks.cases import request_of
from railway.schema.text import clock, parse_time

Json = dict[str, Any]

TRUNK = ("Hub", "Trunk 1", "Trunk 2", "Terminus")
TRUNK_SECTION = 240  # Seconds.


def day(name: str, intervals: float = 1) -> Json:
    request = request_of(f"real/{name}")
    for item in request["train_sets"]:
        if "frequency" in item:
            item["frequency"] = round(intervals * item["frequency"])
    return request


def _line(request: Json, name: str, start: str) -> tuple[Json, list[Json]]:
    """The day's line and sets with ids of their own, but for the station that it starts at."""
    first, *others = (place["id"] for place in request["line"]["locations"])
    text = json.dumps(request).replace(f'"{first}"', f'"{start}"')
    for place in others:
        text = text.replace(f'"{place}"', f'"{name} {place}"')
    renamed = json.loads(text)
    sets = [item | {"id": f"{name} {item['id']}"} for item in renamed["train_sets"]]
    return renamed["line"] | {"id": name}, sets


def _network(days: list[Json], is_chain: bool) -> Json:
    lines, sets = [], []
    for number, request in enumerate(days):
        name = chr(ord("A") + number)
        line, more = _line(
            request, name, lines[-1]["locations"][-1]["id"] if is_chain and lines else TRUNK[0]
        )
        if lines:
            line["locations"][0] = {"id": line["locations"][0]["id"], "km": 0}
        lines, sets = [*lines, line], sets + more
    return {
        "train_types": days[0]["train_types"],
        "rules": days[0]["rules"],
        "lines": lines,
        "train_sets": sets,
    }


def in_a_chain(days: list[Json]) -> Json:
    """Each line starts where the last one ends."""
    return _network(days, is_chain=True)


def with_hub(days: list[Json]) -> Json:
    """All start at one station, which has two tracks for each."""
    network = _network(days, is_chain=False)
    network["lines"][0]["locations"][0]["tracks"] = 2 * len(days)
    return network


def through_trunk(days: list[Json]) -> Json:
    """Every train runs on beyond the hub, over three sections of double track."""
    network = with_hub(days)
    times = {kind["id"]: TRUNK_SECTION for kind in network["train_types"]}
    places = [{"id": TRUNK[0]}, *({"id": name, "tracks": 2 * len(days)} for name in TRUNK[1:])]
    sections = [{"from": a, "to": b, "tracks": 2, "running_times": times} for a, b in pairwise(TRUNK)]
    network["lines"].append({"id": "Trunk", "locations": places, "sections": sections})
    for item in network["train_sets"]:
        if item["type"] == "regional":
            item["stops"] |= dict.fromkeys(TRUNK[:-1], 60)
        if item["from"] == TRUNK[0]:
            sooner = TRUNK_SECTION * len(sections)
            item["departure"] = {end: clock(parse_time(at) - sooner) for end, at in item["departure"].items()}
        item["from" if item["from"] == TRUNK[0] else "to"] = TRUNK[-1]
    return network


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    three = [day("real-15x32"), day("real-25x60"), day("real-40x142")]
    slower = [day(name, intervals) for name in ("real-15x32", "real-25x60") for intervals in (4 / 3, 1.5)]
    networks = {
        "hub-3x234": with_hub(three),
        "trunk-3x234": through_trunk(three),
        "hub-7x418": with_hub(three + slower),
        "chain-7x418": in_a_chain(three + slower),
    }
    for name, network in networks.items():
        (folder / f"{name}.json").write_text(json.dumps(network), encoding="utf-8")


if __name__ == "__main__":
    main()
