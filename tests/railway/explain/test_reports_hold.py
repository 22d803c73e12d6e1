"""Reports are true, with CP-SAT as the judge."""

import json
from pathlib import Path

import jsonpatch
import pytest
from jsonpointer import resolve_pointer

import railway
from railway.explain import explain
from railway.explain.attempt import Attempt, attempt
from railway.explain.causes.subsets import try_all, try_tied
from railway.explain.wording.phrases import where
from railway.model.requirements import PLACE_RULES, Requirement, requirements
from solver.budget import Budget
from tests.support.oracle import solve_with_cpsat
from tests.support.random_requests import KINDS
from tests.support.requests import plain_example, plan_of, small_request, train_set

IMPOSSIBLE = Path(__file__).parents[3] / "benchmarks" / "cases" / "impossible"
MARGINS = (
    "headway",
    "reception",
    "expedition",
    "clearance",
    "min",
    "running_times",
    "stops",
    "absolute_block",
)


def solve(sent):
    return railway.solve(sent | {"options": sent.get("options", {}) | {"improve": False, "time_limit": 600}})


def requirement(plan, cause):
    """Read back from the report alone, which so has to point at the right thing."""
    resolve_pointer(plan.request.sent, cause.path)
    network = plan.network
    if cause.rule not in PLACE_RULES:
        return Requirement(cause.rule, int(cause.path.split("/")[2]))
    if cause.to is None:
        return Requirement(cause.rule, network.position[cause.location])
    [at] = [
        at
        for at, part in (network.stretches if cause.rule == "crossing" else network.legs).items()
        if (network.ids[part.origin], network.ids[part.destination]) == (cause.location, cause.to)
        and f"{where(network, part)}." in cause.message
    ]
    return Requirement(cause.rule, at)


def feasible(sent, dropped=()):
    status, _ = solve_with_cpsat(sent, dropped, optimise=False)
    assert status != "unknown"
    return status == "feasible"


def assert_true(sent, report):
    plan = plan_of(sent)
    causes = {requirement(plan, cause) for cause in report.causes}
    dropped = set(requirements(plan)) - causes
    assert report.minimal
    assert not feasible(sent, dropped)
    assert all(feasible(sent, dropped | {cause}) for cause in causes)
    assert all(cause.trains for cause in report.causes)
    assert 1 <= len(report.repairs) <= 3
    for repair in report.repairs:
        assert feasible(jsonpatch.apply_patch(sent, repair.patch))
        assert not [
            step for step in repair.patch if set(step["path"].split("/")) & {*MARGINS, "fixed_trains"}
        ]


@pytest.mark.parametrize(
    ("kind", "seeds", "crowded", "found_by"),
    [
        ("line", range(14), False, "filter"),
        ("line", range(16), True, "search"),
        ("real", range(4, 7), False, "filter"),
        ("real", range(14, 20), False, "filter"),
        ("network", range(14, 20), False, "filter"),
    ],
)
def test_causes_are_minimal_and_repairs_work(kind, seeds, crowded, found_by):
    reports = []
    for seed in seeds:
        sent = KINDS[kind](seed, crowded)
        if report := solve(sent).report:
            assert_true(sent, report)
            reports.append(report)
    assert sum(report.found_by == found_by for report in reports) >= 2


@pytest.mark.parametrize(
    ("name", "evident"),
    [
        ("frequency-below-headway", {"frequency", "headway"}),
        ("head-on", {"departure", "crossing"}),
        ("line-full", {"frequency", "crossing"}),
        ("no-loops", {"capacity", "crossing"}),
        ("works-cut-service", {"closure", "frequency"}),
    ],
)
def test_each_impossible_case_gets_its_evident_cause_and_a_repair(name, evident):
    sent = json.loads((IMPOSSIBLE / f"{name}.json").read_bytes())
    report = solve(sent).report
    assert report.minimal
    assert evident <= {cause.rule for cause in report.causes}
    assert solve(jsonpatch.apply_patch(sent, report.repairs[0].patch)).trains


@pytest.mark.parametrize("blamed", [True, False])
def test_with_no_time_left_the_causes_are_still_infeasible(blamed):
    sent = plain_example("impossible")
    plan = plan_of(sent)
    report = explain(plan, attempt(plan, Budget()) if blamed else Attempt("infeasible"), Budget(0))
    assert (report.minimal, report.repairs) == (False, [])
    assert not feasible(sent, set(requirements(plan)) - {requirement(plan, cause) for cause in report.causes})
    assert all(cause.trains for cause in report.causes)
    assert ("Down.1" in report.summary) == blamed


def test_trains_that_are_tied_to_no_time_must_still_fit_in_the_horizon():
    sent = small_request(
        train_sets=[train_set("D", "EF", "06:00", count=3, frequency=600)], rules={"headway": "90h"}
    )
    plan, headway = plan_of(sent), {Requirement("headway", 4)}
    assert try_tied(plan, headway, Budget()).status == "feasible"
    assert try_all(plan, headway, Budget()).status == "infeasible"
    assert [cause.rule for cause in solve(sent).report.causes] == ["headway"]
