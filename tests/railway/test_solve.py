import json
from collections import Counter

import pytest

import railway
from benchmarks.cases import CASES, TARGETS
from railway.compiler import RULES
from railway.explain.attempt import attempt
from railway.hosting import size
from railway.model.requirements import requirements
from railway.solving import admit
from solver.budget import Budget
from tests.support.oracle import solve_with_cpsat
from tests.support.random_requests import random_request
from tests.support.requests import fixed_train, plan_of, small_request, train_set

BUSY = {
    "zaragoza-calatayud": 1.25,
    "day-15x32": 1.25,
    "insert-25x58": 1,
}  # How near to the best known each must come.


def case(name, **options):
    """With time enough for any machine: these tests end by a proof or by a count, never by the clock."""
    request = json.loads(next(CASES.rglob(f"{name}.json")).read_text(encoding="utf-8"))
    return request | {"options": request.get("options", {}) | {"time_limit": 600} | options}


def solve_until(request, enough):
    """The result and the progress of a run that is cancelled once `enough(progress)`."""
    seen = []
    result = railway.solve(
        request,
        on_progress=seen.append,
        cancelled=lambda: bool(seen) and seen[-1].stage == "improve" and enough(seen),
    )
    return result, [progress for progress in seen if progress.stage == "improve"]


@pytest.mark.parametrize("seeds", [range(0, 160, 2), range(1, 90, 2)], ids=["plain", "crowded"])
def test_it_agrees_with_cpsat_on_the_verdict_and_the_optimum(seeds):
    verdicts = Counter()
    for seed in seeds:
        request = random_request(seed, crowded=seed % 2 == 1)
        judged = solve_with_cpsat(request, effort=0.05)
        if judged[0] == "unknown":
            continue
        found = attempt(plan_of(request), Budget())
        assert (found.status == "infeasible") == (judged[0] == "infeasible"), seed
        if judged[0] == "optimal":
            search = "bls" if seed % 3 == 0 else "schtrains"
            options = request.get("options", {}) | {"search": search, "time_limit": 600}
            result = railway.solve(request | {"options": options})
            if (search, result.status) != ("bls", "unknown"):
                assert (result.status, result.objective, result.bound) == (*judged, judged[1]), seed
        verdicts[judged[0]] += 1
    assert min(verdicts["optimal"], verdicts["infeasible"]) > 10


def test_dropping_requirements_agrees_with_cpsat():
    for seed in range(60):
        request = random_request(seed)
        plan = plan_of(request)
        dropped = set(requirements(plan)[seed % 4 :: 4])
        assert attempt(plan, Budget(), dropped).status == solve_with_cpsat(request, dropped, False)[0], seed


@pytest.mark.parametrize("name", TARGETS)
def test_each_case_gets_a_first_timetable(name):
    request = case(name, improve=False)
    result = railway.solve(request)
    planned = sum(item.get("count", 1) for item in request["train_sets"] if item["id"] not in result.dropped)
    assert result.status == "feasible"
    assert len(result.trains) == planned + len(request.get("fixed_trains", []))
    assert 0 < result.statistics.seconds.compile < result.statistics.seconds.first


@pytest.mark.parametrize(
    "name", ["pair-7x6", "pair-7x16", "pair-25x6", "pair-25x16", "clockface-20x64", "real-9x8"]
)
def test_small_cases_are_proved(name):
    result = railway.solve(case(name))
    assert (result.status, result.objective, result.bound) == ("optimal", TARGETS[name], TARGETS[name])


@pytest.mark.parametrize("name", ["pair-7x6", "pair-7x16", "pair-25x6"])
def test_bls_solves_the_pairs_and_improvement_follows_it(name):
    result = railway.solve(case(name, search="bls"))
    assert (result.status, result.objective) == ("optimal", TARGETS[name])


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("name", BUSY)
def test_a_busy_day_reaches_its_target_with_a_bound_and_keeps_it_on_cancel(name, threads):
    def enough(seen):
        return seen[-1].objective <= BUSY[name] * TARGETS[name] and seen[-1].bound > 0

    result, seen = solve_until(case(name, threads=threads), enough)
    assert result.status in ("cancelled", "optimal")
    assert 0 < result.bound <= result.objective == seen[-1].objective <= BUSY[name] * TARGETS[name]
    assert [p.objective for p in seen] == sorted((p.objective for p in seen), reverse=True)
    assert seen[0].best().objective == seen[0].objective


def test_one_seed_gives_one_sequence_of_timetables():
    def sequence(seed):
        _, seen = solve_until(case("day-25x60", seed=seed), lambda seen: seen[-1].objective < 90_000)
        reached = next(k for k, progress in enumerate(seen) if progress.objective < 90_000)
        return [progress.best().trains for progress in seen[: reached + 1]]

    assert sequence(1) == sequence(1) != sequence(2)


def test_optional_trains_are_put_back_even_without_improving():
    objectives = []
    result = railway.solve(
        case("spare-15x56", improve=False), on_progress=lambda p: objectives.append(p.objective)
    )
    assert 0 < len(result.dropped) < 16
    assert result.objective < next(filter(None, objectives))


def test_a_cancel_before_any_timetable_keeps_none():
    result = railway.solve(case("day-15x32"), cancelled=lambda: True)
    assert (result.status, result.trains, result.objective) == ("cancelled", [], None)


def test_a_train_that_nothing_hinders_leaves_at_its_earliest():
    window = {"earliest": "06:00", "latest": "07:00"}
    item = train_set("R", "AF", window, count=3, frequency=1800, allowed_delay=600)
    result = railway.solve(small_request(train_sets=[item]))
    assert (result.status, result.objective) == ("optimal", 0)
    assert [train.times[0].departure for train in result.trains] == ["06:00:00", "06:30:00", "07:00:00"]


def test_fixed_trains_alone_are_a_timetable():
    result = railway.solve(
        small_request(train_sets=[], fixed_trains=[fixed_train("X", E="06:00", F="06:02")])
    )
    assert (result.status, result.objective, [train.id for train in result.trains]) == ("optimal", 0, ["X"])


def test_a_timetable_that_breaks_a_rule_is_never_returned(monkeypatch):
    monkeypatch.setattr("railway.compiler.RULES", [rule for rule in RULES if rule.__name__ != "crossing"])
    with pytest.raises(RuntimeError, match="breaks a rule"):
        railway.solve(case("pair-7x6"))


def test_the_limit_on_pairs_counts_only_trains_that_can_meet():
    def request(frequency):
        return railway.parse_request(
            small_request(train_sets=[train_set("R", "AF", "00:00", count=20, frequency=frequency)])
        )

    admit(request(7200), railway.Limits(pair_legs=100))
    with pytest.raises(railway.InvalidInput, match=r"/train_sets: .* the limit is 100;"):
        admit(request(120), railway.Limits(pair_legs=100))


@pytest.mark.parametrize("count", [admit, size])
def test_pairs_are_not_counted_on_past_the_limit(count, monkeypatch):
    legs = iter([60] * 10)
    monkeypatch.setattr("railway.compiler.separation.pairs_by_leg", lambda _: legs)
    request = small_request(train_sets=[train_set("R", "AF", "00:00", count=20, frequency=120)])
    with pytest.raises(railway.InvalidInput, match="the limit is 100;"):
        count(railway.parse_request(request), railway.Limits(pair_legs=100))
    assert len(list(legs)) == 8


@pytest.mark.parametrize("link", [{"min": 300, "max": 300}, {"min": 600, "max": 900}])
@pytest.mark.parametrize("arriving", [True, False])
def test_a_single_train_linked_to_a_regular_set_is_improved_with_it(arriving, link):
    """The periodic start leaves single trains out, and so at first breaks their links."""
    request = case("day-15x32")
    window = {"earliest": "03:00", "latest": "11:00"}
    ends = {"arriving": "E", "departing": "R-down"} if arriving else {"arriving": "R-down", "departing": "E"}
    request["train_sets"].append(
        {"id": "E", "type": "express", "from": "L14", "to": "L00", "departure": window}
    )
    request["links"] = [{"kind": "turnaround"} | ends | link]
    result, seen = solve_until(request, lambda seen: seen[-1].bound > 0 and seen[-1].objective < 14_000)
    assert result.objective < 14_000
    assert all(progress.best().objective == progress.objective for progress in seen[-10:])
