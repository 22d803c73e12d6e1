"""Large-neighbourhood search: free a part of a solution, keep its other orders, and solve again.

Each move's share of the work follows its success.
"""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

from solver.budget import Budget
from solver.temporal.arrays import DONE, FAILED, NONE
from solver.temporal.engine.clashes import BY_CLOCK, BY_DEPTH, BY_FAILURE
from solver.temporal.engine.driver import STEP_WORK
from solver.temporal.engine.reopening import deny
from solver.temporal.engine.state import KEEP_ALL, KEEP_ORDERS, NO_CUTOFF
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.draws import log_uniform
from solver.temporal.improve.forcing import Forcing, draw_rival, force_in
from solver.temporal.improve.moves import DESCENDING, FINISHING, Move, day_moves
from solver.temporal.improve.neighbourhoods import Neighbourhoods

STRATEGIES = (BY_CLOCK, BY_FAILURE, BY_DEPTH)
KEEPING = (KEEP_ORDERS, KEEP_ALL)
LONG_STEP, LONG_STEP_SHARE = 4_000_000, 1 / 6  # The most for one step while cheap ones may still gain.
MEMORY = 0.7  # From one call of `go` to the next.
SMALL_GAIN = 0.001  # Of the cost, in one call. Below this, no move is more successful than another.
# Ranges of how firmly other groups stand in the way of a guide. Few can yield once any is given up.
SOFT, FIRM = (0.1, 10.0), (1.0, 20.0)
STALE = 2  # A flip of a literal that has been flipped so often counts as twice its work.


class Stage(NamedTuple):
    manner: int = DESCENDING
    heat: float = 0  # A step may end about that much worse.


class Walk:
    def __init__(
        self,
        leader: Leader,
        chance: Random,
        on_solution: Callable[[], None],
        moves: Callable[[Neighbourhoods], list[Move]] = day_moves,
    ) -> None:
        self.leader, self.driver, self.chance, self.on_solution = leader, leader.driver, chance, on_solution
        self.around = Neighbourhoods(self.driver, chance)
        self.moves = [move for move in moves(self.around) if self._can_make(move)]
        self.record = NO_CUTOFF

    def go(self, work: float, stage: Stage, budget: Budget) -> int:
        """Take steps for so much work, and return the least cost met."""
        manner, heat = stage
        s, driver = self.driver.engine, self.driver
        # Undoing what the heat let in is no gain.
        until, least = s.work + work, min(self.record, driver.cost) if heat else driver.cost
        moves = [move for move in self.moves if move.shares[manner] and self.around.has_part(move.free)]
        lowest = driver.cost
        ahead = min(move.used for move in moves if move.shares[DESCENDING])
        for move in moves:
            move.gain, move.work, move.used = MEMORY * move.gain, MEMORY * move.work, max(move.used, ahead)
        longest = work if manner == FINISHING else max(LONG_STEP, work * LONG_STEP_SHARE)
        while (began := s.work) < until:
            move = min(moves, key=lambda move: move.used)
            status = self._step(move, int(self.chance.expovariate(1) * heat), began + longest, budget)
            if not move.is_flip and not move.is_led:
                move.fit_size(status == FAILED)
            move.gain, move.work = move.gain + max(0, least - driver.cost), move.work + s.work - began
            success = self._success(move, SMALL_GAIN * (1 + abs(least)) / work)
            staleness = 1 + self.around.earlier_flips / STALE + move.in_vain**2
            move.used += staleness * (s.work - began) / (move.shares[manner] * success)
            least, lowest = min(least, driver.cost), min(lowest, driver.cost)
        self.record = min(self.record, least)
        return lowest

    def _can_make(self, move: Move) -> bool:
        return not move.forcing if self.leader.has_routes else not move.is_partial

    def _step(self, move: Move, tolerance: int, until: float, budget: Budget) -> int:
        if move.forcing:
            return self._force(move, move.forcing, tolerance, budget)
        s = self.driver.engine
        began = s.work
        flipped = self._open(move, budget)
        s.work += STEP_WORK
        if not move.is_led:
            return self._search(move, flipped, tolerance, until, budget)
        if move.is_thorough:
            self._lead(FIRM, budget)
            return self._search(move, False, 0, until, budget)
        # A guide that runs deep into other groups takes long to follow, and seldom leads to a solution.
        depth = self._lead(FIRM if self.around.raised().size else SOFT, budget)
        is_shallow = depth <= move.deepest * 2 ** self.chance.uniform(-1, 1)
        led = s.work
        status = self._search(move, tolerance > 0, tolerance, until, budget) if is_shallow else FAILED
        move.fit_depth((s.work - led) / (led - began))
        return status

    def _force(self, move: Move, how: Forcing, tolerance: int, budget: Budget) -> int:
        driver, s, problem, chance = self.driver, self.driver.engine, self.driver.problem, self.chance
        before, cost, given_up = driver.solution(), driver.cost, problem.given_up(s.part.time)
        self.around.clear()
        move.free(move.size)
        s.work, move.in_vain, wanted = s.work + STEP_WORK, move.in_vain + 1 / how.in_vain, s.part.free.copy()
        rival = draw_rival(driver, wanted, chance) & (chance.random() < how.with_rival)
        found = force_in(self.leader, wanted, rival, log_uniform(how.work, chance), chance, budget)
        if not found or driver.cost > cost + tolerance + how.upset * problem.given_up(wanted):
            driver.restore(before)
            return FAILED
        if driver.cost < cost and problem.given_up(s.part.time) < given_up:
            move.in_vain = 0
        self.on_solution()
        return DONE

    def _search(self, move: Move, takes_first: bool, tolerance: int, until: float, budget: Budget) -> int:
        driver, s, grain = self.driver, self.driver.engine, self.driver.problem.grain
        s.branching.strategy = BY_CLOCK if takes_first or move.is_led else self.chance.choice(STRATEGIES)
        s.cutoff, s.branching.noise = driver.kept.value + tolerance + grain, move.noise
        driver.be_patient(int(move.patience / min(1.0, move.size)))
        while (status := driver.run(budget, until)) == DONE:
            self.on_solution()
            if takes_first:
                break
            s.cutoff = s.value + 1 - grain
        return status

    def _open(self, move: Move, budget: Budget) -> bool:
        """Reopen the solution with a part of it free, and say whether a literal was flipped."""
        around = self.around
        around.clear()
        literal = around.around_a_cost() if move.is_flip else NONE
        move.free(max(1.0, move.size) if literal == NONE else self.chance.expovariate(1) * move.size)
        if move.margin:
            around.freeze_beyond(move.margin)
        self.driver.reopen(budget, KEEP_ORDERS if move.is_thorough else self.chance.choice(KEEPING))
        if literal != NONE:
            deny(self.driver.engine, literal)
        elif not move.is_led and self.chance.random() < 0.3:
            around.kick()
        return literal != NONE

    def _lead(self, firmnesses: tuple[float, float], budget: Budget) -> float:
        """Give the free groups a guide, and return how deep it runs into others, in paces."""
        around = self.around
        firmness = log_uniform(firmnesses, self.chance)
        return self.leader.lead(around.shuffled_groups(), firmness, budget) / around.pace

    def _success(self, move: Move, small: float) -> float:
        """A move that gains more for its work than the others gets up to about ten times its share."""
        best = max(other.gain / other.work for other in self.moves)
        return 0.1 + move.gain / move.work / (best + small)
