"""The interval at which the fixed trains repeat, so that a pattern of the planned ones can keep in step."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from statistics import median_low

from railway.model.trains import Path

FEWEST, LEAST_SHARE = 4, 0.25  # For a service to count: its trains, and their share of the largest one's.
ALIKE = 0.03  # Of an interval. Most of a service's gaps must be so near it.


def rhythm(fixed: Iterable[Path]) -> int:
    """In seconds: the longest interval of a regular service, or 0."""
    starts = defaultdict(list)
    for path in fixed:
        starts[path.type, path.route.places[0], path.route.places[-1]].append(path.departures[0])
    fewest = max(FEWEST, LEAST_SHARE * max(map(len, starts.values()), default=0))
    return max((_interval(times) for times in starts.values() if len(times) >= fewest), default=0)


def _interval(times: list[int]) -> int:
    gaps = [later - earlier for earlier, later in pairwise(sorted(times))]
    usual = median_low(gaps)
    return usual if 2 * sum(abs(gap - usual) <= ALIKE * usual for gap in gaps) > len(gaps) else 0
