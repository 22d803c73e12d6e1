"""SchTrains, made complete: a search over orders that restarts in another way when it is stuck."""

import math
from collections.abc import Sequence

import numpy as np

from solver.budget import Budget
from solver.jit import kernel
from solver.temporal.arrays import NONE
from solver.temporal.engine.branching import STUCK
from solver.temporal.engine.clashes import BY_CLOCK, BY_FAILURE, BY_RANK, RANK_BITS, RANKS
from solver.temporal.engine.clauses import forget
from solver.temporal.engine.driver import Driver
from solver.temporal.engine.reopening import doubt_all
from solver.temporal.engine.state import KEEP_NOTHING, NO_CUTOFF, Engine
from solver.temporal.engine.trail import backtrack
from solver.temporal.filtering import two_c3opl
from solver.temporal.merging import merge_equalities
from solver.temporal.outcome import Failures
from solver.temporal.problem import Ints, Problem

# Each with its noise. The clock finds most timetables, and following failures most proofs that there is none.
STRATEGIES = ((BY_CLOCK, 0), (BY_FAILURE, 0), (BY_CLOCK, 3), (BY_RANK, 0), (BY_CLOCK, 6), (BY_FAILURE, 0))
PATIENCE = 300
RETREAT = 60  # Levels.
RETREAT_NOISE = 3
CLAUSE_WORDS = 1 << 18  # Beyond this, a restart keeps only short clauses.
SHORT_CLAUSE = 12
SET_UP_WORK = 300_000  # What Python spends on a part, in the kernels' units.


class SchTrains(Driver):
    """`first` is blind to cost, so a jump moves few times. After `weigh_costs` it is a branch and bound."""

    strategies: Sequence[tuple[int, int]] = STRATEGIES
    restarts = 0
    record = retreat = 0  # The deepest level since the last restart, and how many the last retreat gave up.

    def first(self, budget: Budget, work: float = math.inf, near: Ints | None = None) -> int:
        """As `advance`, from `near` some times, or else near any hints."""
        self.approach(self.wishes if near is None else near, budget)
        doubt_all(self.engine)
        return self.advance(budget, work)

    def approach(self, wishes: Ints, budget: Budget) -> None:
        """From the best times with no orders, less their flow, go as near to these as the spans allow."""
        s = self.engine
        self.hold(self.merged.expand(s.time))
        self.weigh_costs(budget)
        s.net.flow[:] = s.value = 0
        self.shift_to(wishes)

    def advance(self, budget: Budget, work: float = math.inf) -> int:
        """DONE with a solution, FAILED with a proof that there is none, or PAUSED after so much work."""
        until = self.engine.work + work
        if self.restarts == 0:
            self.restart()
        while (status := self.run(budget, until)) == STUCK:
            if not self._retreat():
                self.restart()
        return status

    def weigh_costs(self, budget: Budget) -> int:
        """Set every order of the kept solution free. Returns the bound at the root."""
        s = self.engine
        s.part.free[:], s.part.frozen[1:] = True, False
        self.reopen(budget, KEEP_NOTHING)
        self.restarts = 0
        return s.value + self.problem.constant

    def want_below(self, cost: int) -> None:
        self.engine.cutoff = cost + 1 - self.problem.grain - self.problem.constant

    def _retreat(self) -> bool:
        """Stuck late in a long day, keep its first part. Go back further each time that does not help."""
        s = self.engine
        self.retreat = RETREAT if s.branching.deepest > self.record else 2 * self.retreat
        self.record = max(self.record, s.branching.deepest)
        if s.branching.strategy != BY_CLOCK or s.trail.level <= self.retreat or s.cutoff != NO_CUTOFF:
            return False
        go_back(s, s.trail.level - self.retreat, 0)
        s.branching.noise = RETREAT_NOISE
        self.be_patient(s.branching.patience)
        return True

    def restart(self) -> None:
        s = self.engine
        rounds, turn = divmod(self.restarts, len(self.strategies))
        strategy, s.branching.noise = self.strategies[turn]
        if strategy == BY_RANK:
            s.agenda.rank[1:] = (self.problem.family_of_variables()[1:] % RANKS) << RANK_BITS
        elif strategy != s.branching.strategy:
            s.agenda.rank[:] = 0
        s.branching.strategy = strategy
        s.branching.giving_up = self.restarts > 0 and s.cutoff == NO_CUTOFF
        # Patience grows without limit, so forgetting clauses cannot make the search go round for ever.
        growth = math.sqrt(1 + rounds)
        self.be_patient(int(PATIENCE * growth))
        if self.restarts:
            go_back(s, 0, SHORT_CLAUSE if s.clauses.end > CLAUSE_WORDS * growth else 0)
            doubt_all(s)
        self.restarts += 1
        self.record = 0

    def failures(self) -> Failures:
        s, b = self.engine, self.merged.filtered.blocks
        gaps, stays = np.flatnonzero(s.literals.failures[: s.gaps.count]), np.flatnonzero(s.stays.failures)
        below = s.gaps.interval[gaps]
        rows = np.concatenate((b.high_row[below], b.low_row[below + 1]), dtype=np.int64)
        counts = np.tile(s.literals.failures[gaps], 2).astype(np.int64)
        by_choice = s.choices.failures.astype(np.int64)
        if len(by_choice):
            by_way = np.where(s.choices.literal == NONE, 0, s.literals.failures[s.choices.literal >> 1])
            by_choice += np.add.reduceat(by_way, s.choices.first_way[:-1])
        choices = np.flatnonzero(by_choice)
        return Failures(
            rows, counts, s.stays.row[stays], s.stays.failures[stays], choices, by_choice[choices]
        )


def set_up_work(problem: Problem) -> int:
    return SET_UP_WORK + 60 * problem.size


def prepared(problem: Problem, seed: int, budget: Budget) -> SchTrains | None:
    """A search of a problem, or None if the filter refutes it."""
    filtered = two_c3opl(problem, budget)
    merged = merge_equalities(filtered, budget) if filtered.consistent else None
    return SchTrains(merged, seed, budget) if merged and merged.filtered.consistent else None


@kernel
def go_back(s: Engine, level: int, longest_clause: int) -> None:
    backtrack(s, level)
    if longest_clause:
        forget(s, longest_clause)
