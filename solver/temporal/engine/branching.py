"""The CDCL loop: take the next clash, settle it the cheaper way, and learn from what fails."""

from solver.jit import kernel, routine
from solver.temporal.arrays import CRAMPED, DONE, FAILED, NONE, PAUSED
from solver.temporal.engine.choices import list_ways, order_of
from solver.temporal.engine.clashes import CHOICE, CROWD, next_clash
from solver.temporal.engine.clauses import BROKEN, add_to_nogood, propagate, store
from solver.temporal.engine.crowds import blame_crowd, list_ways_out
from solver.temporal.engine.learning import learn, put_latest_second
from solver.temporal.engine.literals import (
    arc_count,
    arc_of,
    is_give_up,
    is_out_of_bounds,
    is_own,
    is_setting,
    shortfall,
)
from solver.temporal.engine.network import COSTLY, HELD
from solver.temporal.engine.room import is_cramped
from solver.temporal.engine.state import KEEP_NOTHING, KEEP_ORDERS, UNLIMITED, Engine, draw
from solver.temporal.engine.trail import backtrack, choose, decide
from solver.temporal.problem import FAR

STUCK = 4  # Beside the usual reasons to return: its `patience` has run out.
GUIDED = -(1 << 60)  # Ranks of ways, before any shortfall.
KEPT_GIVEN_UP, KEPT, GIVE_UP = GUIDED - 3, GUIDED - 2, GUIDED - 1


@kernel
def search(s: Engine) -> int:
    """Go on until `time` is a solution below the cut-off, or none is left, or a limit is met."""
    while s.work < s.pause_at:
        if is_cramped(s):
            return CRAMPED
        status = COSTLY if s.value >= s.cutoff else propagate(s)
        if status == HELD:
            if _is_stuck(s):
                return STUCK
            clash = next_clash(s)
            if clash == NONE:
                return DONE
            s.nodes += 1
            status = _settle(s, clash)
        if status != HELD and not learn(s, status):
            return FAILED
    return PAUSED


@routine
def _is_stuck(s: Engine) -> bool:
    if s.trail.level > s.branching.deepest:
        s.branching.deepest, s.branching.deepest_at = s.trail.level, s.conflicts
    return s.conflicts - s.branching.deepest_at >= s.branching.patience


@routine
def _is_kept(s: Engine, literal: int) -> bool:
    """Whether a literal is to stay as the last solution had it."""
    if s.part.keeping == KEEP_NOTHING or (s.part.keeping == KEEP_ORDERS and is_own(s, literal)):
        return False
    for k in range(arc_count(s, literal)):
        tail, head, lag = arc_of(s, literal, k)
        if s.part.free[tail] or s.part.free[head] or s.part.time[head] - s.part.time[tail] < lag:
            return False
    return True


@routine
def _off_guide(s: Engine, literal: int) -> int:
    """By how much the guide misses a literal, or FAR if it does not lead there."""
    if not s.guide.is_on:
        return FAR
    most = 0
    for k in range(arc_count(s, literal)):
        tail, head, lag = arc_of(s, literal, k)
        missing = s.guide.time[tail] + lag - s.guide.time[head]
        is_rough = (s.part.free[tail] or s.part.free[head]) and not is_setting(s, literal)
        if missing > s.guide.leeway * is_rough:
            return FAR
        most = max(most, missing)
    return most


@routine
def _keep(s: Engine, literal: int) -> None:
    if s.part.yielding:
        decide(s, literal)
    else:
        choose(s, literal, 0, NONE)


@routine
def _settle(s: Engine, clash: int) -> int:
    order = order_of(s, s.choices.broken) if clash == CHOICE else clash
    if order >= 0:
        return _settle_order(s, order)
    if clash == CROWD:
        list_ways_out(s)
    else:
        list_ways(s, s.choices.broken)
    first, second = _nearest_ways_out(s)
    if second == NONE and clash == CROWD:
        blame_crowd(s)
    elif second == NONE:
        s.choices.failures[s.choices.broken] += 1
    return _take_a_way_out(s, first, second)


@routine
def _settle_order(s: Engine, order: int) -> int:
    """For a rule with two ways, which are the literals of one decision."""
    for literal in range(2 * order, 2 * order + 2):
        if is_out_of_bounds(s, literal ^ 1):
            # A fact is of level 0, but joins the network only once the times break it.
            choose(s, literal, 0, NONE)
            return HELD
    for literal in range(2 * order, 2 * order + 2):
        if _is_kept(s, literal):
            _keep(s, literal)
            return HELD
    one, other = _off_guide(s, 2 * order), _off_guide(s, 2 * order + 1)
    if min(one, other) < FAR:
        decide(s, 2 * order + (other < one))
        return HELD
    nearer = 2 * order + (shortfall(s, 2 * order + 1) < shortfall(s, 2 * order))
    return _try_cheaper(s, nearer, nearer ^ 1)


@routine
def _try_cheaper(s: Engine, first: int, second: int) -> int:
    """Decide on the literal that costs less, and on the first if they cost the same."""
    before, cutoff = s.value, s.cutoff
    by_chance = draw(s, 100) < s.branching.noise
    decide(s, second if by_chance and draw(s, 2) else first)
    status = propagate(s)
    if status != HELD or s.value == before or by_chance:
        return status
    s.cutoff = s.value
    backtrack(s, s.trail.level - 1)
    decide(s, second)
    status = propagate(s)
    s.cutoff = cutoff
    if status == COSTLY and s.value < cutoff:
        backtrack(s, s.trail.level - 1)
        decide(s, first)
        return propagate(s)
    return status


@routine
def _nearest_ways_out(s: Engine) -> tuple[int, int]:
    """The two that rank first, or NONE. Those already denied make up the nogood."""
    first = second = NONE
    first_rank = second_rank = UNLIMITED
    s.clauses.nogood_size, after_times = 0, False
    for k in range(s.literals.way_out_count):
        literal = s.literals.ways_out[k]
        after_times |= not is_setting(s, literal)
        if s.literals.holds[literal ^ 1]:
            add_to_nogood(s, literal ^ 1)
            continue
        rank = _rank_of_way(s, literal, after_times)
        if rank < first_rank:
            second, second_rank = first, first_rank
            first, first_rank = literal, rank
        elif rank < second_rank:
            second, second_rank = literal, rank
    return first, second


@routine
def _rank_of_way(s: Engine, literal: int, after_times: bool) -> int:
    """What is kept comes first. Then whether to give up is decided, so that nothing yields to what does.

    The guide's ways follow. A setting that a rule lists after a way on times is there to fall back on.
    """
    if _is_kept(s, literal):
        return KEPT_GIVEN_UP if is_give_up(s, literal) else KEPT
    if is_give_up(s, literal):
        return GIVE_UP
    off_guide = _off_guide(s, literal)
    if off_guide < FAR:
        return GUIDED + off_guide * FAR + max(0, shortfall(s, literal))
    return shortfall(s, literal) + (FAR if after_times and is_setting(s, literal) else 0)


@routine
def _take_a_way_out(s: Engine, first: int, second: int) -> int:
    if first == NONE:
        return BROKEN
    if _is_kept(s, first) and (second != NONE or not s.part.yielding):
        _keep(s, first)
    elif second == NONE:
        add_to_nogood(s, first ^ 1)
        s.clauses.nogood[0], s.clauses.nogood[s.clauses.nogood_size - 1] = first ^ 1, s.clauses.nogood[0]
        put_latest_second(s)
        choose(s, first, s.trail.level, store(s))
    elif is_give_up(s, first):
        decide(s, first if s.branching.giving_up else first ^ 1)
    elif _off_guide(s, first) < FAR:
        decide(s, first)
    else:
        return _try_cheaper(s, first, second)
    return HELD
