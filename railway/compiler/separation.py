"""The rules that keep trains apart, and out of closed track. Each forbids a range of differences."""

from collections.abc import Iterator, Sequence

import numpy as np

from railway.compiler.model import DROPPED, Model
from railway.compiler.pairs import Uses, keep_apart, overlaps
from railway.compiler.schedule import Schedule, Times, ints
from railway.requirements import reception_stations
from solver.temporal.problem import ZERO, Ints


def _passages(s: Schedule, runs: Sequence[range]) -> tuple[Ints, Ints, Times, Times]:
    """For each train over each run of sections within a leg: the run, the train, its entry and its exit."""
    low, high = ints(run.start for run in runs), ints(run.stop for run in runs)
    run, train = np.nonzero((s.low_end <= low[:, None]) & (high[:, None] <= s.high_end))
    down, low, high = s.down[train], low[run], high[run]
    return (
        run,
        train,
        s.departure.at(train, np.where(down, low, high)),
        s.arrival.at(train, np.where(down, high, low)),
    )


def _kept(m: Model, rule: str, runs: Sequence[range]) -> tuple[list[range], Ints]:
    tagged = [(run, tag) for run in runs if (tag := m.tag(rule, run.start)) != DROPPED]
    return [run for run, _ in tagged], ints(tag for _, tag in tagged)


def crossing(m: Model) -> None:
    stretches, tags = _kept(m, "crossing", m.plan.layout.stretches)
    stretch, train, enters, leaves = _passages(m.schedule, stretches)
    clear = leaves.offset + m.schedule.expedition[train]
    keep_apart(
        m, Uses(stretch, train, enters.variable, enters.offset[None], clear[None], tags[stretch]), True
    )


def reception(m: Model) -> None:
    s = m.schedule
    places, tags = _kept(m, "reception", [range(p, p) for p in reception_stations(m.plan.layout)])
    at = ints(place.start for place in places)[:, None]
    station, train = np.nonzero((s.low_end <= at) & (at <= s.high_end) & (at != s.origin))
    variable, offset = s.arrival.at(train, at[station, 0])
    keep_apart(
        m,
        Uses(station, train, variable, offset[None], (offset + s.reception[train])[None], tags[station]),
        True,
    )


def headway(m: Model) -> None:
    layout = m.plan.layout
    for length in sorted({len(leg) for leg in layout.legs}):
        legs, tags = _kept(m, "headway", [leg for leg in layout.legs if len(leg) == length])
        if legs:
            keep_apart(m, _following(m, legs, tags), False)


def _following(m: Model, legs: list[range], tags: Ints) -> Uses:
    """What a follower waits for, to enter and to leave each section of legs that are equally long."""
    s, layout = m.schedule, m.plan.layout
    leg, train, start, _ = _passages(s, legs)
    down, steps = s.down[train], np.arange(len(legs[0]))[:, None]
    section = ints(run.start for run in legs)[leg] + np.where(down, steps, steps[::-1])
    enters, leaves = s.departure.offset[train, section + ~down], s.arrival.offset[train, section + down]
    # Standing at a halt at a section's end is not leaving it; standing in the station is.
    clears = np.concatenate((enters[1:], leaves[-1:]))
    margin = ints(layout.headways)[section]
    may_enter, may_leave = enters + margin, leaves + margin
    blocked = np.array([item.absolute_block for item in layout.sections])[section]
    np.maximum(may_enter, clears + s.expedition[train], out=may_enter, where=blocked)
    np.maximum(may_leave[:-1], clears[:-1] + m.plan.rules.clearance, out=may_leave[:-1])
    needs, frees = np.concatenate((enters, leaves)), np.concatenate((may_enter, may_leave))
    return Uses(leg, train, start.variable, needs, frees, tags[leg])


def closure(m: Model) -> None:
    s = m.schedule
    for index, item in enumerate(m.plan.request.closures):
        if item.at is not None:
            continue
        m.budget.check()
        _, _, (v, enters), (_, leaves) = _passages(s, m.plan.closed_parts(item))
        first, last = item.start - leaves + 1, item.end - enters - 1
        binds = (v != ZERO) & (np.maximum(first, s.earliest[v]) <= np.minimum(last, s.latest[v]))
        m.forbid(ZERO, v[binds], first[binds], last[binds], m.tag("closure", index))


def pairs_by_leg(s: Schedule) -> Iterator[int]:
    """For each leg, the pairs of trains whose time windows on it overlap."""
    margin = max(max(s.plan.layout.headways), s.reception.max(), s.expedition.max(), s.plan.rules.clearance)
    for run in s.plan.layout.legs:
        leg, train, enters, leaves = _passages(s, [run])
        uses = Uses(leg, train, enters.variable, enters.offset[None], leaves.offset[None] + margin, leg)
        found = (overlaps(s, uses, opposing) for opposing in (False, True))
        yield sum(int((end - start).sum()) for _, start, end in found)
