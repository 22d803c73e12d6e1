"""Ways to choose the part of a solution that is solved again. Each marks variables as free."""

from collections import Counter
from collections.abc import Callable
from random import Random

import numpy as np

from solver.temporal.arrays import NONE
from solver.temporal.engine.driver import Driver
from solver.temporal.engine.reopening import nearest_rival, shift
from solver.temporal.problem import ZERO, Bools, Ints

# In paces of the problem.
PERIOD = 3  # The length of a period of size 1.
PATCH, SPOT = 6, 2.5  # Their mean reach.
KICK = 4.5

# Of a family's weighted length. What an exchange adds grows with that, so a cheaper one is not worth it.
PRECIOUS = 3

TRIES = 20  # At drawing something within the focus.
CANDIDATES = 8  # Of so many costly literals, the one that has been picked least is picked.

Focus = Bools | None  # The variables among which parts are picked, if not all.


def with_hindrances(driver: Driver, marked: Bools) -> Bools:
    """The variables of some groups, and of each group that one of them has a costly order with."""
    problem, tail = driver.problem, driver.engine.literals.tail
    literals = driver.kept.literal[: driver.kept.paying]
    ends = np.array([tail[literals], tail[literals ^ 1]])
    touched = ends[:, marked[ends].any(axis=0)]
    return marked | np.isin(problem.group, problem.group[touched[touched != ZERO]])


def meanwhile(driver: Driver, marked: Bools) -> Bools:
    """The variables that apply from the first marked one to the last, in the kept solution."""
    times = driver.engine.part.time.take(driver.problem.anchor)
    is_meanwhile: Bools = (times[marked].min() <= times) & (times <= times[marked].max())
    return is_meanwhile


class Neighbourhoods:
    def __init__(self, driver: Driver, chance: Random) -> None:
        problem = driver.problem
        self.driver, self.s, self.chance = driver, driver.engine, chance
        self.group: list[int] = problem.group.tolist()
        self.first: list[int] = problem.first_of_groups().tolist()
        self.family = problem.family_of_variables()
        self.anchor, self.pace, self.has_routes = problem.anchor, problem.pace, problem.has_routes
        self.switches = np.flatnonzero(problem.is_switch)
        length = np.bincount(problem.family, problem.lengths() * driver.weight)[self.family[self.switches]]
        self.precious = self.switches[problem.cost[self.switches] >= PRECIOUS * length]
        is_single, times = problem.family_sizes == 1, problem.by_group(problem.is_time)
        self.singles: list[int] = np.flatnonzero(is_single & (times > 0)).tolist()
        self.singles_due: list[int] = []
        self.seeds: list[int] = []
        self.focus: Focus = None
        self.flips: Counter[int] = Counter()  # By literal.
        self.earlier_flips = 0  # Of the present part's literal.

    def clear(self) -> None:
        self.s.part.free[:] = self.s.part.frozen[1:] = False
        self.seeds.clear()
        self.earlier_flips = 0

    def around_a_cost(self) -> int:
        """Free the groups of a literal that costs something, and return it. NONE if there is none."""
        literal = min((self._costly_literal() for _ in range(CANDIDATES)), key=self.flips.__getitem__)
        if literal == NONE:
            return NONE
        self.earlier_flips = self.flips[literal]
        self.flips[literal] += 1
        for v in (self.s.literals.tail[literal], self.s.literals.tail[literal ^ 1]):
            if v != ZERO:
                self.seeds.append(int(self.anchor[v]))
                self._free_group(self.seeds[-1])
        return literal

    def while_free(self) -> Bools:
        return meanwhile(self.driver, self.s.part.free)

    def groups(self, size: float) -> None:
        """A few groups that are in each other's way."""
        for _ in range(int(size + self.chance.random())):
            self._free_group(self._next_seed())

    def dearest(self, size: float) -> None:
        """Such groups round one that bears much of the cost. Its few orders seldom come up by chance."""
        problem = self.driver.problem
        excess = problem.by_group(problem.cost * np.subtract(self.s.part.time, problem.lower)).clip(0)
        if excess.any():
            [group] = self.chance.choices(range(len(excess)), (excess.astype(np.float64) ** 2).tolist())
            self.seeds.append(int(self.anchor[self.first[group]]))
            self._free_group(self.seeds[-1])
        self.groups(size - len(self.seeds))

    def single(self, _: float) -> None:
        """A group that is a family of its own, and so can go anywhere. Each has its turn."""
        self.singles_due = self.singles_due or self.chance.sample(self.singles, len(self.singles))
        self._free_group(self.first[self.singles_due.pop()])

    def has_part(self, free: Callable[[float], None]) -> bool:
        """Whether one of these ways has anything to free just now."""
        if free == self.given_up:
            return self.raised().size > 0
        if free == self.precious_given_up:
            return bool(self.s.part.time[self.precious].any())
        return free != self.single or bool(self.singles)

    def shuffled_groups(self) -> list[int]:
        """The free ones, with those of one family together and in their order."""
        problem = self.driver.problem
        groups = np.unique(problem.group[1:][self.s.part.free[1:]])
        turn = {family: self.chance.random() for family in dict.fromkeys(problem.family[groups].tolist())}
        return sorted(groups.tolist(), key=lambda group: turn[problem.family[group]])

    def patch(self, size: float, mean_reach: float = PATCH) -> None:
        """Such groups, but each only around the time at which it was picked."""
        self.groups(size)
        free, reach = self.s.part.free, (1 + self.chance.expovariate(1) * mean_reach) * self.pace
        free[:], before = False, reach * self.chance.random()
        for v in self.seeds:
            group = slice(self.first[self.group[v]], self.first[self.group[v] + 1])
            after = self._after(v, group)
            free[group] |= (after >= -before) & (after <= reach)

    def _after(self, v: int, group: slice) -> Ints:
        """How long after a time each variable of its group applies."""
        times, anchor = self.s.part.time[:], self.anchor[group]
        if self.has_routes:  # An event off the route may be left late, so none counts as later than the next.
            times = np.minimum.accumulate(times[group.start : anchor.max() + 1][::-1])[::-1]
            anchor, v = anchor - group.start, v - group.start
        after: Ints = times[anchor] - times[v]
        return after

    def spot(self, size: float) -> None:
        self.patch(size, SPOT)

    def _free_group(self, v: int) -> None:
        self.s.part.free[self.first[self.group[v]] : self.first[self.group[v] + 1]] = True

    def families(self, size: float) -> None:
        """The whole families of such groups."""
        for _ in range(int(size + self.chance.random())):
            self.s.part.free[self.family == self.family[self._next_seed()]] = True

    def given_up(self, size: float) -> None:
        """A family that the solution has given up, with a few groups that are in its way."""
        self._free_one_of(self.switches)
        self.groups(self.chance.random() * size)

    def precious_given_up(self, _: float) -> None:
        self._free_one_of(self.precious)

    def _free_one_of(self, switches: Ints) -> None:
        """The family of a switch that is raised, if any still is. Dear ones come up most."""
        some = switches[self.s.part.time[switches] > 0].tolist() or switches.tolist()
        [v] = self.chance.choices(some, self.driver.problem.cost[some].clip(1).tolist())
        self.seeds.append(int(self.anchor[v]))
        self.s.part.free[self.family == self.family[v]] = True

    def raised(self) -> Ints:
        return self.switches[self.s.part.time[self.switches] > 0]

    def period(self, size: float) -> None:
        """All that happens around one time."""
        times, reach = self.s.part.time.take(self.anchor), int(size * PERIOD * self.pace) // 2
        centre = int(times[self._anywhere()]) + self.chance.randint(-reach, reach)
        self.s.part.free[1:] = np.abs(times[1:] - centre) <= reach

    def freeze_beyond(self, paces: float) -> None:
        """Hold still what is further than this from every free time, so that each move stays small."""
        times, margin = self.s.part.time.take(self.anchor), int(paces * self.pace)
        if len(free := times[self.s.part.free]):
            self.s.part.frozen[1:] = (times[1:] < free.min() - margin) | (times[1:] > free.max() + margin)

    def kick(self) -> None:
        """Shift the free groups at no cost, so that the search meets other clashes."""
        for v in self.seeds:
            shift(self.s, v, int(self.chance.uniform(-KICK, KICK) * self.pace))

    def _next_seed(self) -> int:
        rival = NONE
        if self.seeds:
            group = self.group[self.chance.choice(self.seeds)]
            v = self.chance.randrange(self.first[group], self.first[group + 1])
            rival = nearest_rival(self.s, int(self.anchor[v]))
        self.seeds.append(int(self.anchor[self._anywhere() if rival == NONE else rival]))
        return self.seeds[-1]

    def _anywhere(self) -> int:
        """A variable, more often than not one of an order that costs something."""
        if self.chance.random() < 0.7 and (literal := self._costly_literal()) != NONE:
            return int(
                self.s.literals.tail[literal ^ self.chance.getrandbits(1)] or self._variable_of(literal)
            )
        return self._in_focus(lambda: self.chance.randrange(1, len(self.group)), int)

    def _costly_literal(self) -> int:
        kept = self.driver.kept
        if not kept.paying:
            return NONE
        return self._in_focus(
            lambda: int(kept.literal[self.chance.randrange(kept.paying)]), self._variable_of
        )

    def _variable_of(self, literal: int) -> int:
        return int(max(self.s.literals.tail[literal], self.s.literals.tail[literal ^ 1]))

    def _in_focus(self, draw: Callable[[], int], variable_of: Callable[[int], int]) -> int:
        for _ in range(TRIES):
            drawn = draw()
            if self.focus is None or self.focus[variable_of(drawn)]:
                break
        return drawn
