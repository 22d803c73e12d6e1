"""The changes worth trying against some causes, and the search for the smallest that work."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence, Set
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from railway.explain.remedies import BUILDING, REMEDIES, Remedy
from railway.explain.trial import sets_of
from railway.explain.variant import Changes, size
from railway.explain.verdicts import Scope, Verdicts
from railway.plan import Plan
from railway.requirements import Requirement, requirements

Works = Callable[[Changes], bool]


class Move(NamedTuple):
    """A remedy for one target, or by the same amount for several."""

    remedy: Remedy
    targets: tuple[int, ...]

    def added(self, changes: Changes, rung: int) -> Changes:
        amount = self.remedy.amounts[rung]
        return changes | {
            (self.remedy, at): max(amount, changes.get((self.remedy, at), 0)) for at in self.targets
        }


def moves(plan: Plan, causes: Set[Requirement]) -> Iterator[Move]:
    """Each remedy for each cause that it fits, then for all the causes' sets, and then everywhere."""
    sets = sets_of(plan, *causes)
    asked = requirements(plan)
    for remedy in REMEDIES:
        targets = sorted({at for rule, at in causes if rule in remedy.rules})
        yield from (Move(remedy, (at,)) for at in targets)
        if targets and remedy.together:
            everywhere = tuple(at for rule, at in asked if rule in remedy.rules)
            nearby = () if remedy.family == BUILDING else tuple(at for at in everywhere if at in sets)
            yield from (
                Move(remedy, group) for group in dict.fromkeys((nearby, everywhere)) if len(group) > 1
            )


def smallest(
    verdicts: Verdicts, changes: Changes, among: list[Move], scopes: Sequence[Scope], most: float = math.inf
) -> Iterator[Changes]:
    """For each family, `changes` with a move that works. Amounts treble, and the smallest is tried next."""

    def entry(n: int, rung: int) -> tuple[float, int, int]:
        # Several targets count as little more than one: it is one idea, and trimming may drop some.
        remedy, targets = among[n]
        return (
            size(verdicts.plan, {(remedy, targets[0]): remedy.amounts[rung]}) * min(len(targets), 1.25),
            n,
            rung,
        )

    def highest(n: int) -> int:
        return bisect_right(range(len(among[n].remedy.amounts)), most, key=lambda rung: entry(n, rung)[0]) - 1

    queue = [entry(n, 0) for n in range(len(among))]
    heapify(queue)
    done = set()
    while queue and queue[0][0] <= most and not verdicts.budget.spent():
        _, n, rung = heappop(queue)
        remedy, more = among[n].remedy, among[n].added(changes, rung)
        if remedy.family in done:
            continue
        if more != changes and verdicts.works(more, *scopes):
            done.add(remedy.family)
            yield more
        elif rung < (top := highest(n)):
            heappush(queue, entry(n, bisect_left(remedy.amounts, 3 * remedy.amounts[rung], hi=top)))


def trimmed(plan: Plan, changes: Changes, works: Works) -> Changes:
    """Without what is not needed, and with the least amount of the rest."""
    # A change to many targets shrinks first, or a few of them would be left to bear all of its excess.
    changes = _shrunk(changes, works, least_targets=2)
    largest_first = sorted(changes, key=lambda change: -size(plan, {change: changes[change]}))
    return _shrunk(_without(changes, largest_first, works), works, least_targets=1)


def _shrunk(changes: Changes, works: Works, least_targets: int) -> Changes:
    """Like changes shrink together, so that two directions keep one frequency."""
    alike: dict[tuple[Remedy, int], list[int]] = {}
    for (remedy, at), amount in changes.items():
        alike.setdefault((remedy, amount), []).append(at)
    for (remedy, amount), targets in alike.items():
        if len(targets) >= least_targets:
            rest = {key: value for key, value in changes.items() if key[0] != remedy or key[1] not in targets}
            changes = _least(rest, Move(remedy, tuple(targets)), remedy.amounts.index(amount), works)
    return changes


def _without(changes: Changes, doubtful: list[tuple[Remedy, int]], works: Works) -> Changes:
    fewer = {change: amount for change, amount in changes.items() if change not in doubtful}
    if fewer and works(fewer):
        return fewer
    if (half := len(doubtful) // 2) == 0:
        return changes
    return _without(_without(changes, doubtful[:half], works), doubtful[half:], works)


def _least(rest: Changes, move: Move, working: int, works: Works) -> Changes:
    failing = -1
    while working - failing > 1:
        middle = (failing + working) // 2
        if works(move.added(rest, middle)):
            working = middle
        else:
            failing = middle
    if move.remedy.steady:
        return move.added(rest, working)
    # Less may work where more does not, and a closure may go the other way.
    ways = [way for way in REMEDIES if not way.steady and way.family == move.remedy.family]
    lesser = (Move(way, move.targets).added(rest, rung) for rung in range(working) for way in ways)
    return next(filter(works, lesser), move.added(rest, working))
