"""Setting up the search for routes."""

import numpy as np

from solver.temporal.arrays import by_key, enlarge, nones, zeros
from solver.temporal.engine.state import Engine
from solver.temporal.problem import Ints, Problem, Routes
from solver.temporal.routing.state import LABELS, Routing

_BY_ACTIVITY = (
    "start",
    "least",
    "earliest",
    "latest",
    "setting",
    "value",
    "is_instant",
    "onward",
    "onward_end",
)


def build_routing(problem: Problem, s: Engine) -> Routing:
    routes, groups = problem.routes, len(problem.family)
    r = Routing(firmness=zeros(groups), held=zeros(groups))
    a = r.activities
    for name in _BY_ACTIVITY:
        setattr(a, name, getattr(routes, name))
    a.first = problem.group[routes.start].searchsorted(np.arange(groups + 1))
    activity, row = _holds(routes)
    a.first_held, order = by_key(activity, np.arange(len(row)), len(routes.start))
    a.stay = s.stays.row.argsort()[row[order]]
    a.release = (problem.stays.end[row] * (routes.left_after[row] == activity))[order]
    r.slots.first, r.slots.of_rival = zeros(len(routes.start) + 1), nones(groups)
    _make_room(r, (s.stays.rivals_end - s.stays.rivals_start)[a.stay])
    return r


def _holds(routes: Routes) -> tuple[Ints, Ints]:
    """Each activity beside each stay that it is part of."""
    activity, stay = routes.taken_at, np.arange(len(routes.taken_at))
    found = [(activity, stay)]
    while (goes_on := activity != routes.left_after[stay]).any():
        activity, stay = routes.onward[activity[goes_on]], stay[goes_on]
        found.append((activity, stay))
    activity, stay = map(np.concatenate, zip(*found, strict=True))
    return activity, stay


def _make_room(r: Routing, rivals: Ints) -> None:
    """For every stay that any one group could meet. `rivals` has their number for each resource held."""
    a = r.activities
    slots = int(np.diff(np.append(0, rivals.cumsum())[a.first_held[a.first]] + a.first).max())
    enlarge(r.visits, ("comes", "goes", "stay"), int(rivals.max(initial=0)))
    enlarge(r.slots, ("rival", "limit", "clear", "was_ahead"), slots)
    enlarge(r.labels, ("time", "price", "activity", "before", "via", "held_up", "depth"), LABELS * slots)
