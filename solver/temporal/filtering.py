"""2-C3OPL on interval domains: the thesis's fixpoint, at a cost that no domain's width changes."""

from dataclasses import dataclass

import numpy as np

from solver.budget import Budget
from solver.jit import kernel, routine
from solver.temporal.arrays import CRAMPED, DONE, FAILED, NONE, PAUSED, SLICE
from solver.temporal.blocks import Blocks, build_blocks
from solver.temporal.domains import Domains, bounds, initial_domains, make_room, narrow, size, supporter
from solver.temporal.problem import ZERO, Ints, Problem


@dataclass(frozen=True)
class Filtered:
    """A problem made 2-consistent, or shown to have no solution."""

    problem: Problem
    blocks: Blocks
    domains: Domains
    consistent: bool

    @property
    def bounds(self) -> tuple[Ints, Ints]:
        return bounds(self.domains)

    @property
    def pruned(self) -> int:
        return int((self.problem.upper - self.problem.lower + 1).sum()) - size(self.domains)

    def intervals(self, v: int) -> list[tuple[int, int]]:
        d = self.domains
        return [(int(d.low[k]), int(d.high[k])) for k in range(d.start[v], d.end[v])]

    def rows_at_fault(self) -> Ints:
        """The spans and gaps, numbered in that order, that led to the wipe-out."""
        b, d = self.blocks, self.domains
        d.visited[:] = d.blamed[:] = 0
        _trace_back(d, b)
        rows = np.repeat(d.blamed, np.diff(b.first_row[: b.count + 1])) > 0
        return b.order[rows].astype(np.int64)


def two_c3opl(problem: Problem, budget: Budget) -> Filtered:
    blocks = build_blocks(problem, budget)
    domains = initial_domains(problem, blocks)
    while True:
        budget.check()
        domains.pause_at = domains.work + SLICE
        status = _propagate_slice(domains, blocks)
        if status == CRAMPED:
            make_room(domains)
        elif status != PAUSED:
            return Filtered(problem, blocks, domains, status == DONE)


@kernel
def _propagate_slice(d: Domains, b: Blocks) -> int:
    return propagate(d, b)


@routine
def propagate(d: Domains, b: Blocks) -> int:
    """Revise queued blocks, each in the directions that its flag asks for, until nothing changes."""
    while d.left + d.queued > 0:
        if d.left == 0:
            d.this_pass, d.next_pass, d.left, d.queued = d.next_pass, d.this_pass, d.queued, 0
        block = d.queue[d.this_pass + d.left - 1]
        if d.work >= d.pause_at:
            return PAUSED
        for arc in range(2 * block, 2 * block + 2):
            bit = 1 + (arc & 1)
            if d.direction[block] & bit:
                status = _revise(d, b, arc)
                if status != DONE:
                    return status
                d.direction[block] -= bit
        d.left -= 1
        if d.raises > b.variables and _is_creeping(d, b):
            return FAILED
    return DONE


@routine
def _revise(d: Domains, b: Blocks, arc: int) -> int:
    """Keep the target's values that lie in the source's domain plus the arc's set."""
    source, target = supporter(b, arc), supporter(b, arc ^ 1)
    count = _load_set(d, b, arc, source, target)
    most = d.end[target] - d.start[target] + count * (d.end[source] - d.start[source])
    if d.pooled + most > d.pool_room or d.trailed == d.trail_room:
        return CRAMPED
    end = _write_supported(d, source, target, count)
    d.work += 10 + end - d.pooled
    if _is_same(d, target, end):
        return DONE
    if end > d.pooled and d.low[d.pooled] > d.low[d.start[target]]:
        pushed = d.low[d.pooled] == d.low[d.start[source]] + d.set_low[0]
        d.raised_by[target] = arc if pushed else NONE
        d.raises += 1
    narrow(d, target, end, arc)
    return DONE if end > d.start[target] else FAILED


@routine
def _load_set(d: Domains, b: Blocks, arc: int, source: int, target: int) -> int:
    """The values of `x[target] - x[source]` that the block allows and the bounds leave possible."""
    first, end = b.first[arc >> 1], b.first[(arc >> 1) + 1]
    least = d.low[d.start[target]] - d.high[d.end[source] - 1]
    most = d.high[d.end[target] - 1] - d.low[d.start[source]]
    count = 0
    for k in range(first, end):
        mirrored = first + end - 1 - k
        low, high = (b.low[k], b.high[k]) if arc & 1 else (-b.high[mirrored], -b.low[mirrored])
        if high >= least and low <= most:
            d.set_low[count], d.set_high[count], d.last[count] = low, high, d.start[source]
            count += 1
    d.work += end - first
    return count


@routine
def _write_supported(d: Domains, source: int, target: int, count: int) -> int:
    """Write the supported runs of the target's values at the top of the pool, and return their end."""
    end, first = d.pooled, 0
    for k in range(d.start[target], d.end[target]):
        value = d.low[k]
        while value <= d.high[k]:
            while first < count and d.high[d.end[source] - 1] + d.set_high[first] < value:
                first += 1
            if first == count:
                return end
            low, high = _next_run(d, source, value, first, count)
            if low > d.high[k]:
                break
            if end == d.pooled or d.high[end - 1] + 1 < low:
                d.low[end] = low
                end += 1
            d.high[end - 1] = min(high, d.high[k])
            value = high + 1
    return end


@routine
def _next_run(d: Domains, source: int, value: int, first: int, count: int) -> tuple[int, int]:
    """The first run from `value` on that one interval of the source supports. `Last` only moves up."""
    run_low, run_high = 1 << 40, 0
    for k in range(first, count):
        if d.low[d.start[source]] + d.set_low[k] > run_low:
            break
        while d.high[d.last[k]] + d.set_high[k] < value:
            d.last[k] += 1
        low, high = max(value, d.low[d.last[k]] + d.set_low[k]), d.high[d.last[k]] + d.set_high[k]
        if low < run_low or (low == run_low and high > run_high):
            run_low, run_high = low, high
        d.work += 2
    return run_low, run_high


@routine
def _is_same(d: Domains, v: int, end: int) -> bool:
    shift = d.start[v] - d.pooled
    if end + shift != d.end[v]:
        return False
    k = d.pooled
    while k < end and d.low[k] == d.low[k + shift] and d.high[k] == d.high[k + shift]:
        k += 1
    return k == end


@routine
def _is_creeping(d: Domains, b: Blocks) -> bool:
    """Whether least values push each other round a cycle, which would end only in a wipe-out."""
    d.raises = 0
    for v in range(b.variables):
        d.visited[v] = NONE
    for start in range(b.variables):
        v = start
        while d.visited[v] == NONE and d.raised_by[v] != NONE:
            d.visited[v] = start
            v = supporter(b, d.raised_by[v])
        if d.visited[v] == start:
            d.culprit = v
            return True
    return False


@kernel
def _trace_back(d: Domains, b: Blocks) -> None:
    """Mark the blocks whose prunings led to the culprit's, from the last to the first."""
    d.visited[d.culprit] = 1
    for k in range(d.trailed - 1, -1, -1):
        if d.visited[d.trail_variable[k]]:
            d.blamed[d.trail_arc[k] >> 1] = 1
            source = supporter(b, d.trail_arc[k])
            d.visited[source] = source != ZERO
