"""A relaxation in which some groups may be given up: each gets a switch that lifts its rules with others."""

from dataclasses import replace

import numpy as np

from solver.temporal.problem import NO_HINT, ZERO, Bools, Choices, Conditions, Differences, Ints, Problem


def with_switches(problem: Problem, cost: Ints) -> tuple[Problem, Ints]:
    """For each group whose `cost` is not 0. Also returns the old variables' new numbers.

    Spans stay in force, and so does a rule with ZERO: a group that breaks those has no solution alone.
    """
    wider, number, by_group = _widened(problem, cost)
    switch, gaps = np.append(by_group, ZERO)[wider.group], wider.gaps
    lapses = _joins_groups(wider, gaps) & ((switch[gaps.i] != ZERO) | (switch[gaps.j] != ZERO))
    wider = replace(wider, gaps=gaps.where(~lapses), choices=_with_gaps(wider.choices, gaps.where(lapses)))
    return replace(wider, choices=_ways_out(wider, switch), conditions=_conditions(wider, switch)), number


def _widened(problem: Problem, cost: Ints) -> tuple[Problem, Ints, Ints]:
    """With each switch last in its group. Also the old variables' numbers, and by group its switch."""
    groups, first, old = np.flatnonzero(cost), problem.first_of_groups(), np.arange(len(problem.lower))
    ends = first[groups + 1]
    number, switch = old + ends.searchsorted(old, "right"), np.zeros_like(cost)
    switch[groups] = new = ends + np.arange(len(ends))
    wider = problem.substituted(np.insert(old, ends, first[groups]), number, np.zeros_like(old))
    wider.lower[new], wider.upper[new], wider.cost[new], wider.hint[new] = 0, 1, cost[groups], NO_HINT
    wider.is_time[new], wider.is_switch[new] = False, True
    return wider, number, switch


def _joins_groups(problem: Problem, rows: Differences) -> Bools:
    joins: Bools = (problem.group[rows.i] != problem.group[rows.j]) & (rows.i != ZERO) & (rows.j != ZERO)
    return joins


def _with_gaps(choices: Choices, gaps: Differences) -> Choices:
    """Each gap as a choice of its two sides."""
    i, j, low, high, tag = gaps
    choice, way = len(choices.tag) + np.arange(len(i)), np.zeros_like(i)
    below, above = (choice, way, j, i, 1 - low), (choice, way + 1, i, j, high + 1)
    watches = Differences(*map(np.append, choices.watches, gaps._replace(tag=choice)))
    return _with_arcs(choices, below, above)._replace(tag=np.append(choices.tag, tag), watches=watches)


def _ways_out(problem: Problem, switch: Ints) -> Choices:
    """`switch` is by variable. Lowering one wakes its group."""
    choices, woken = problem.choices, np.flatnonzero(switch)
    watches = choices.watches.where(_joins_groups(problem, choices.watches))
    choice, head = _distinct(watches.tag, switch[watches.i], switch[watches.j])
    ways = (choice, choices.way.max(initial=0) + head, np.full_like(head, ZERO), head, np.ones_like(head))
    return _with_arcs(choices, ways)._replace(
        waker=np.append(choices.waker, switch[woken]), woken=np.append(choices.woken, woken)
    )


def _with_arcs(choices: Choices, *tables: tuple[Ints, ...]) -> Choices:
    choice, way, tail, head, lag = np.concatenate((choices[:5], *tables), axis=1, dtype=np.int32)
    k = np.lexsort((way, choice))
    return choices._replace(choice=choice[k], way=way[k], tail=tail[k], head=head[k], lag=lag[k])


def _conditions(problem: Problem, switch: Ints) -> Conditions:
    stays = problem.stays
    stay, variable = _distinct(np.arange(len(stays.first)), switch[stays.first], switch[stays.last])
    return Conditions(*map(np.append, problem.conditions, (stay, variable, np.zeros_like(stay))))


def _distinct(rule: Ints, one: Ints, other: Ints) -> Ints:
    """Two rows: each rule beside each of its switches, once."""
    pairs = np.array([np.tile(rule, 2), np.append(one, other)])
    return np.unique(pairs[:, pairs[1] != ZERO], axis=1)
