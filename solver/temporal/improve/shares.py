"""Some groups solved alone, each with all or half of its cost.

If no group's shares add up to more than its cost, the optima of such relaxations add up to a bound.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.budget import Budget
from solver.temporal.improve.proof import Proof
from solver.temporal.problem import Ints, Problem
from solver.temporal.schtrains import prepared, set_up_work

WHOLE, HALF = 2, 1  # Shares of a group's cost.


@dataclass
class Relaxation:
    proof: Proof
    floor: int
    unit: int  # Of its costs, in halves.
    set_up: int  # Work.

    @property
    def gain(self) -> int:
        """What is proved beyond the groups' floors, in halves."""
        return self.unit * max(0, self.proof.bound - self.floor)

    @property
    def work(self) -> int:
        return self.set_up + self.proof.search.engine.work


def relax(
    problem: Problem, shares: Ints, values: Ints, seed: int, head_start: int, budget: Budget
) -> Relaxation:
    """Of the groups that have a share. Its proof starts from the solution `values`."""
    chosen, unit = shares > 0, int(np.gcd.reduce(shares))
    part, factors = problem.part(chosen), shares[chosen] // unit
    part = replace(part, cost=part.cost * np.append(factors, 1)[part.group], floor=part.floor * factors)
    search = prepared(part, seed, budget)
    assert search, "the known solution is one of the part's"
    search.adopt(values[problem.variables_of(chosen)], budget)
    set_up = set_up_work(part) + 2 * problem.size
    return Relaxation(Proof(search, head_start, budget), part.least, unit, set_up)
