"""SchTrains, made complete: a search over orders that restarts in another way when it is stuck."""

import math
from typing import NamedTuple

import numpy as np

from solver.budget import Budget
from solver.jit import kernel
from solver.temporal.arrays import DONE, FAILED
from solver.temporal.branching import STUCK
from solver.temporal.clashes import BY_CLOCK, BY_FAILURE, BY_RANK, RANK_BITS, RANKS
from solver.temporal.clauses import forget
from solver.temporal.driver import Driver
from solver.temporal.engine import Engine
from solver.temporal.filtering import two_c3opl
from solver.temporal.merging import merge_equalities
from solver.temporal.outcome import Failures
from solver.temporal.problem import Ints, Problem
from solver.temporal.reopening import doubt_all
from solver.temporal.trail import backtrack

PATIENCE = 300
CLAUSE_WORDS = 1 << 18  # Beyond this, a restart keeps only short clauses.
SHORT_CLAUSE = 12
SET_UP_WORK = 300_000  # What Python spends on a part, in the kernels' units.


class SchTrains(Driver):
    """It starts blind to cost, where a jump moves few times. `weigh_costs` makes it a branch and bound."""

    strategies = (BY_CLOCK, BY_FAILURE, BY_CLOCK, BY_RANK, BY_FAILURE)
    restarts = 0

    def advance(self, budget: Budget, work: float = math.inf) -> int:
        """DONE with a solution, FAILED with a proof that there is none, or PAUSED after so much work."""
        until = self.engine.work + work
        if self.restarts == 0:
            self._restart()
        while (status := self.run(budget, until)) == STUCK:
            self._restart()
        return status

    def weigh_costs(self, budget: Budget) -> int:
        """After `adopt`, set every order free. Returns the bound at the root."""
        s = self.engine
        s.free[:] = True
        self.reopen(budget)
        s.keeping = self.restarts = 0
        return s.value + self.problem.constant

    def want_below(self, cost: int) -> None:
        self.engine.cutoff = cost - self.problem.constant

    def _restart(self) -> None:
        s = self.engine
        rounds, turn = divmod(self.restarts, len(self.strategies))
        strategy = self.strategies[turn]
        if strategy == BY_RANK:
            s.rank[1:] = self.problem.family[self.problem.group[1:]] % RANKS << RANK_BITS
        elif strategy != s.strategy:
            s.rank[:] = 0
        s.strategy = strategy
        # Patience grows without limit, so forgetting clauses cannot make the search go round for ever.
        growth = math.sqrt(1 + rounds)
        self.be_patient(int(PATIENCE * growth))
        if self.restarts:
            _back_to_root(s, SHORT_CLAUSE if s.clauses_end > CLAUSE_WORDS * growth else 0)
            doubt_all(s)
        self.restarts += 1

    def failures(self) -> Failures:
        s, b = self.engine, self.merged.filtered.blocks
        gaps, stays = np.flatnonzero(s.failures[: s.gaps]), np.flatnonzero(s.stay_failures)
        below = s.gap_interval[gaps]
        rows = np.concatenate((b.high_row[below], b.low_row[below + 1]), dtype=np.int64)
        counts = np.tile(s.failures[gaps], 2).astype(np.int64)
        return Failures(
            rows, counts, s.stay_row[stays].astype(np.int64), s.stay_failures[stays].astype(np.int64)
        )


class Part(NamedTuple):
    """The best solution found for a part of a problem, and the work that it took."""

    values: Ints | None
    cost: int
    proved: bool
    work: int


def solve_part(problem: Problem, known: Ints | None, seed: int, effort: int, budget: Budget) -> Part:
    """Branch and bound for a limited effort, from a known solution if there is one."""
    set_up = SET_UP_WORK + 60 * len(problem.gaps.i)
    filtered = two_c3opl(problem, budget)
    merged = merge_equalities(filtered, budget) if filtered.consistent else None
    if merged is None or not merged.filtered.consistent:
        return Part(None, 0, False, set_up)
    search = SchTrains(merged, seed, budget)
    if known is None and search.advance(budget, effort) != DONE:
        return Part(None, 0, False, set_up + search.engine.work)
    search.adopt(search.values() if known is None else known, budget)
    search.weigh_costs(budget)
    status = DONE
    while status == DONE:
        search.want_below(search.cost)
        status = search.advance(budget, effort - search.engine.work)
    return Part(search.values(), search.cost, status == FAILED, set_up + search.engine.work)


@kernel
def _back_to_root(s: Engine, longest_clause: int) -> None:
    backtrack(s, 0)
    if longest_clause:
        forget(s, longest_clause)
