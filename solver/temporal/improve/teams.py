"""Which groups to solve together for a bound: those of families that get in each other's way."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import NONE
from solver.temporal.improve.contacts import Contacts
from solver.temporal.improve.shares import HALF, WHOLE, relax
from solver.temporal.problem import Ints, Problem

CANDIDATES = 2  # For each repeating family: how many pairs are weighed.
PAIR_SAMPLE, PAIR_EFFORT = 10, 1_000_000  # Groups, and work.
GUEST_EFFORT = 15_000_000

Pair = tuple[int, int]  # Of families.


class Team(NamedTuple):
    """The groups of some families, in the order in which they meet. A *turn* is one of the rarest family."""

    groups: Ints
    family: Ints
    time: Ints  # About when each meets the others.
    guest: int = NONE  # A family that has only half of its cost here. The rest is left to its own team.

    def where(self, kept: slice) -> "Team":
        return Team(self.groups[kept], self.family[kept], self.time[kept], self.guest)

    def halves(self) -> tuple["Team", "Team"]:
        cuts = self._cuts()
        cut = cuts[(len(cuts) - 1) // 2] if len(cuts) > 2 else len(self.groups) // 2
        return self.where(slice(cut)), self.where(slice(cut, None))

    def middle(self, groups: int) -> "Team":
        first = max(0, (len(self.groups) - groups) // 2)
        return self.where(slice(first, first + groups))

    def two_turns(self) -> "Team":
        """The middle ones."""
        cuts = self._cuts()
        cuts = cuts[max(0, (len(cuts) - 3) // 2) :][:3]
        return self.where(slice(cuts[0], cuts[-1]))

    def _cuts(self) -> list[int]:
        """The ends, and midway between each two turns, where the fewest meetings are lost."""
        counts = Counter(self.family.tolist())
        turns = self.time[self.family == min(counts, key=counts.__getitem__)]
        return sorted({0, *self.time.searchsorted((turns[:-1] + turns[1:]) / 2).tolist(), len(self.time)})


class Teaming:
    """It judges a team by a short proof on its middle. Worth is in halves, for the whole team."""

    def __init__(self, problem: Problem, values: Ints, seed: int, budget: Budget) -> None:
        self.problem, self.values, self.seed, self.budget = problem, values, seed, budget
        self.contacts, self.sizes = Contacts(problem, values), np.bincount(problem.family)
        self.repeating: tuple[int, ...] = tuple(np.flatnonzero(self.sizes > 1).tolist())
        self.meetings = self._meetings()

    def ways(self, can_share: bool) -> list[list[Team]]:
        """The likeliest first: families paired by worth and by meetings, all as one, and no teams at all.

        Whole families can be easier to solve than any other part, since one order then costs many groups.
        """
        pairs = [pair for pair, _ in self.meetings.most_common(CANDIDATES * len(self.repeating))]
        worthiest = _disjoint(sorted(pairs, key=self._worth, reverse=True) if len(pairs) > 1 else pairs)
        as_one = (self.repeating,) if self.repeating else ()
        ways = [
            list(map(self._team, way)) for way in dict.fromkeys((worthiest, _disjoint(pairs), as_one, ()))
        ]
        if can_share and worthiest:
            host = max(worthiest, key=self._excess)
            k = worthiest.index(host)
            ways[0][k] = self._with_guest(ways[0][k], host, worthiest)
        return ways

    def _team(self, families: Sequence[int], guest: int = NONE) -> Team:
        time, family = self.contacts.times_of_meeting(families), self.problem.family
        groups = np.flatnonzero(np.isin(family, families))
        groups = groups[np.argsort(time[groups], kind="stable")]
        return Team(groups, family[groups], time[groups], guest)

    def _meetings(self) -> Counter[Pair]:
        """Of two repeating families."""
        family = self.problem.family.tolist()
        meetings: Counter[Pair] = Counter()
        for (a, b), count in self.contacts.by_groups().items():
            one, other = sorted((family[a], family[b]))
            if one != other and self.sizes[one] > 1 and self.sizes[other] > 1:
                meetings[one, other] += count
        return meetings

    def _excess(self, pair: Pair) -> int:
        return int(self.problem.excess(self.values)[np.isin(self.problem.family, pair)].sum())

    def _worth(self, pair: Pair) -> float:
        team = self._team(pair)
        return self._worth_by(team.middle(PAIR_SAMPLE), team, PAIR_EFFORT, head_start=0)

    def _with_guest(self, alone: Team, host: Pair, pairs: Sequence[Pair]) -> Team:
        """If it adds more there than its own team loses. Without it, twice as many hours can be proved.

        A family that others wait for, such as an express, holds them up about as much at half its weight.
        """
        if (guest := self._likeliest_guest(host)) == NONE:
            return alone
        team = self._team((*host, guest), guest)
        sample = team.two_turns()
        hosts = int((sample.family != guest).sum())
        without = self._worth_by(alone.middle(2 * hosts), alone) if hosts else 0
        if not without:  # They run at other hours, cost nothing, or are too hard to prove already.
            return alone
        loss = sum(self._loss(self._team(pair, guest)) for pair in pairs if guest in pair)
        return team if self._worth_by(sample, team) > without + loss else alone

    def _likeliest_guest(self, host: Pair) -> int:
        """The family whose groups each meet these most."""
        met: Counter[int] = Counter()
        for pair, count in self.meetings.items():
            if len(outside := set(pair) - set(host)) == 1:
                met[outside.pop()] += count
        return max(met, key=lambda family: met[family] / self.sizes[family], default=NONE)

    def _loss(self, team: Team) -> float:
        """By having only half of its guest's cost."""
        sample = team.two_turns()
        return self._worth_by(sample._replace(guest=NONE), team) - self._worth_by(sample, team)

    def _worth_by(
        self, sample: Team, team: Team, effort: int = GUEST_EFFORT, head_start: int = GUEST_EFFORT
    ) -> float:
        shares = np.zeros_like(self.problem.family)
        shares[sample.groups] = np.where(sample.family == sample.guest, HALF, WHOLE)
        relaxation = relax(self.problem, shares, self.values, self.seed, head_start, self.budget)
        relaxation.proof.finish(effort)
        return relaxation.gain * len(team.groups) / len(sample.groups)


def _disjoint(pairs: list[Pair]) -> tuple[Pair, ...]:
    kept: list[Pair] = []
    for pair in pairs:
        if all(set(pair).isdisjoint(other) for other in kept):
            kept.append(pair)
    return tuple(sorted(kept))
