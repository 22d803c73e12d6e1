"""How deep a clash is: the geometric mean of its two shortest ways out, weighted by its groups' costs.

Both branches on a deep clash raise the bound, as in strong branching, but nothing has to be tried.
"""

import math

from solver.jit import routine
from solver.temporal.engine.crowds import begins, ends
from solver.temporal.engine.state import Engine
from solver.temporal.problem import FAR, ZERO


@routine
def _weight(s: Engine, v: int) -> float:
    return float(s.branching.zero_weight if v == ZERO else s.branching.weight[s.group[v]])


@routine
def depth(s: Engine, v: int, w: int, nearest: int, next_nearest: int) -> int:
    weight = _weight(s, v) * _weight(s, w)
    return int(min(math.sqrt(weight * nearest * next_nearest), FAR - 1))


@routine
def depth_of_choice(s: Engine, v: int, w: int, choice: int) -> int:
    """Giving up does not count as a way out."""
    first = second = FAR
    for way in range(s.choices.first_way[choice], s.choices.first_way[choice + 1]):
        most = 0
        for part in range(s.choices.first_part[way], s.choices.first_part[way + 1]):
            head = s.choices.head[part]
            missing = s.time[s.choices.tail[part]] + s.choices.lag[part] - s.time[head]
            most = max(most, FAR if missing > 0 and s.is_switch[head] else missing)
        first, second = min(first, most), min(second, max(first, most))
    return depth(s, v, w, first, first if second == FAR else second)


@routine
def depth_of_crowd(s: Engine) -> int:
    """From the time that all its stays share, and the time that they cover."""
    one, other = s.stays.crowd[0], s.stays.crowd[1]
    first_begin = last_begin = begins(s, one)
    first_end = last_end = ends(s, one)
    for k in range(1, s.stays.capacity[one] + 1):
        begin, end = begins(s, s.stays.crowd[k]), ends(s, s.stays.crowd[k])
        first_begin, last_begin = min(first_begin, begin), max(last_begin, begin)
        first_end, last_end = min(first_end, end), max(last_end, end)
    shared = max(1, first_end - last_begin)
    return depth(s, s.stays.first[one], s.stays.first[other], shared, max(1, last_end - first_begin))
