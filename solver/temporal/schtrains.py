"""SchTrains, made complete: a search over orders that restarts in another way when it is stuck."""

import numpy as np

from solver.budget import Budget
from solver.jit import kernel
from solver.temporal.arrays import CRAMPED, DONE, FAILED, PAUSED, SLICE
from solver.temporal.branching import STUCK, search
from solver.temporal.building import build_engine, make_room
from solver.temporal.clashes import (
    BY_CLOCK,
    BY_FAILURE,
    BY_RANK,
    RANK_BITS,
    RANKS,
    clear_agenda,
    file_with_stays,
)
from solver.temporal.clauses import forget
from solver.temporal.engine import Engine
from solver.temporal.merging import Merged
from solver.temporal.outcome import Failures, Outcome
from solver.temporal.trail import backtrack

FIRST_PATIENCE = 200  # Conflicts before the first restart.
CLAUSE_WORDS = 1 << 18  # Beyond this, a restart keeps only short clauses.
SHORT_CLAUSE = 12


def run(s: Engine, budget: Budget, until: float) -> int:
    """Search until there is a verdict, the conflict limit is met, `until` work is done or time is up."""
    while s.work < until and not budget.spent():
        s.pause_at = int(min(s.work + SLICE, until))
        status = search(s)
        if status == CRAMPED:
            make_room(s)
        elif status != PAUSED:
            return status
    return PAUSED


class SchTrains:
    """Finds a solution below the engine's cut-off, or proves that there is none. It can be resumed."""

    strategies = (BY_CLOCK, BY_RANK, BY_FAILURE, BY_FAILURE)

    def __init__(self, merged: Merged, seed: int, budget: Budget) -> None:
        self.merged = merged
        self.engine = build_engine(merged.filtered, seed, budget)
        self.root_bound = self.engine.value + merged.filtered.problem.constant
        self.restarts = 0
        self._begin()

    def advance(self, budget: Budget, work: float = np.inf) -> int:
        """DONE with a solution, FAILED with a proof, or PAUSED when the work or the time is used up."""
        until = self.engine.work + work
        while (status := run(self.engine, budget, until)) == STUCK:
            self.restarts += 1
            self._begin()
        return status

    def first(self, budget: Budget) -> Outcome:
        status = self.advance(budget)
        if status == DONE:
            return Outcome("feasible", self.values(), self.engine.nodes)
        return Outcome(
            "infeasible" if status == FAILED else "unknown",
            nodes=self.engine.nodes,
            failures=self._failures(),
        )

    def values(self) -> np.ndarray:
        return self.merged.expand(self.engine.time.astype(np.int64))

    def want_below(self, cost: int) -> None:
        self.engine.cutoff = cost - self.merged.filtered.problem.constant

    def _begin(self) -> None:
        s, problem = self.engine, self.merged.filtered.problem
        rounds, turn = divmod(self.restarts, len(self.strategies))
        strategy = self.strategies[turn]
        if strategy == BY_RANK:
            s.rank[1:] = problem.family[problem.group[1:]] % RANKS << RANK_BITS
        elif strategy != s.strategy:
            s.rank[:] = 0
        s.strategy = strategy
        # Patience grows without limit, so forgetting clauses cannot make the search go round for ever.
        s.conflict_limit = s.conflicts + int(FIRST_PATIENCE * (1 + rounds) ** 0.5)
        if self.restarts:
            _restart(s, SHORT_CLAUSE if s.clauses_end > CLAUSE_WORDS * (1 + rounds) ** 0.5 else 0)

    def _failures(self) -> Failures:
        s, b = self.engine, self.merged.filtered.blocks
        gaps, stays = np.flatnonzero(s.failures[: s.gaps]), np.flatnonzero(s.stay_failures)
        below = s.gap_interval[gaps]
        rows = np.concatenate((b.high_row[below], b.low_row[below + 1]), dtype=np.int64)
        counts = np.tile(s.failures[gaps], 2).astype(np.int64)
        return Failures(
            rows, counts, s.stay_row[stays].astype(np.int64), s.stay_failures[stays].astype(np.int64)
        )


@kernel
def _restart(s: Engine, longest_clause: int) -> None:
    backtrack(s, 0)
    if longest_clause:
        forget(s, longest_clause)
    clear_agenda(s)
    for v in range(s.variables):
        file_with_stays(s, v)
