import json
import math
from collections import Counter

import pytest
from typer.testing import CliRunner

from app.cli import cli
from railway import InvalidInput
from railway.dispatch import dispatch
from railway.dispatch.check import Event, objective_value, violations
from railway.dispatch.instance import read_instance
from tests.support.dispatching import late, random_instance
from tests.support.requests import with_values


def chain(*resources, start=0):
    """A train that stands on the first resource at `start`, and takes 10 s over each."""
    train = [
        {"min_duration": 10, "resources": [{"resource": name}], "successors": [k + 1]}
        for k, name in enumerate(resources)
    ]
    train[0] |= {"start_lb": start, "start_ub": start}
    return [*train, {"successors": []}]


FOLLOWING = {
    "trains": [chain("a", "c"), chain("b", "c")],
    "objective": [late(0, 2, 20, coeff=1), late(1, 2, 20, coeff=3)],
}
BEST = [(0, 0, 0), (0, 1, 0), (10, 1, 1), (20, 1, 2), (20, 0, 1), (30, 0, 2)]


def least_by_trying(instance):
    """Over every order of events, each as early as it can be. A state is searched once."""
    trains, known = instance.trains, {}

    def rest(now, at, releases):
        key = (now, at, releases)
        if key not in known:
            steps = [
                (t, o)
                for t, (last, _) in enumerate(at)
                for o in (trains[t][last].successors if last >= 0 else [0])
            ]
            known[key] = min((step(now, at, releases, t, o) for t, o in steps), default=0)
        return known[key]

    def step(now, at, releases, t, o):
        (last, ready), operation = at[t], trains[t][o]
        wanted = {use.resource for use in operation.resources}
        held = {
            use.resource for u, (p, _) in enumerate(at) if u != t and p >= 0 for use in trains[u][p].resources
        }
        time = max(
            now, ready, operation.start_lb, *(end for u, name, end in releases if u != t and name in wanted)
        )
        if wanted & held or time > (math.inf if operation.start_ub is None else operation.start_ub):
            return math.inf
        releases |= {
            (t, use.resource, time + use.release_time) for use in trains[t][last].resources if last >= 0
        }
        at = tuple(
            (o, time + operation.min_duration) if u == t else (p, max(r, time)) for u, (p, r) in enumerate(at)
        )
        return objective_value(instance, [Event(time, t, o)]) + rest(
            time, at, frozenset(r for r in releases if r[2] > time)
        )

    return rest(0, ((-1, 0),) * len(trains), frozenset())


def test_it_finds_what_trying_every_order_finds():
    verdicts = Counter()
    for seed in range(100):
        data = random_instance(seed)
        least, found = least_by_trying(read_instance(data)), dispatch(data, time_limit=600)
        expected = ("infeasible", None, None) if least == math.inf else ("optimal", least, least)
        assert (found.status, found.objective, found.bound) == expected, seed
        verdicts[found.status] += 1
    assert min(verdicts["optimal"], verdicts["infeasible"]) > 10


def test_trains_that_would_swap_places_at_one_instant_are_in_deadlock():
    assert dispatch({"trains": [chain("a", "b"), chain("b", "a")], "objective": []}).status == "infeasible"


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ([*BEST[:3], BEST[4], BEST[3], BEST[5]], "takes c, which train 1 has not released"),
        ([*BEST[:5], (29, 0, 2)], "cuts the last operation short"),
        ([*BEST[:4], (30, 0, 2)], "does not follow"),
        ([(1, 0, 0), *BEST[1:]], "starts outside its bounds"),
        ([*BEST[:2], *BEST[4:], *BEST[2:4]], "out of order"),
        (BEST[:5], "train 0 does not reach its exit"),
    ],
)
def test_the_checker_names_what_is_wrong(events, words):
    assert words in " ".join(violations(read_instance(FOLLOWING), [Event(*event) for event in events]))


def test_the_checker_waits_for_a_release_time():
    slow = read_instance(with_values(FOLLOWING, {"/trains/1/1/resources/0/release_time": 1}))
    assert list(violations(slow, [Event(*event) for event in BEST])) == [
        "train 0, operation 1 at 20 takes c, which train 1 has not released"
    ]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"/trains/1/1/successors": [1]}, "train 1, operation 1: its successor 1 is not a later"),
        ({"/trains/1/0/successors": [2]}, "train 1, operation 1: no operation leads to it"),
        ({"/trains/0/1/successors": []}, "train 0, operation 1: it has no successor"),
        ({"/trains/0/1/min_duration": -1}, "train 0, operation 1: this must be at least 0"),
        ({"/trains/0/2/duration": 1}, "train 0, operation 2: DISPLIB has no such field"),
        ({"/objective/0/operation": 3}, "train 0 has no operation 3"),
    ],
)
def test_a_bad_problem_is_refused_with_its_train_and_operation(values, words):
    with pytest.raises(InvalidInput, match=words):
        dispatch(with_values(FOLLOWING, values))


def test_the_command_prints_a_solution_file(tmp_path):
    (tmp_path / "problem.json").write_text(json.dumps(FOLLOWING))
    done = CliRunner().invoke(cli, ["dispatch", str(tmp_path / "problem.json"), "--threads", "2"])
    solution = json.loads(done.stdout)
    assert (done.exit_code, solution["objective_value"], done.stderr) == (
        0,
        10,
        "optimal: objective 10, bound 10\n",
    )
    assert solution["events"][-3:] == [Event(*event)._asdict() for event in BEST[-3:]]
