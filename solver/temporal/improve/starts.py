"""Fresh solutions for a walk to start from. Each way leaves one in the driver, or says that it failed."""

import math
from collections.abc import Callable

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.engine.reopening import insist
from solver.temporal.engine.room import make_room
from solver.temporal.engine.state import KEEP_ORDERS
from solver.temporal.improve.aiming import HOPELESS, AimedNegotiation
from solver.temporal.improve.days import Days
from solver.temporal.improve.insertion import build_up, eases_jams
from solver.temporal.improve.negotiation import Negotiation
from solver.temporal.improve.neighbourhoods import Focus, with_hindrances
from solver.temporal.improve.rerouting import MOST_GROUPS, Rerouting
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.improve.walk import Walk
from solver.temporal.problem import ZERO, Problem
from solver.temporal.schtrains import SchTrains

PATIENCE, DIVE = 200, 20_000_000  # Conflicts, and work.
FIRST_TRIES = 4
SKELETON_SHARE, BUILDING_SHARE = 0.9, 0.03  # Of the starts, with a skeleton and without.

MOST_REGULAR = 1 / 3  # Of the groups, for negotiation. A family's members hold one another back.
LONG = 1 / 3  # A loose group does not count if it takes this share of its whole family's time.
NEGOTIATING = 0.6  # Of all the work, while that gives solutions as good as the record.
HALF_SHARE = 0.2  # Of the record: how far behind it they are when that share is halved.
TRIAL = 2  # It is judged only after so many of the whole, since one can go badly wrong by chance.
WHOLE_SHARE = 0.4  # Of that work. The rest is for so many neighbours, and at most such a share of all.
NEIGHBOURS, MOST_OF_ALL = (5, 20), 0.6
ROUNDS = (25, 75)


class Starts:
    def __init__(self, problem: Problem, driver: SchTrains, walk: Walk, unit: int) -> None:
        self.problem, self.driver, self.unit = problem, driver, unit
        self.around, self.leader, self.chance = walk.around, walk.leader, walk.chance
        self.report, skeleton = walk.on_solution, Skeleton(problem)
        negotiation = Negotiation(self.leader, self.chance)
        self.days = Days(skeleton, negotiation, self.chance, unit) if skeleton.beat else None
        self.negotiation = self._for_starts(negotiation, skeleton)
        self.negotiating = self.negotiating_whole = 0  # Work.
        self.negotiated: list[float] = []  # The cost of each whole one. Infinite if it failed.
        self.tried = self.made = 0
        self.failed = 0  # In a row.
        self.record = math.inf
        self.is_new_pattern = False  # Whether the last start has one.
        self.focus: Focus = None  # What it changed, if not all.

    def _for_starts(self, along_paths: Negotiation, skeleton: Skeleton) -> Negotiation | Rerouting | None:
        if self.leader.has_routes:
            return Rerouting(self.leader, self.chance) if len(self.problem.family) <= MOST_GROUPS else None
        problem = self.problem
        hardly_repeats = problem.lengths() > LONG * skeleton.period * problem.family_sizes
        if (skeleton.regular & ~(problem.is_loose & hardly_repeats)).mean() >= MOST_REGULAR:
            return None
        return AimedNegotiation(self.leader, self.chance, self.report) if problem.is_aimed else along_paths

    @property
    def is_promising(self) -> bool:
        """Whether a start is likelier to gain than more work on the first solution, which knew no cost."""
        tries = FIRST_TRIES if self.days and not self.days.filling.is_overfull else 1
        return self.tried < tries and not self.made

    def is_negotiation_due(self, record: int) -> bool:
        """Whether it has had less than its share of the work, which follows how near the record it gets."""
        if not self.negotiation or (self.days and self.is_promising):
            return False
        cheapest = min(self.negotiated) if len(self.negotiated) >= TRIAL else record
        behind = min(1, (cheapest - record) / max(1, record - self.problem.least))
        return self.negotiating <= self.driver.engine.work * NEGOTIATING / (1 + (behind / HALF_SHARE) ** 2)

    def next(self, hope: float, record: int, budget: Budget) -> bool:
        """`hope`, from 0 to 1, is how well new patterns have done against the `record` cost."""
        self.around.clear()
        self.focus, self.is_new_pattern, self.record = None, False, record
        if self.is_negotiation_due(record):
            return self.by_negotiation(budget)
        way = self._way_with_skeleton(hope) if self.days else self._way()
        self.is_new_pattern = bool(self.days) and way != self.by_shifting
        found = way(budget)
        self.tried, self.made = self.tried + 1, self.made + found
        self.failed = 0 if found or self.is_new_pattern else self.failed + 1
        return found

    def _way(self) -> Callable[[Budget], bool]:
        """Building up alone eases jams, so where it does, it gets a try even after a negotiation."""
        is_due = not self.tried if eases_jams(self.driver.problem) else self.is_promising
        is_building = is_due or self.chance.random() < BUILDING_SHARE
        return self.by_building_up if is_building else self.by_promoting

    def _way_with_skeleton(self, hope: float) -> Callable[[Budget], bool]:
        is_due = self.is_promising or self.chance.random() < SKELETON_SHARE * hope
        return self.from_skeleton if is_due else self.by_shifting

    def from_skeleton(self, budget: Budget) -> bool:
        """A good pattern not yet used, with the other groups put in."""
        if not self.days or not self.days.find_more(budget):
            return False
        is_last_resort = not self.made and self.tried >= FIRST_TRIES - 1
        return self.days.fill_likeliest(budget) or (is_last_resort and self._finish_blindly(budget))

    def by_negotiation(self, budget: Budget) -> bool:
        """Of the whole, or of some neighbours among the others: a long day seldom goes well all at once."""
        assert self.negotiation
        s, began = self.driver.engine, self.driver.engine.work
        is_whole = len(self.negotiated) < TRIAL or self.negotiating_whole <= WHOLE_SHARE * self.negotiating
        if is_whole:
            s.part.free[1:] = True
        else:
            self.around.groups(min(MOST_OF_ALL * len(self.problem.family), self.chance.uniform(*NEIGHBOURS)))
            self.focus = self.around.while_free()
        found = self.negotiation.solve(self.chance.randint(*ROUNDS) if self.made else ROUNDS[0], budget)
        self.made, self.negotiating = self.made + found, self.negotiating + s.work - began
        if is_whole:
            self.negotiating_whole += s.work - began
            self.negotiated.append(self.driver.cost if found else math.inf)
        return found

    def by_building_up(self, budget: Budget) -> bool:
        chance = self.chance if self.tried else None
        if self.problem.is_aimed:
            return build_up(self.leader, chance, budget, HOPELESS * self.record)
        return build_up(self.leader, chance, budget) or self._finish_blindly(budget)

    def _finish_blindly(self, budget: Budget) -> bool:
        """Search from the kept times as for a first solution, which succeeds more often and costs more."""
        driver = self.driver
        found = driver.first(budget, 4 * self.unit, near=driver.engine.part.time.copy()) == DONE
        if found:
            driver.adopt(driver.values(), budget)
        return found

    def by_shifting(self, budget: Budget) -> bool:
        """The kept solution with a few of its families, shifted, put back at whatever cost."""
        self.around.families(self.chance.uniform(1, 5))
        self.driver.reopen(budget)
        self.around.kick()
        return self._dive(budget)

    def by_promoting(self, budget: Budget) -> bool:
        """A group that bears much of the cost is held to under half of it, so that others have to.

        One train often waits for a whole run of others, and no change of a few orders swaps their roles.
        """
        problem, s = self.problem, self.driver.engine
        excess, first = problem.excess(self.driver.values()), problem.first_of_groups()
        if not excess.any():
            return False
        [group] = self.chance.choices(range(len(excess)), (excess.astype(np.float64) ** 2).tolist())
        dearest = first[group] + int(problem.cost[first[group] : first[group + 1]].argmax())
        v = int(self.driver.merged.leader[dearest])
        merged_group = self.driver.problem.group
        s.part.free[:] = with_hindrances(self.driver, merged_group == merged_group[v])
        self.focus = self.around.while_free()
        self.driver.reopen(budget, KEEP_ORDERS)
        make_room(s)
        sooner = int(self.chance.uniform(0.5, 1) * excess[group] / max(1, problem.cost[dearest]))
        insist(s, v, ZERO, max(1, sooner) - int(s.part.time[v]))
        return self._dive(budget)

    def _dive(self, budget: Budget) -> bool:
        s = self.driver.engine
        self.driver.be_patient(PATIENCE)
        return self.driver.run(budget, s.work + min(4 * self.unit, DIVE)) == DONE
