"""Whether Surco and CP-SAT reach the same verdict and optimum on random small requests."""

import sys
from collections import Counter

import railway
from tests.support.oracle import solve_with_cpsat
from tests.support.random_requests import random_request


def main(optima: int = 300) -> int:
    tally: Counter[str] = Counter()
    seed = 0
    while tally["optimal"] < optima:
        request = random_request(seed, crowded=seed % 3 == 0)
        result, judged = railway.solve(request), solve_with_cpsat(request, effort=2)
        if judged[0] not in ("optimal", "infeasible"):
            tally["left open by CP-SAT"] += 1
        elif (result.status, result.objective) == judged:
            tally[result.status] += 1
        else:
            tally["different"] += 1
            print(f"seed {seed}: Surco {result.status} {result.objective}, CP-SAT {judged}")
        seed += 1
    print(f"{seed} requests, {tally['different']} different:", dict(tally))
    return 1 if tally["different"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
