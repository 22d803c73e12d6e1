"""Which families make up a pattern, and at what intervals. Arrays are by group, with 0 for the others."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.temporal.problem import FAR, Bools, Ints, Problem

BEATS = (3, 32)  # The most in the shortest period, and in the longest.
FEWEST = 4  # A family of fewer groups is in a pattern only if it is in step with the larger ones.
# In paces. A loose family whose intervals may vary by so much, and may be so long, is better off without one.
ELASTIC, SPARSE = 4, 16


class Periods(NamedTuple):
    least: Ints
    most: Ints
    wanted: Ints  # The most that a pattern should have.
    slot: Ints  # How many periods it comes after the first of its family, which may skip some.


def periods_of(problem: Problem) -> Periods:
    least, most, slot = _intervals(problem)
    is_regular = _is_regular(problem, least, most)
    least, most = least * is_regular, most * is_regular
    # Where lateness costs, stretches add up along a family, so they are kept to a pace in all.
    allowed = np.where(problem.lateness_costs, problem.pace // problem.family_sizes, most)
    wanted = np.minimum(most, least + allowed)
    return Periods(_in_step(least, wanted), most, wanted, slot)


def with_strays_apart(problem: Problem) -> Problem:
    """Each group of a loose family that is in no pattern becomes a family, so that it is put in alone.

    A family that has a switch stays whole, and so does a rigid one, whose starts are merged.
    """
    least, most, _ = _intervals(problem)
    has_switch = _of_any(problem, problem.by_group(problem.is_switch) > 0)
    strays = ~_is_regular(problem, least, most) & _is_loose(problem) & (most > least) & ~has_switch
    if not strays.any():
        return problem
    return replace(problem, family=np.append(0, (np.diff(problem.family) != 0) | strays[1:]).cumsum())


def _intervals(problem: Problem) -> tuple[Ints, Ints, Ints]:
    """The least and the most time from a slot to the next, by the spans between starts. Also the slots."""
    i, j, low, high, _ = problem.spans
    group, first, family = problem.group[i], problem.first_of_groups(), problem.family
    rows = (i > 0) & (j > i) & (i == first[group]) & (j == first[group + 1]) & (low > 0)
    rows[rows] = family[group[rows]] == family[group[rows] + 1]
    later, low, high = group[rows] + 1, low[rows], high[rows]
    least, most, apart = np.zeros_like(family), np.full_like(family, FAR), np.zeros_like(family)
    np.gcd.at(least, family[later], low)
    apart[later] = low // least[family[later]]
    np.minimum.at(most, family[later], high // apart[later])
    slot = apart.cumsum()
    return least[family], (most * (least > 0))[family], slot - slot[family.searchsorted(family)]


def _is_regular(problem: Problem, least: Ints, most: Ints) -> Bools:
    """A few extra groups would make the cycle long or the beat short, and so spoil the others' pattern."""
    sizes, pace = problem.family_sizes, problem.pace
    is_elastic = (most - least > ELASTIC * pace) & (most > SPARSE * pace)
    repeats = (least > 0) & ~(is_elastic & _is_loose(problem))
    is_major = repeats & (sizes >= FEWEST)
    longest = int(_in_step(least * is_major, most).max(initial=0))
    is_in_step = longest // least.clip(1) * most >= longest
    is_regular: Bools = repeats & (is_major | is_in_step)
    return is_regular


def _of_any(problem: Problem, marked: Bools) -> Bools:
    """Whether its family has a marked group."""
    return np.isin(problem.family, problem.family[marked])


def _is_loose(problem: Problem) -> Bools:
    return ~_of_any(problem, ~problem.is_loose)


def _in_step(least: Ints, most: Ints) -> Ints:
    """Multiples of the longest beat that fits all. Ranges of 55 to 65 and 115 to 125 give 57.5 and 115."""
    if not least.any():
        return least
    low, high = np.unique(np.array([least, most])[:, least > 0], axis=1)
    beats = -(-low[:, None] // np.arange(1, BEATS[1] + 1)).ravel()
    beats = beats[beats * BEATS[0] >= low.min()]
    for shortest, longest in zip(low, high, strict=True):
        beats = beats[-(-shortest // beats) * beats <= longest]
    beat = beats.max(initial=math.gcd(*low.tolist()))
    periods: Ints = -(-least // beat) * beat
    return periods
