"""The cases, and the best objective known for each."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

CASES = Path(__file__).parent
TARGETS: dict[str, int] = json.loads((CASES.parent / "targets.json").read_text())


def request_of(name: str) -> dict[str, Any]:
    request: dict[str, Any] = json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))
    return request


def trains_in(path: Path) -> int:
    request = json.loads(path.read_text(encoding="utf-8"))
    planned = sum(item.get("count", 1) - len(item.get("skip", [])) for item in request["train_sets"])
    return planned + len(request.get("fixed_trains", []))


def paths_in(places: Iterable[Path]) -> list[Path]:
    """The requests among some files and folders, the smallest first."""
    paths = [path for place in places for path in (place.glob("*.json") if place.is_dir() else [place])]
    return sorted(paths, key=lambda path: (trains_in(path), path.stat().st_size))
