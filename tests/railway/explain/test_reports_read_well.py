"""What a report says, on requests small enough to work out by hand."""

import re

import jsonpatch
import pytest

import railway
from railway.explain import stuck
from railway.explain.attempt import Attempt, attempt
from solver.budget import Budget, Spent
from tests.support.requests import fixed_train, plain_example, plan_of, small_request, train_set, with_values

pytestmark = pytest.mark.usefixtures("patient")


def report(*sets, values=None, **parts):
    options = {"improve": False, "time_limit": 600}
    sent = with_values(small_request(train_sets=list(sets), options=options, **parts), values or {})
    return railway.solve(sent).report


def head_on(time="06:00", mark=""):
    return train_set(f"D{mark}", "AC", time), train_set(f"U{mark}", "CA", time)


def link(**fields):
    return [{"kind": "turnaround", "arriving": "D", "departing": "U"} | fields]


HOURLY = {"count": 3, "frequency": 3600}
BLOCK = {"/line/sections": [{"from": "E", "to": "F", "absolute_block": True}]}
WORKS = [{"from": "E", "to": "F", "start": "05:50", "end": "06:30"}]


@pytest.mark.parametrize(
    ("sets", "parts", "words", "repair"),
    [
        (
            head_on(),
            {},
            "D.1 and U.1 meet head on between A and C: one needs the single track from 06:00 to 06:03:50",
            "Let D.1 leave as late as 06:04 instead of 06:00.",
        ),
        (
            [train_set("D", "EF", "06:00", count=2, frequency=100)],
            {},
            "D runs every 1 min 40 s, but the headway between E and F keeps its trains 2 min apart.",
            "Run D every 2 min instead of 1 min 40 s.",
        ),
        (
            [train_set("D", "AC", "06:00", count=3, frequency=420), train_set("U", "CA", "06:04")],
            {},
            "D runs every 7 min, but one train each way needs 7 min 40 s on the single track between A and C",
            "Run D every 8 min instead of 7 min.",
        ),
        (
            [train_set("D", "EF", "06:00")],
            {"closures": WORKS},
            "cannot keep clear of the closure between E and F, which lasts 40 min from 05:50 to 06:30",
            "Move the closure between E and F 15 min later, to 06:05–06:45.",
        ),
        (
            [train_set("D", "AF", "06:00", **HOURLY, arrive_by="08:05")],
            {},
            "D.3 cannot leave A before 08:00 and needs 8 min 20 s from there, so it arrives at 08:08:20",
            "Let D arrive by 08:09 instead of 08:05.",
        ),
        (
            [train_set("D", "AF", "06:00", not_before={"C": "06:10"}, max_wait=60)],
            {},
            "so it would have to wait 6 min 40 s",
            "Let D wait at a station for up to 7 min instead of 1 min.",
        ),
        (
            [train_set("D", "AC", "06:00"), train_set("U", "CA", "06:05")],
            {"links": link(min=300)},
            "the turnaround takes 5 min, but U.1 must leave by 06:05, which is 3 min 20 s too soon",
            "Let U.1 leave as late as 06:09 instead of 06:05.",
        ),
        (
            [train_set("D", "AC", "06:00", **HOURLY), train_set("U", "CA", "06:05", count=3, frequency=4200)],
            {"links": link(max=600)},
            "they drift 10 min further apart with each train",
            "Let the turnaround from D to U take up to 22 min instead of 10 min.",
        ),
        (
            [train_set("D", "AC", "06:00"), train_set("U", "CA", "06:30")],
            {"links": link(max=600)},
            "D and U cannot keep their turnaround at C.",
            "Let the turnaround from D to U take up to 27 min instead of 10 min.",
        ),
        (
            [train_set("D", "EF", "06:01")],
            {"fixed_trains": [fixed_train("X", E="06:00", F="06:05")]},
            "entering at 06:01 against 06:00, but the headway needs it to enter 5 min 20 s behind",
            "Let D.1 leave as early as 05:58 instead of 06:01.",
        ),
        (
            [train_set("D", "EF", "06:00", count=2, frequency=125)],
            {"values": BLOCK},
            "but the absolute block between E and F keeps its trains 2 min 10 s apart.",
            "Run D every 3 min instead of 2 min 5 s.",
        ),
        (
            [train_set("D", "AC", "06:00", count=2, frequency=180, stops={"B": 240})],
            {},
            "but the halt B between A and C keeps its trains 4 min 30 s apart.",
            "Run D every 5 min instead of 3 min.",
        ),
        (
            [train_set("D", "AC", "06:00")],
            {
                "fixed_trains": [fixed_train("X", A="05:00", B="05:01", C=("05:02", "06:10"))],
                "values": {"/line/locations/2/tracks": 1},
            },
            "C has one track, which D.1 needs from 06:03:20 to 06:03:50 and X from 05:02 to 06:10:30",
            "Let D.1 leave as late as 06:08 instead of 06:00.",
        ),
        (
            [train_set("D", "AF", "06:00", not_before={"C": "09:00"})],
            {},
            "so it would have to wait 2 h 56 min 40 s",
            "Let D lose in all up to 3 h instead of 1 h.",
        ),
    ],
)
def test_the_summary_does_the_sum_and_a_repair_takes_the_least_amount(sets, parts, words, repair):
    found = report(*sets, **parts)
    assert words in found.summary
    assert repair in [offered.message.split(" Cost: ")[0] for offered in found.repairs]


def test_a_cause_says_where_and_when():
    crossing = report(*head_on()).causes[-1]
    assert (crossing.rule, crossing.trains) == ("crossing", ["D.1", "U.1"])
    assert (crossing.location, crossing.to, crossing.time) == ("A", "C", "06:00:00")
    assert "D needs 3 min 20 s + 30 s" in crossing.message


def test_a_headway_points_to_the_absolute_block_that_lengthens_it():
    found = report(train_set("D", "EF", "06:00", count=2, frequency=125), values=BLOCK, rules={"headway": 60})
    assert found.causes[-1].path == "/line/sections/0/absolute_block"


def test_a_long_shift_comes_before_giving_up_the_train():
    repairs = report(train_set("D", "AF", "06:00", not_before={"C": "09:00"})).repairs
    assert [repair.message.split()[0] for repair in repairs] == ["Let", "Let", "Drop"]


def test_building_work_comes_last():
    repairs = report(*head_on()).repairs
    assert len(repairs) == 3
    assert [repair.patch[0]["path"].startswith("/line") for repair in repairs] == [False, False, True]


def test_pointers_and_patches_are_against_the_request_as_sent_not_as_rounded():
    sections = {"/line/sections": [{"from": "A", "to": "B"}, {"from": "F", "to": "E", "tracks": 1}]}
    found = report(
        train_set("D", "EF", "06:00"),
        train_set("U", "FE", "06:00"),
        values=sections,
        rules={"resolution": 60},
    )
    assert found.causes[-1].path == "/line/sections/1/tracks"
    assert found.repairs[-1].patch == [{"op": "replace", "path": "/line/sections/1/tracks", "value": 2}]


def test_a_repair_mends_every_independent_cause():
    sets = [
        *head_on("06:00", "1"),
        *head_on("09:00", "2"),
        train_set("Late", "EF", "12:00", arrive_by="12:01"),
    ]
    found = report(*sets)
    assert len({cause.path.split("/")[2] for cause in found.causes if cause.rule == "departure"}) <= 2
    assert found.repairs[0].message.count("Let ") == 3
    for repair in found.repairs:
        assert railway.solve(jsonpatch.apply_patch(small_request(train_sets=sets), repair.patch)).trains


def test_an_unknown_result_names_the_trains_and_places_that_kept_failing():
    plan = plan_of(plain_example("impossible"))
    found = stuck(plan, Attempt("unknown", blame=attempt(plan, Budget()).blame))
    assert (found.minimal, found.repairs) == (False, [])
    assert "kept failing on Down.1" in found.summary
    assert "the single track between" in found.summary
    assert any(cause.rule == "crossing" and cause.trains and cause.location for cause in found.causes)


def test_an_unknown_result_names_the_sets_that_it_came_nearest_without(monkeypatch):
    """Six trains can leave in ten minutes at a headway of two, and no pair shows that a seventh cannot."""
    monkeypatch.setattr("solver.temporal.first.BEFORE_FITTING", 1000)
    monkeypatch.setattr("solver.temporal.first.SEARCH_SHARE", 0)

    def time_runs_out(*_):
        raise Spent

    monkeypatch.setattr("solver.temporal.improve.race.Race.turn", time_runs_out)
    window = {"earliest": "08:00", "latest": "08:10"}
    sets = [train_set("Early", "AC", "06:00"), *(train_set(f"T{k}", "AC", window) for k in range(7))]
    result = railway.solve(small_request(train_sets=sets, rules={"headway": 120}))
    assert re.search(
        r"came nearest without T\d(, T\d)*( and T\d)?; a set with a drop_cost", result.report.summary
    )
    assert result.status == "unknown"


def test_an_unknown_result_with_no_failures_says_what_to_try():
    plan = plan_of(plain_example("valley") | {"options": {"search": "bls"}})
    assert "schtrains" in stuck(plan, Attempt("unknown")).summary
