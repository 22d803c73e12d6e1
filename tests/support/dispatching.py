"""Problems in the format of DISPLIB, and searches of them."""

import random
from itertools import pairwise

from railway.dispatch.compiler import Compiled
from railway.dispatch.instance import read_instance
from solver.budget import Budget
from solver.temporal.filtering import two_c3opl
from tests.support.searches import solved


def step(resource, seconds, *successors, **bounds):
    use = [{"resource": resource, "release_time": 1}]
    return {"min_duration": seconds, "resources": use, "successors": list(successors), **bounds}


def late(train, operation, threshold, **costs):
    return {"type": "op_delay", "train": train, "operation": operation, "threshold": threshold} | costs


def due_at(*trains):
    """Each train is its operations before the exit, and when that is due."""
    return {
        "trains": [[*operations, {"successors": []}] for operations, _ in trains],
        "objective": [late(t, len(operations), due, coeff=1) for t, (operations, due) in enumerate(trains)],
    }


def searched(data):
    """The compiled problem, and a search that holds a first solution or is None."""
    compiled = Compiled(read_instance(data))
    filtered = two_c3opl(compiled.problem, Budget())
    return compiled, solved(filtered.problem.to_search(*filtered.bounds)) if filtered.consistent else None


def over_single_track(sections, start, is_up):
    """Sections of 100 s. Between two, the main track takes 10 s and the loop 15 s. It waits outside."""
    order = list(range(sections))[:: -1 if is_up else 1]
    train = [{"successors": [1]}, step(f"s{order[0]}", 100, 2, start_lb=start)]
    for before, section in pairwise(order):
        n, station = len(train), min(before, section)
        train[-1]["successors"] = [n, n + 1]
        train += [step(f"main{station}", 10, n + 2), step(f"loop{station}", 15, n + 2)]
        train.append(step(f"s{section}", 100, n + 3))
    return train, start + 110 * sections - 10


def random_instance(seed):
    draw = random.Random(seed)
    names, release = "abcd"[: draw.randint(2, 4)], draw.choice((0, 0, 2))

    def uses():
        chosen = draw.sample(names, draw.choice((0, 1, 1, 1, 2)))
        return [{"resource": name, "release_time": draw.choice((0, release))} for name in chosen]

    def train():
        size = draw.randint(3, 5)
        ops = [
            {"min_duration": draw.choice((0, 2, 5)), "resources": uses(), "successors": []}
            for _ in range(size)
        ]
        for o in range(1, size):
            ops[draw.randrange(max(0, o - 2), o)]["successors"].append(o)
            ops[o]["start_lb"] = draw.choice((0, 0, draw.randint(0, 8)))
        for o in range(size - 1):
            if not ops[o]["successors"] or draw.random() < 0.2:
                ops[o]["successors"] = sorted({*ops[o]["successors"], draw.randrange(o + 1, size)})
        if size == 4 and draw.random() < 0.7:  # Two tracks that are alike.
            ops[0]["successors"] = [1, 2]
            ops[1:3] = (
                {"min_duration": 3, "resources": [{"resource": name}], "successors": [3]} for name in "pq"
            )
        ops[-1]["resources"] = uses() if draw.random() < 0.1 else []
        draw.choice(ops[:1] * 3 + ops).update(start_ub=draw.choice((0, 3, 9, None)))
        return ops

    trains = [train() for _ in range(draw.choice((2, 3)))]
    costs = [
        late(t, o, draw.randint(0, 8), coeff=draw.randint(0, 3), increment=draw.choice((0, 0, 4)))
        for t, ops in enumerate(trains)
        for o in range(len(ops))
        if o == len(ops) - 1 or draw.random() < 0.1
    ]
    return {"trains": trains, "objective": costs}
