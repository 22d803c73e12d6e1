"""Problems from the benchmark cases, and searches that hold a first solution."""

import json

import railway
from benchmarks.cases import CASES
from railway.compiler import compile_plan
from railway.model.rounding import rounded_plan
from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.filtering import two_c3opl
from solver.temporal.schtrains import prepared


def solved(p, seed=0):
    search = prepared(p, seed, Budget())
    if not search or search.first(Budget()) != DONE:
        return None
    search.adopt(search.values(), Budget())
    return search


def compiled(name, keep=lambda _: True, change=lambda item: item):
    request = json.loads((CASES / name).read_text(encoding="utf-8"))
    request["train_sets"] = [change(item) for item in request["train_sets"] if keep(item)]
    return problem_of(request)


def problem_of(request):
    plan = rounded_plan(railway.Request.model_validate(request))[0]
    filtered = two_c3opl(compile_plan(plan, Budget())[1], Budget())
    return filtered.problem.to_search(*filtered.bounds)
