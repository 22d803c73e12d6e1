"""A group *roams* if it may start at almost any time and only its length costs, as freight often does.

At their soonest, such groups would all be in each other's way, and guides would not see the room later on.
"""

import numpy as np

from solver.temporal.problem import NO_HINT, Bools, Ints, Problem

WIDE = 20  # In paces: a window that a guide does not cover as a rule.
MOST_CELLS = 2000  # Of time, in which the running groups are counted.


def roaming(problem: Problem, lower: Ints, upper: Ints) -> Bools:
    """By group."""
    first = _firsts(problem)
    is_wide: Bools = (upper[first] - lower[first] > WIDE * problem.pace) & (problem.cost[first] < 0)
    if not is_wide.any():
        return is_wide
    is_single = (problem.family_sizes == 1) & (problem.by_group(problem.is_time) > 0)
    roams: Bools = is_wide & is_single & ~problem.lateness_costs
    return roams


def spread(problem: Problem, lower: Ints, upper: Ints) -> Ints:
    """The lower bounds, with each roaming group that has no hint put off until the fewest others run."""
    roams = roaming(problem, lower, upper)
    if not roams.any():
        return lower
    cell, first = max(problem.pace, int(upper.max()) // MOST_CELLS), _firsts(problem)
    roams &= problem.hint[first] == NO_HINT
    soonest, latest, length = lower[first] // cell, upper[first] // cell, problem.lengths() // cell + 1
    load = np.zeros(int((latest + length).max()) + 1, np.int64)
    later = np.zeros(len(first) + 1, np.int64)
    for group in np.argsort(roams * (latest - soonest), kind="stable").tolist():
        start = soonest[group]
        if roams[group]:
            sums = np.append(0, (load[start : latest[group] + length[group]] ** 2).cumsum())
            start += (sums[length[group] :] - sums[: -length[group]]).argmin()
        load[start : start + length[group]] += 1
        later[group] = (start - soonest[group]) * cell
    times: Ints = np.minimum(upper, lower + later[problem.group] * problem.is_time)
    return times


def _firsts(problem: Problem) -> Ints:
    """Merging can leave the last groups with no variable."""
    return problem.first_of_groups()[:-1].clip(max=len(problem.lower) - 1)
