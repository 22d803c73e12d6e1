"""The things that a planner asks for, each of which could be dropped."""

from typing import NamedTuple

from railway.layout import Layout
from railway.plan import Plan

SET_RULES = ("departure", "frequency", "max_wait", "max_total_wait", "not_before", "arrive_by")


class Requirement(NamedTuple):
    """A rule, and what it is about.

    `at` is the index of the train set, link, closure or fixed train. For a rule at a place it is the
    position of the station (`reception`, `capacity`) or of the first location of the stretch
    (`crossing`) or leg (`headway`).
    """

    rule: str
    at: int


class Blame(NamedTuple):
    """A requirement that the solver ran into, how often, and with which trains."""

    requirement: Requirement
    failures: int
    trains: list[str]


def requirements(plan: Plan) -> list[Requirement]:
    layout, request = plan.layout, plan.request
    found = []
    for index, item in enumerate(request.train_sets):
        asked = {
            "departure": True,
            "frequency": item.count > 1,
            "max_wait": item.max_wait is not None,
            "max_total_wait": True,
            "not_before": bool(item.not_before),
            "arrive_by": item.arrive_by is not None,
        }
        found += [Requirement(rule, index) for rule, applies in asked.items() if applies]
    places = {
        "link": range(len(request.links)),
        "closure": range(len(request.closures)),
        "fixed_train": range(len(request.fixed_trains)),
        "crossing": [stretch.start for stretch in layout.stretches],
        "reception": reception_stations(layout),
        "headway": [leg.start for leg in layout.legs],
        "capacity": layout.stations,
    }
    return found + [Requirement(rule, at) for rule, indexes in places.items() for at in indexes]


def reception_stations(layout: Layout) -> list[int]:
    """Where opposing trains can both arrive, one of them off single track."""
    inside = (p for p in layout.stations if 0 < p < len(layout.sections))
    return [p for p in inside if layout.single[p - 1] or layout.single[p]]
