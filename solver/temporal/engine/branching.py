"""The search itself: take the next clash, settle it the cheaper way, and learn from what fails."""

from solver.jit import kernel, routine
from solver.temporal.arrays import CRAMPED, DONE, FAILED, NONE, PAUSED
from solver.temporal.engine.clashes import CROWD, next_clash
from solver.temporal.engine.clauses import BROKEN, HEADER, add_to_nogood, propagate, store
from solver.temporal.engine.crowds import blame_crowd, way_out
from solver.temporal.engine.learning import learn, put_latest_second
from solver.temporal.engine.network import COSTLY, HELD
from solver.temporal.engine.state import Engine, draw, shortfall
from solver.temporal.engine.trail import backtrack, choose, decide

STUCK = 4  # Beside the usual reasons to return: its `patience` has run out.


@kernel
def search(s: Engine) -> int:
    """Go on until `time` is a solution below the cut-off, or none is left, or a limit is met."""
    while s.work < s.pause_at:
        if _is_cramped(s):
            return CRAMPED
        status = COSTLY if s.value >= s.cutoff else propagate(s)
        if status == HELD:
            if _is_stuck(s):
                return STUCK
            clash = next_clash(s)
            if clash == NONE:
                return DONE
            s.nodes += 1
            status = _settle_crowd(s) if clash == CROWD else _settle_gap(s, clash)
        if status != HELD and not learn(s, status):
            return FAILED
    return PAUSED


@routine
def _is_cramped(s: Engine) -> bool:
    """Whether one more step could overrun an array.

    In a step each clause implies one literal at most, and each time and flow is trailed twice at most.
    """
    return (
        s.orders + s.ways_room > s.order_room
        or s.chosen_count + s.clause_count + s.ways_room + 2 > s.chosen_room
        or s.trailed + 2 * (s.variables + s.fixed_arcs + s.chosen_room) > s.trail_room
        or s.clauses_end + HEADER + s.chosen_room > s.clause_room
    )


@routine
def _is_stuck(s: Engine) -> bool:
    if s.level > s.deepest:
        s.deepest, s.deepest_at = s.level, s.conflicts
    return s.conflicts - s.deepest_at >= s.patience


@routine
def _is_kept(s: Engine, literal: int) -> bool:
    tail, head = s.tail[literal], s.tail[literal ^ 1]
    if not s.keeping or s.free[tail] or s.free[head]:
        return False
    return s.kept_time[head] - s.kept_time[tail] >= s.lag[literal]


@routine
def _is_out_of_bounds(s: Engine, literal: int) -> bool:
    return s.upper[s.tail[literal ^ 1]] - s.lower[s.tail[literal]] < s.lag[literal]


@routine
def _settle_gap(s: Engine, order: int) -> int:
    for literal in range(2 * order, 2 * order + 2):
        if _is_out_of_bounds(s, literal ^ 1) or _is_kept(s, literal):
            # A fact is of level 0, but joins the network only once the times break it.
            choose(s, literal, 0, NONE)
            return HELD
    nearer = 2 * order + (shortfall(s, 2 * order + 1) < shortfall(s, 2 * order))
    return _try_cheaper(s, nearer, nearer ^ 1)


@routine
def _try_cheaper(s: Engine, first: int, second: int) -> int:
    """Decide on the literal that costs less, and on the first if they cost the same."""
    before, cutoff = s.value, s.cutoff
    by_chance = draw(s, 100) < s.noise
    decide(s, second if by_chance and draw(s, 2) else first)
    status = propagate(s)
    if status != HELD or s.value == before or by_chance:
        return status
    s.cutoff = s.value
    backtrack(s, s.level - 1)
    decide(s, second)
    status = propagate(s)
    s.cutoff = cutoff
    if status == COSTLY and s.value < cutoff:
        backtrack(s, s.level - 1)
        decide(s, first)
        return propagate(s)
    return status


@routine
def _settle_crowd(s: Engine) -> int:
    """Branch on the two nearest ways out of a crowd. Those already denied make up the nogood."""
    first = second = NONE
    size = s.stay_capacity[s.crowd[0]] + 1
    s.nogood_size = 0
    for pair in range(size * size):
        literal = way_out(s, s.crowd[pair // size], s.crowd[pair % size])
        if literal == NONE or literal == first or literal == second:
            continue
        if s.holds[literal ^ 1]:
            _add_once(s, literal ^ 1)
        elif first == NONE or _rank_of_way(s, literal) < _rank_of_way(s, first):
            first, second = literal, first
        elif second == NONE or _rank_of_way(s, literal) < _rank_of_way(s, second):
            second = literal
    if second == NONE:
        blame_crowd(s, size)
    if first == NONE:
        return BROKEN
    if _is_kept(s, first):
        choose(s, first, 0, NONE)
    elif second != NONE:
        return _try_cheaper(s, first, second)
    else:
        add_to_nogood(s, first ^ 1)
        s.nogood[0], s.nogood[s.nogood_size - 1] = first ^ 1, s.nogood[0]
        put_latest_second(s)
        choose(s, first, s.level, store(s))
    return HELD


@routine
def _rank_of_way(s: Engine, literal: int) -> int:
    return 0 if _is_kept(s, literal) else shortfall(s, literal)


@routine
def _add_once(s: Engine, literal: int) -> None:
    for k in range(s.nogood_size):
        if s.nogood[k] == literal:
            return
    add_to_nogood(s, literal)
