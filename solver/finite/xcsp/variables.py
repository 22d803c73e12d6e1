"""Variables, arrays, and the compact lists that name their cells."""

import itertools
import math
import re
from functools import cache
from xml.etree.ElementTree import Element

from solver.finite.errors import InvalidProblem
from solver.finite.formula import Tree
from solver.finite.problem import Domain, Problem
from solver.finite.xcsp import syntax
from solver.finite.xcsp.document import text_of, unsupported

MOST_VARIABLES = 1_000_000
CELLS = re.compile(r"([^\[\]()]+)((?:\[[^\[\]]*\])+)")


class Variables:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.arrays: dict[str, list[int]] = {}  # The size in each dimension.
        self._domain = cache(_values)

    def declare(self, element: Element) -> None:
        if element.tag not in ("var", "array"):
            raise unsupported(element)
        name = element.get("id", "")
        try:
            if not re.fullmatch(r"[^\W\d]\w*", name):
                raise InvalidProblem("An id is a letter, then letters, digits and underscores.")
            if element.get("type", "integer") != "integer":
                raise InvalidProblem(f"Variables of type {element.get('type')!r} are not supported.")
            if element.tag == "array":
                self._declare_array(name, element)
            elif len(element):
                raise unsupported(element[0])
            else:
                self.problem.declare([name], self._domain(text_of(element)))
        except InvalidProblem as error:
            raise InvalidProblem(f"In <{element.tag} id={syntax.quoted(name)}>: {error}") from None

    def _declare_array(self, name: str, element: Element) -> None:
        size = "".join(element.get("size", "").split())
        if not re.fullmatch(r"(\[[1-9][0-9]*\])+", size):
            raise InvalidProblem(f"The size must be like [4] or [2][3], not {syntax.quoted(size)}.")
        if name in self.arrays:
            raise InvalidProblem("Another array has this id.")
        if element.get("startIndex", "0") != "0":
            raise InvalidProblem("A startIndex other than 0 is not supported.")
        sizes = self.arrays[name] = [syntax.integer(length) for length in size[1:-1].split("][")]
        if len(self.problem.index) + math.prod(sizes) > MOST_VARIABLES:
            raise InvalidProblem(f"There are more than {MOST_VARIABLES:,} variables, which is the limit.")
        cells = _names(name, [range(length) for length in sizes])
        domains, others = self._cell_domains(element, set(cells))
        for domain, run in itertools.groupby(cells, lambda cell: domains.get(cell, others)):
            if domain is not None:  # A cell that is given no domain is no variable.
                self.problem.declare(run, domain)

    def _cell_domains(self, array: Element, cells: set[str]) -> tuple[dict[str, Domain], Domain | None]:
        """The domains given to particular cells, and the one for all the others."""
        domains: dict[str, Domain] = {}
        others = None if len(array) else self._domain(text_of(array))
        for child in array:
            if child.tag != "domain":
                raise unsupported(child)
            for token in child.get("for", "").split():
                if token == "others":
                    others = self._domain(text_of(child))
                    continue
                for cell in self._cells(token):
                    if cell in domains or cell not in cells:
                        raise InvalidProblem(f"{cell} is given two domains, or is not in this array.")
                    domains[cell] = self._domain(text_of(child))
        return domains, others

    def terms(self, text: str) -> list[Tree]:
        """A list of variables, integers and expressions, with `x[]` and `x[2..5]` written out."""
        terms: list[Tree] = []
        for token in text.split():
            if token in self.problem.index:
                terms.append(token)
            elif token.endswith("]"):
                cells = self._cells(token)
                terms += cells if len(cells) == 1 else filter(self.problem.index.__contains__, cells)
            elif token[0] in "+-0123456789":
                terms += map(syntax.integer, syntax.repeated([token]))
            else:
                terms.append(syntax.term(token))
        return terms

    def rows(self, text: str) -> list[list[Tree]]:
        """A matrix, written as `(a,b)(c,d)` or as two dimensions of an array."""
        if text.lstrip().startswith("("):
            return [self.terms(row.replace(",", " ")) for row in re.findall(r"\(([^()]*)\)", text)]
        name, ranges = self._ranges(text.strip())
        wide = [len(indices) for indices in ranges if len(indices) > 1]
        if len(wide) > 2:
            raise InvalidProblem(f"{syntax.quoted(text)} has more than two dimensions.")
        cells, width = _names(name, ranges), wide[-1] if wide else 1
        return [list(cells[start : start + width]) for start in range(0, len(cells), width)]

    def _cells(self, token: str) -> list[str]:
        return _names(*self._ranges(token))

    def _ranges(self, token: str) -> tuple[str, list[range]]:
        match = CELLS.fullmatch(token)
        if not match or match[1] not in self.arrays:
            raise InvalidProblem(f"{syntax.quoted(token)} is not part of a declared array.")
        sizes, parts = self.arrays[match[1]], match[2][1:-1].split("][")
        if len(parts) != len(sizes):
            raise InvalidProblem(
                f"{syntax.quoted(token)} needs an index for each of {len(sizes)} dimensions."
            )
        ranges = [syntax.interval(p) if p else range(size) for p, size in zip(parts, sizes, strict=True)]
        if not all(0 <= r.start < r.stop <= size for r, size in zip(ranges, sizes, strict=True)):
            raise InvalidProblem(f"{syntax.quoted(token)} is outside its array.")
        return match[1], ranges


def _values(text: str) -> Domain:
    if not text.strip():
        raise InvalidProblem("Its domain lists no values.")
    return syntax.domain(text)


def _names(array: str, ranges: list[range]) -> list[str]:
    return [array + "".join(cell) for cell in itertools.product(*([f"[{k}]" for k in r] for r in ranges))]
