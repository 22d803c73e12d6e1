"""Setting up the search for paths, from what a problem says of each group alone."""

import numpy as np

from solver.temporal.arrays import by_key, flags, zeros
from solver.temporal.engine.state import Engine
from solver.temporal.guide.state import PAIRED, ROW, SLOWINGS, Hinges, Obstacles, Paths, Places, Steps
from solver.temporal.problem import FAR, ZERO, Problem
from solver.temporal.roaming import roaming

LIMITS = 8  # More than a rule between two trains has.
ROAMING = 80  # In paces. Any further, and the cells would be too coarse.


def build_paths(problem: Problem, s: Engine) -> Paths:
    n, groups, first = s.variables, len(problem.family), problem.first_of_groups()
    p = Paths(base=zeros(n), extra=zeros(n), slope=zeros(n), first=first)
    p.end = np.add(first[:-1], problem.by_group(problem.is_time))
    p.roams, p.scope.roaming = roaming(problem, s.lower, s.upper), min(FAR // 2, ROAMING * problem.pace)
    p.is_hindered, p.depth = flags(groups), zeros(groups)
    legs = int(problem.by_group(problem.anchor == np.arange(n)).max()) + 2
    p.legs.anchor, p.legs.low, p.legs.high, p.legs.slowings = (zeros(legs) for _ in range(4))
    p.legs.slowing, p.obstacles.first = zeros(legs * SLOWINGS), zeros(legs)
    p.ramp, p.penalty = np.arange(ROW), zeros(ROW)
    p.leaving, p.arriving, p.crowding, p.onward = np.zeros((4, 2 * ROW * legs), np.float32)
    p.prices.first_arc = s.gaps.count + len(problem.choices.tag)
    p.prices.first_stay = p.prices.first_arc + s.net.fixed
    p.prices.history = np.zeros(p.prices.first_stay + s.stays.count, np.float32)
    p.prices.pair_history = np.zeros(PAIRED**2, np.float32)
    _fill_steps(p.steps, problem, s)
    _fill_places(p.places, problem, s)
    _fill_hinges(p.hinges, problem)
    _make_room(p.obstacles, p.hinges, problem, s)
    return p


def _make_room(o: Obstacles, hinges: Hinges, problem: Problem, s: Engine) -> None:
    """For every rule of any one group."""
    spans = np.bincount(s.net.head[: s.net.fixed], minlength=s.variables)
    rules = int(problem.by_group(np.diff(s.gaps.first[:-1]) + 2 * spans + np.diff(hinges.first)).max()) + 1
    o.rule, o.other, o.price, o.first_limit = zeros(rules), zeros(rules), zeros(rules), zeros(2 * rules + 1)
    o.room = LIMITS * rules + 2 * s.literals.most_arcs
    o.variable, o.lateness = zeros(o.room + 2 * rules), zeros(o.room + 2 * rules)


def _fill_hinges(hinges: Hinges, problem: Problem) -> None:
    """Read from the arcs that hold a carrier back from where it would cost least."""
    sign = np.sign(problem.carried)
    tail, head, lag = map(np.append, problem.spans[:3], problem.choices[2:5])
    late, early = problem.is_time[tail] & (sign[head] > 0), problem.is_time[head] & (sign[tail] < 0)
    time, carrier, offset = (
        np.append(a[late], b[early]) for a, b in ((tail, head), (head, tail), (lag, -lag))
    )
    hinges.first, order = by_key(time, np.arange(len(time)), len(sign))
    hinges.carrier, hinges.offset, hinges.is_carrier = carrier[order], offset[order], sign != 0


def _fill_places(places: Places, problem: Problem, s: Engine) -> None:
    stays, (setting, value) = s.stays, np.zeros((2, s.stays.count), np.int64)
    rows = ~problem.is_switch[problem.conditions.variable]
    picked = stays.row.argsort()[problem.conditions.stay[rows]]
    setting[picked], value[picked] = problem.conditions.variable[rows], problem.conditions.value[rows]
    stay = np.lexsort((value, setting, stays.last))
    places.comes, places.goes = zeros(stays.count), zeros(stays.count)
    places.of_value, places.cheapest = zeros(2 * ROW), zeros(2 * ROW)
    places.first = stays.last[stay].searchsorted(np.arange(s.variables + 1))
    places.stay, places.setting, places.value = stay, setting[stay], value[stay]


def _fill_steps(steps: Steps, problem: Problem, s: Engine) -> None:
    """Read from the spans and the choices that join a variable to the one before it, or bound a setting."""
    group, is_time = problem.group, problem.is_time
    head, length = s.net.head[: s.net.fixed], s.net.length[: s.net.fixed]
    tail = head[np.arange(len(head)) ^ 1]
    least, most = np.zeros(s.variables, np.int64), np.full(s.variables, FAR)
    onward, back = ((head == tail + by) & (group[head] == group[tail]) for by in (1, -1))
    least[head[onward]], most[tail[back]] = np.maximum(0, length[onward]), -length[back]

    choice, _, tail, head, lag = problem.choices[:5]
    is_own = (group[tail] == group[head]) & is_time[tail] & is_time[head]
    onward, back, is_setting = is_own & (head == tail + 1), is_own & (head == tail - 1), ~is_time
    raises, lowers = onward | ((tail == ZERO) & is_setting[head]), back | ((head == ZERO) & is_setting[tail])
    standing, passing = least.copy(), most.copy()
    np.maximum.at(standing, head[raises], lag[raises])
    np.minimum.at(passing, tail[lowers], -lag[lowers])
    dwells, anchor = onward & (problem.anchor[head] == head), zeros(len(problem.choices.tag))
    anchor[choice[dwells]], steps.station = head[dwells], zeros(s.variables)
    np.maximum.at(steps.station, head[onward], anchor[choice[onward]])
    steps.least, steps.slack = least, most - least
    steps.standing, steps.passing = standing - least, np.maximum(0, passing - least)
