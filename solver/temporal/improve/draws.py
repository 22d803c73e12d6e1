"""Random amounts that are spread evenly on a log scale."""

from random import Random

import numpy as np

from solver.temporal.problem import Ints


def log_uniform(ends: tuple[float, float], chance: Random) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** chance.random())


def draw_factors(count: int, most: int, chance: Random) -> Ints:
    return np.array([round(log_uniform((1, most), chance)) for _ in range(count)], np.int64)
