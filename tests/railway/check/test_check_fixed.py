from jsonpointer import resolve_pointer

from railway import check, check_fixed, parse_request
from tests.support.requests import fixed_train, small_request

X = fixed_train("X", E="06:00", F="06:05")


def conflicts(*trains, **parts):
    sent = small_request(fixed_trains=list(trains), **parts)
    found = check_fixed(parse_request(sent))
    for conflict in found:
        assert "location" in resolve_pointer(sent, conflict.path)
    return [(c.rule, c.trains, c.location, c.to, c.time, c.missing) for c in found]


def test_a_sound_timetable_has_no_conflicts():
    assert conflicts(X, fixed_train("Y", F="06:05:30", E="06:10")) == []


def test_crossing():
    assert conflicts(X, fixed_train("Y", F="06:04", E="06:10")) == [
        ("crossing", ["X", "Y"], "E", "F", "06:04:00", 90)
    ]


def test_overtaking_between_stations():
    found = conflicts(X, fixed_train("Y", E="06:02", F="06:04"))
    assert found == [("headway", ["X", "Y"], "E", "F", "06:04:00", 180)]


def test_reception():
    down, up = fixed_train("D", C="05:55", D="05:58", E="06:00"), fixed_train("U", F="05:55", E="06:00:20")
    assert conflicts(down, up) == [("reception", ["D", "U"], "E", None, "06:00:20", 40)]


def test_closures_in_order_of_time():
    works = [
        {"from": "E", "to": "F", "start": "06:04", "end": "07:00"},
        {"at": "E", "start": "05:00", "end": "07:00"},
    ]
    assert conflicts(X, closures=works) == [
        ("capacity", ["X"], "E", None, "06:00:00", 30),
        ("closure", ["X"], "E", "F", "06:04:00", 60),
    ]


def test_overlapping_closures_leave_the_fewest_tracks_and_do_not_add_up():
    works = [{"at": "E", "start": start, "end": "07:00", "tracks": 1} for start in ("05:00", "05:30")]
    assert conflicts(X, closures=works) == []


def test_margins_are_rounded_first():
    [found] = conflicts(X, fixed_train("Y", F="06:05:30", E="06:10"), rules={"resolution": 60})[:1]
    assert (found[0], found[-1]) == ("crossing", 30)


def test_the_list_is_capped(monkeypatch):
    monkeypatch.setattr(check, "MOST_CONFLICTS", 7)
    assert len(conflicts(*(X | {"id": str(n)} for n in range(10)))) == 7
