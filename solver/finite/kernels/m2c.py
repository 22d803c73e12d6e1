"""M2C: search that maintains 2-consistency, with dom/wdeg and restarts."""

from solver.finite.kernels.domains import assign, bit_of, going, has, next_value, prune, restore, split_bit
from solver.finite.kernels.network import CARRY, GOING, NONE, SOLVED, WIPED, Network
from solver.finite.kernels.queues import fill_queue
from solver.finite.kernels.words import announce, propagate_variables
from solver.jit import kernel, routine

FIRST_RUN = 50  # Failures before the first restart.
GROWTH = 1.2


@kernel
def m2c(s: Network) -> None:
    _start(s)
    run, failures = float(FIRST_RUN), 0
    while going(s) or (s.outcome == WIPED and s.depth > 0):
        if s.outcome == WIPED:
            _refute(s)
            failures += 1
        elif failures > run and not s.counting and s.nogoods_length + s.branch_length < s.nogoods_room:
            _restart(s)
            run, failures = run * GROWTH, 0
        else:
            _set_aside_fixed(s)
            v = _choose(s)
            if v == NONE:
                _record(s)
            else:
                _decide(s, v)


@routine
def _start(s: Network) -> None:
    s.free = s.fewest_free = s.variables
    for arc in range(s.arcs):
        s.weight[arc >> 1] = 1
        s.degree[s.variable[arc]] += 1
    fill_queue(s, s.variables, 1)
    _propagate(s)


@routine
def _propagate(s: Network) -> None:
    while True:
        arc = propagate_variables(s)
        if arc != NONE:
            s.weight[arc >> 1] += 1
            s.degree[s.variable[arc]] += 1
            s.degree[s.variable[arc ^ 1]] += 1
        start = 0
        while start < s.nogoods_length and s.outcome == GOING:
            _enforce(s, start + 1, start + 1 + s.nogoods[start])
            start += 1 + s.nogoods[start]
        if s.queue_length == 0:
            return


@routine
def _enforce(s: Network, start: int, end: int) -> None:
    """An abandoned branch says that each refutation on it holds under the decisions before it."""
    undecided = NONE
    for k in range(start, end):
        step = s.nogoods[k]
        v, a = split_bit(s, step if step >= 0 else ~step)
        if step >= 0:
            if not has(s, v, a) or (s.size[v] > 1 and undecided != NONE):
                return
            if s.size[v] > 1:
                undecided = step
        elif has(s, v, a) and (undecided == NONE or s.size[v] == 1):
            _exclude(s, ~step if undecided == NONE else undecided)
            return


@routine
def _exclude(s: Network, bit: int) -> None:
    v, a = split_bit(s, bit)
    prune(s, v, a)
    announce(s, v, a)


@routine
def _set_aside_fixed(s: Network) -> None:
    """Move variables with one value left out of the free ones, and remember the run's fullest assignment."""
    for position in range(s.free - 1, -1, -1):
        v = s.order[position]
        if s.size[v] == 1:
            s.free -= 1
            s.order[position], s.order[s.free] = s.order[s.free], v
            _share_weights(s, v, -1)
    if s.free < s.fewest_free:
        s.fewest_free = s.free
        for position in range(s.free, s.variables):
            s.value[s.order[position]] = next_value(s, s.order[position], NONE)


@routine
def _choose(s: Network) -> int:
    """The least domain over weighted degree.

    A variable with no free neighbour needs no choice: each of its values agrees with everything.
    """
    best, size, degree, combinations = NONE, 1, 0, 1
    for position in range(s.free):
        v = s.order[position]
        if s.degree[v] * size > degree * s.size[v]:
            best, size, degree = v, s.size[v], s.degree[v]
        elif s.counting and best == NONE:
            if combinations >= CARRY // s.size[v]:
                best = v  # Too many to count at one stroke.
            else:
                combinations *= s.size[v]
    return best


@routine
def _share_weights(s: Network, v: int, sign: int) -> None:
    for k in range(s.first_watcher[v], s.first_watcher[v + 1]):
        s.degree[s.variable[s.watcher[k]]] += sign * s.weight[s.watcher[k] >> 1]


@routine
def _decide(s: Network, v: int) -> None:
    a = s.value[v] if has(s, v, s.value[v]) else next_value(s, v, NONE)
    s.nodes += 1
    s.depth += 1
    s.mark[s.depth], s.free_mark[s.depth] = s.trail_length, s.free
    s.branch[s.branch_length] = bit_of(s, v, a)
    s.branch_length += 1
    assign(s, v, a)
    announce(s, v, NONE)
    _propagate(s)


@routine
def _undo_decision(s: Network) -> None:
    restore(s)
    while s.free < s.free_mark[s.depth]:
        _share_weights(s, s.order[s.free], 1)
        s.free += 1
    s.depth -= 1


@routine
def _refute(s: Network) -> None:
    """Take back the latest decision, and rule its value out."""
    _undo_decision(s)
    while s.branch[s.branch_length - 1] < 0:
        s.branch_length -= 1
    decision = s.branch[s.branch_length - 1]
    s.branch[s.branch_length - 1] = ~decision
    if s.depth == 0:
        s.branch_length = 0  # It is gone for good, so no nogood need say so.
    _exclude(s, decision)
    _propagate(s)


@routine
def _restart(s: Network) -> None:
    """Go back to the root, keeping the branch so that nothing refuted on it is searched again."""
    s.nogoods[s.nogoods_length] = s.branch_length
    for k in range(s.branch_length):
        s.nogoods[s.nogoods_length + 1 + k] = s.branch[k]
    s.nogoods_length += 1 + s.branch_length
    s.branch_length, s.fewest_free = 0, s.variables
    while s.depth > 0:
        _undo_decision(s)
    _propagate(s)


@routine
def _record(s: Network) -> None:
    """Every combination of the values left is a solution."""
    if s.solutions == 0 and s.solutions_carry == 0:
        for v in range(s.variables):
            s.solution[v] = next_value(s, v, NONE)
    combinations = 1
    for position in range(s.free if s.counting else 0):
        combinations *= s.size[s.order[position]]
    s.solutions_carry += (s.solutions + combinations) // CARRY
    s.solutions = (s.solutions + combinations) % CARRY
    s.outcome = WIPED if s.counting else SOLVED
