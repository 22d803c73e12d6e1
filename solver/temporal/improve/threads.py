"""Giving an improvement its turns, on one thread or more, until it is over or its budget is spent."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from solver.budget import Spent
from solver.temporal.divisions import divisions_of
from solver.temporal.improve.dividing import Divided
from solver.temporal.improve.improvement import Improvement


def improve(whole: Improvement, threads: int) -> int:
    """Returns the nodes of all but its prover."""
    turns: Improvement | Divided = whole
    with suppress(Spent):
        whole.turn(threads)
        if divisions := divisions_of(whole.problem):
            turns = Divided(whole, divisions)
        with ThreadPoolExecutor(max(1, threads - 1)) as pool:
            others = [pool.submit(_repeat, turns.explore, thread) for thread in range(1, threads)]
            try:
                _repeat(turns.turn, threads)
            finally:
                whole.over = True
                for other in others:
                    other.result()
    return turns.nodes


def _repeat(turn: Callable[[int], None], argument: int) -> None:
    with suppress(Spent):
        while True:
            turn(argument)
