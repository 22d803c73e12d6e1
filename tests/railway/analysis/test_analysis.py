import math
import random
from functools import cache

import pytest

import railway
from railway import check
from railway.analysis.delays import EventGraph
from railway.analysis.solved import Solved
from railway.compiler.solution import timed
from railway.schema.text import clock
from tests.support.oracle import solve_with_cpsat
from tests.support.random_requests import KINDS
from tests.support.requests import fixed_train, train_set, with_values
from tests.support.timetables import departures, line_of, random_timetables, solve


def analysed(request, **assumed):
    return railway.analyse(request, solve(request), **assumed).model_dump()


def sets(**trains):
    """Each is a route and a departure, such as `"AB 08:00"`."""
    return [train_set(name, *given.split(), numbers=[name]) for name, given in trains.items()]


def knock_on(request, **assumed):
    return {row["train"]: (row["seconds"], row["trains"]) for row in analysed(request, **assumed)["knock_on"]}


def test_occupancy_of_single_track():
    found = analysed(line_of(train_sets=sets(a="AB 08:00", b="AB 08:10", c="BA 08:40", d="AB 09:50")))
    # Pushed together, a and b take 120 + 600 s. Each change of direction adds 30 + 600 s.
    hours = [
        {"start": "08:00:00", "share": round(1350 / 3600, 4), "trains": 3},
        {"start": "09:00:00", "share": round(600 / 3600, 4), "trains": 1},
    ]
    assert found["occupancy"] == [
        {"from": "A", "to": "B", "day": 1980 / 7200, "peak": 0.375, "peak_start": "08:00:00", "hours": hours},
        {"from": "B", "to": "C", "day": 0, "peak": 0, "peak_start": None, "hours": []},
    ]
    assert found["bottleneck"]["message"].startswith(
        "The bottleneck is between A and B: its trains take up 38%"
    )


def test_the_directions_of_double_track_count_apart_and_a_fast_train_waits_for_a_slow_one():
    request = line_of(
        "AB", 2, train_sets=sets(slow="AB 08:00", fast="AB 08:35", up="BA 08:05", up2="BA 08:55")
    )
    request = with_values(
        request, {"/train_types/-": {"id": "f", "speed_kmh": 120}, "/train_sets/1/type": "f"}
    )
    [leg] = analysed(request)["occupancy"]
    # The fast one arrives a headway after the slow one: 720 s of 2,400. Up, it is 720 s of 3,600.
    assert (leg["day"], leg["peak"]) == (0.3, 0.2)


def test_a_delay_passes_through_a_crossing_less_each_margin_to_spare():
    trains = sets(a="AC 08:00", b="CA 08:02", c="AB 08:24")
    request = line_of(train_sets=trains)
    result = solve(request)
    assert departures(result)["a"] == ["08:00", "08:12:30", "08:22:30"]
    # a reaches B at 08:15, and b comes 60 s after it: 240 s late. b then holds c, which had 90 s to spare.
    # b late: a waits 300 s more, and c 210 s.
    assert knock_on(request) == {"a": (240 + 150, 2), "b": (300 + 210, 2), "c": (0, 0)}
    assert knock_on(request, delay=60)["a"] == (0, 0)
    spread = railway.spread_delay(request, result, "a")
    assert {train.id: train.late for train in spread.delayed} == {"a": 240, "b": 240, "c": 150}
    assert (spread.seconds, spread.trains, spread.delayed[1].times[1].arrival) == (390, 2, "08:16:00")


def test_a_late_train_that_needs_no_reception_time_still_arrives_first():
    """Else it would come 30 s after b, which needs two minutes."""
    request = line_of(train_sets=sets(a="AC 08:00", b="CA 08:01"))
    slow_to_clear = request["train_types"][0] | {"id": "long", "reception": 120}
    changes = {"/train_types/0/reception": 0, "/train_types/-": slow_to_clear, "/train_sets/1/type": "long"}
    request = with_values(request, changes)
    spread = railway.spread_delay(request, solve(request), "a", delay=90)
    assert {train.id: train.times[1].arrival for train in spread.delayed} == {
        "a": "08:11:30",
        "b": "08:11:30",
    }


def test_turnarounds_and_connections_bind_by_their_least_times_and_frequency_does_not():
    trains = [
        *sets(a="AB 08:00", b="BA 08:18", c="BC 08:14"),
        train_set("f", "AB", "12:00", count=2, frequency=900),
    ]
    links = [
        {"kind": "turnaround", "arriving": "a", "departing": "b", "min": "5m", "max": "8m"},
        {"kind": "connection", "arriving": "a", "departing": "c", "min": "2m"},
    ]
    found = knock_on(line_of(tracks=2, train_sets=trains, links=links))
    assert (found["a"], found["b"], found["f.1"]) == ((120 + 180, 2), (0, 0), (0, 0))


def test_a_train_waits_for_its_own_track():
    request = line_of(tracks=2, train_sets=sets(a="AC 08:00", b="CA 08:03"))
    assert knock_on(with_values(request, {"/line/locations/1/tracks": 1}))["a"] == (150, 1)
    assert knock_on(request)["a"] == (0, 0)


def test_punctuality_follows_the_stated_distribution():
    request = line_of(train_sets=[train_set("a", "AC", "00:00", count=20, frequency="3h")])
    waiting = with_values(request, {"/train_sets/0/not_before": {"B": "00:12"}})
    for given, slack in ((request, 0), (waiting, 120)):
        found = analysed(given)
        alone = 1 - math.exp(-(300 + slack) / found["starting_delays"]["mean"])
        assert found["punctuality"] == [{"type": "t", "share": pytest.approx(alone, abs=0.006)}]
    assert found == analysed(waiting)


def test_units_are_the_fewest_that_work_the_day():
    request = line_of(tracks=2, train_sets=sets(a="AB 08:00", b="BA 08:14", c="BA 08:17", d="AB 09:00"))
    request["fixed_trains"] = [fixed_train("x", B="10:00", C="10:10")]
    found = analysed(request)
    assert found["units"] == [
        {"type": "t", "count": 2, "turnaround": 300},
        {"type": None, "count": 1, "turnaround": 300},
    ]
    assert [[trip["train"] for trip in unit["trains"]] for unit in found["workings"]] == [
        ["a", "c"],
        ["b", "d"],
        ["x"],
    ]
    assert analysed(request, turnaround="8m")["units"][0]["count"] == 3
    link = {"kind": "turnaround", "arriving": "a", "departing": "c", "min": "4m"}
    linked = analysed(request | {"links": [link]})
    assert linked["units"][0] == {"type": "t", "count": 2, "turnaround": 240}
    assert [trip["train"] for trip in linked["workings"][0]["trains"]] == ["a", "c"]


@pytest.mark.parametrize("kind", KINDS)
def test_every_delayed_day_keeps_the_rules_between_trains(kind):
    rng, held_up = random.Random(0), 0
    for request, result in random_timetables(kind):
        solved = Solved(request, result)
        graph = EventGraph(solved.plan, solved.paths)
        assert [p.departures for p in graph.delayed([0] * len(solved.paths))] == [
            p.departures for p in solved.paths
        ]
        for _ in range(3):
            starts = [rng.choice((0, 0, rng.randrange(200), rng.randrange(3000))) for _ in solved.paths]
            day = graph.delayed(starts)
            assert not broken_between_trains(solved, day)
            for planned, path, start in zip(solved.paths, day, starts, strict=True):
                assert path.departures[0] >= planned.departures[0] + start
                assert all(now >= then for now, then in zip(path.arrivals, planned.arrivals, strict=True))
                held_up += path.arrivals[-1] > planned.arrivals[-1] + start
    assert held_up


def broken_between_trains(solved, day):
    """By the checker, with no closure or upper limit, and with the fixed trains at their delayed times."""
    request, fixed = solved.plan.request, []
    for given, path in zip(request.fixed_trains, day[len(solved.planned) :], strict=True):
        rows = zip(given.times, path.route.places, path.arrivals, path.departures, strict=True)
        times = [
            call.model_copy(update={"arrival": a, "departure": d, "track": track_id(solved, path, place)})
            for call, place, a, d in rows
        ]
        fixed.append(given.model_copy(update={"times": times}))
    links = [link.model_copy(update={"max": None}) for link in request.links if link.kind != "interval"]
    lenient = request.model_copy(update={"fixed_trains": fixed, "closures": [], "links": links})
    trains = [timed(solved.network, path) for path in day if path.service]
    between = {"crossing", "headway", "reception", "junction", "link", "capacity", "track"}
    trackless = {
        p.id
        for p in solved.fixed
        if any(solved.network.is_station[s] and s not in p.tracks for s in p.route.places)
    }
    return [
        conflict.message
        for conflict in check.violations(lenient, trains, solved.result.dropped)
        if conflict.rule in between and len(conflict.trains) > 1 and not trackless & set(conflict.trains)
    ]


def track_id(solved, path, place):
    listed = solved.network.locations[place].listed_tracks
    return listed[path.tracks[place]].id if listed and place in path.tracks else None


@cache
def hourly():
    request = line_of(train_sets=[train_set("up", "CA", "08:00", count=2, frequency="40m")])
    return request, solve(request)


def test_spare_paths_worked_by_hand():
    # Trains to B can leave A from 08:20:30, when up.1 is in, to 08:39:30, to be there before up.2.
    asked = {"type": "t", "from": "A", "to": "B", "earliest": "08:10", "latest": "08:50"}
    found = railway.spare_paths(*hourly(), asked)
    assert (found.paths.count, found.paths.proved, len(found.paths.trains)) == (10, True, 10)
    assert railway.compare(hourly()[1], found.result).unchanged == 2
    none = railway.spare_paths(*hourly(), asked | {"latest": "08:20"})
    assert (none.paths.count, none.paths.proved, none.result.objective) == (0, True, 0)
    moving = railway.spare_paths(*hourly(), asked | {"latest": "08:20", "move": "1m"})
    assert (moving.paths.count, [move.train for move in moving.result.moved]) == (1, ["up.1"])
    stopped = railway.spare_paths(*hourly(), asked, cancelled=lambda: True)
    assert not stopped.paths.proved
    with pytest.raises(railway.InvalidInput, match="/to: unknown location"):
        railway.spare_paths(*hourly(), asked | {"to": "Z"})


@pytest.mark.parametrize("kind", KINDS)
def test_the_number_of_spare_paths_is_cpsats_maximum(kind):
    runs = [run for run in random_timetables(kind) if not all(train.fixed for train in run[1].trains)]
    for request, result in runs[:3]:
        solved = Solved(request, result)
        like = solved.planned[0]
        window = {"earliest": clock(like.departures[0]), "latest": clock(like.departures[0] + 300)}
        found = railway.spare_paths(request, result, {"like": like.id, **window}).paths
        assert found.proved
        # The oracle has trains that are sets of their own, around a timetable that is pinned.
        held = railway.replan(request, result, later=0)
        for item in held["train_sets"]:
            tracks = {row["location"]: [row["track_id"]] for row in item["previous"] if row["track_id"]}
            item |= {"not_before": item["targets"], "not_after": item["targets"], "tracks": tracks}
        described = (
            "type",
            "from",
            "to",
            "via",
            "stops",
            "max_wait",
            "max_total_wait",
            "max_slowing",
            "tracks",
        )
        given = request["train_sets"][like.service.index]
        item = {name: given[name] for name in described if name in given} | {"departure": window}
        for number, status in ((found.count, "feasible"), (found.count + 1, "infeasible")):
            more = [item | {"id": f"more {n}"} for n in range(number)]
            assert (
                solve_with_cpsat(held | {"train_sets": held["train_sets"] + more}, optimise=False, effort=2)[
                    0
                ]
                == status
            )
