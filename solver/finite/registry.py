"""Every filter and search by name. Reading it compiles nothing."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from types import MappingProxyType
from typing import Literal, TypeVar

from solver.finite.errors import InvalidProblem


class Edges(Enum):
    """What an algorithm takes as one edge of the constraint graph."""

    CONSTRAINTS = auto()
    BLOCKS = auto()  # All of a pair's constraints, checked one after another.
    MERGED = auto()  # A block's intersection, worked out beforehand.


@dataclass(frozen=True)
class Algorithm:
    name: str
    kernel: str  # A module of `kernels` and its function.
    edges: Edges
    tables: tuple[str, ...] = ()  # What it keeps besides the domains, as `tables.py` sizes them.


@dataclass(frozen=True)
class Filter(Algorithm):
    normalized_only: bool = False

    @property
    def level(self) -> Literal["arc consistency", "2-consistency"]:
        return "arc consistency" if self.edges is Edges.CONSTRAINTS else "2-consistency"


@dataclass(frozen=True)
class Search(Algorithm):
    complete: bool = True


Named = TypeVar("Named", bound=Algorithm)


def _by_name(*algorithms: Named) -> Mapping[str, Named]:
    return MappingProxyType({algorithm.name: algorithm for algorithm in algorithms})


_COUNTERS = ("counter", "supported", "removed")
_LISTS = ("head", "link", "removed")

FILTERS = _by_name(
    Filter("ac3", "arcs.ac3", Edges.CONSTRAINTS),
    Filter("ac3-op", "arcs.ac3_op", Edges.CONSTRAINTS, ("bound",), normalized_only=True),
    Filter("ac3-nn", "arcs.ac3_nn", Edges.CONSTRAINTS),
    Filter("ac2001/3.1", "arcs.ac2001", Edges.CONSTRAINTS, ("last",)),
    Filter("ac2001-op", "arcs.ac2001_op", Edges.CONSTRAINTS, ("last", "bound"), normalized_only=True),
    Filter("ac4", "counters.ac4", Edges.CONSTRAINTS, _COUNTERS),
    Filter("ac4-op", "counters.ac4_op", Edges.CONSTRAINTS, _COUNTERS, normalized_only=True),
    Filter("ac4-opnn", "counters.ac4_opnn", Edges.CONSTRAINTS, _COUNTERS),
    Filter("ac6", "lists.ac6", Edges.CONSTRAINTS, _LISTS),
    Filter("ac7", "lists.ac7", Edges.CONSTRAINTS, (*_LISTS, "last")),
    Filter("2-c3", "arcs.ac3", Edges.BLOCKS),
    Filter("2-c3op", "blocks.two_c3op", Edges.BLOCKS),
    Filter("2-c3opl", "blocks.two_c3opl", Edges.BLOCKS, ("last",)),
    Filter("2-c4", "counters.ac4_opnn", Edges.BLOCKS, _COUNTERS),
    Filter("2-c6", "lists.ac6", Edges.BLOCKS, _LISTS),
    Filter("ac3nh", "arcs.ac3nh", Edges.BLOCKS, ("tuples",)),
    Filter("2-c3bit", "words.two_c3bit", Edges.MERGED, ("conflicts",)),
)
SEARCHES = _by_name(
    Search("m2c", "m2c.m2c", Edges.MERGED, ("conflicts", "trail", "nogoods")),
    Search("bt", "classic.bt", Edges.CONSTRAINTS),
    Search("fc", "classic.fc", Edges.CONSTRAINTS, ("trail",)),
    Search("rfla", "classic.rfla", Edges.CONSTRAINTS, ("trail",)),
    Search("bls", "bls.bls", Edges.BLOCKS, ("last",), complete=False),
)

_SHORT = {"ac2001": "ac2001/3.1"}
FILTER_NAMES = (*FILTERS, *_SHORT)  # Every spelling that `find` takes for a filter.


def find(name: str, among: Mapping[str, Named]) -> Named:
    """The filter or search of that name, in either case."""
    key = _SHORT.get(name.lower(), name.lower())
    if key in among:
        return among[key]
    kind = "filter" if among is FILTERS else "search"
    hint = "".join(f" Did you mean {near}?" for near in difflib.get_close_matches(key, among, n=1))
    raise InvalidProblem(f"There is no {kind} named {name!r}.{hint} Choose from {', '.join(among)}.")
