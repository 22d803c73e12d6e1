"""The constraints that are read. Each becomes a function that posts it for a list of arguments."""

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any
from xml.etree.ElementTree import Element

from solver.finite.errors import InvalidProblem
from solver.finite.formula import Tree, substitute
from solver.finite.problem import not_binary
from solver.finite.relations import Table
from solver.finite.xcsp import syntax
from solver.finite.xcsp.document import children, text_of, unsupported
from solver.finite.xcsp.variables import Variables

Template = Callable[[list[Tree]], None]

MOST_CONSTRAINTS = 5_000_000
SOFTENING = ("reifiedBy", "hreifiedFrom", "hreifiedTo", "violationCost", "defaultCost", "violationMeasure")


def parameters(element: Element) -> int:
    """How many arguments a template names, as `%0`, `%1` and so on."""
    return max(map(int, re.findall(r"%([0-9]{1,9})", " ".join(element.itertext()))), default=-1) + 1


def check_hard(element: Element) -> None:
    for attribute in (*SOFTENING, "type"):
        if element.get(attribute, "hard") != "hard":
            raise InvalidProblem(f"Soft and reified constraints ({attribute}) are not supported.")


class Templates:
    def __init__(self, variables: Variables) -> None:
        self.variables, self.problem = variables, variables.problem
        self._tables: dict[tuple[str, str], Table] = {}

    def read(self, element: Element) -> Template:
        check_hard(element)
        readers = {
            "intension": self._intension,
            "extension": self._extension,
            "allDifferent": self._all_different,
            "allEqual": self._all_equal,
            "ordered": self._ordered,
            "instantiation": self._instantiation,
        }
        if element.tag not in readers:
            raise InvalidProblem(
                f"{unsupported(element)} The supported constraints are {', '.join(readers)}."
            )
        return readers[element.tag](element)

    def _intension(self, element: Element) -> Template:
        tree = syntax.term(text_of(children(element, "function").get("function", element)))
        return lambda arguments: self.problem.post(_filled(tree, arguments))

    def _extension(self, element: Element) -> Template:
        parts = children(element, "list", "supports", "conflicts")
        if len(parts) != 2 or "list" not in parts:
            raise InvalidProblem("It needs a <list>, and either <supports> or <conflicts>.")
        kind = "supports" if "supports" in parts else "conflicts"
        scope, text = self._list(element, parts["list"]), text_of(parts[kind])

        def post(arguments: list[Tree]) -> None:
            match scope(arguments):
                case [x, y]:
                    if (kind, text) not in self._tables:
                        self._tables[kind, text] = Table(syntax.pairs(text), kind == "supports")
                    self.problem.relate(x, y, self._tables[kind, text])
                case [x]:
                    values = syntax.domain(re.sub(r"[()]", " ", text))
                    self.problem.post(("in" if kind == "supports" else "notin", x, ("set", *values)))
                case others:
                    raise not_binary(others)

        return post

    def _all_different(self, element: Element) -> Template:
        parts = children(element, "list", "matrix", "except")
        excepted = ("set", *syntax.domain(text_of(parts["except"]))) if "except" in parts else None
        listed = self._list(element, parts.get("list", element))

        def post(arguments: list[Tree]) -> None:
            rows = self.variables.rows(text_of(parts["matrix"])) if "matrix" in parts else []
            if len({len(row) for row in rows}) > 1:
                raise InvalidProblem("The rows of its <matrix> differ in length.")
            for terms in [listed(arguments), *rows, *zip(*rows, strict=True)]:
                if len(self.problem.binary) + len(terms) * (len(terms) - 1) // 2 > MOST_CONSTRAINTS:
                    raise InvalidProblem(f"It makes more than {MOST_CONSTRAINTS:,} constraints, the limit.")
                for x, y in itertools.combinations(terms, 2):
                    differ = ("ne", x, y)
                    self.problem.post(("or", differ, ("in", x, excepted)) if excepted else differ)

        return post

    def _all_equal(self, element: Element) -> Template:
        listed = self._list(element, children(element, "list").get("list", element))
        return lambda arguments: self._post(("eq", *pair) for pair in itertools.pairwise(listed(arguments)))

    def _ordered(self, element: Element) -> Template:
        parts = children(element, "list", "lengths", "operator")
        operator = text_of(parts["operator"]).strip() if "operator" in parts else ""
        if operator not in ("lt", "le", "ge", "gt") or "list" not in parts:
            raise InvalidProblem("It needs a <list>, and an <operator> that is lt, le, ge or gt.")
        listed = self._list(element, parts["list"])
        lengths = self._list(element, parts["lengths"]) if "lengths" in parts else None

        def post(arguments: list[Tree]) -> None:
            steps = list(itertools.pairwise(listed(arguments)))
            gaps = lengths(arguments) if lengths else [0] * len(steps)
            self._post((operator, ("add", x, gap), y) for (x, y), gap in _matched(steps, gaps))

        return post

    def _instantiation(self, element: Element) -> Template:
        parts = children(element, "list", "values")
        if len(parts) != 2:
            raise InvalidProblem("It needs a <list> and its <values>.")
        listed, values = self._list(element, parts["list"]), self._list(element, parts["values"])
        return lambda arguments: self._post(
            ("eq", x, value) for x, value in _matched(listed(arguments), values(arguments)) if value != "*"
        )

    def _list(self, template: Element, element: Element) -> Callable[[list[Tree]], list[Tree]]:
        """A list's terms for some arguments, of which `%...` stands for all that no number names."""
        terms = self.variables.terms(text_of(element))
        named = parameters(template) if "%..." in terms else 0
        return lambda arguments: [
            each
            for term in terms
            for each in (arguments[named:] if term == "%..." else [_filled(term, arguments)])
        ]

    def _post(self, trees: Iterable[Tree]) -> None:
        for tree in trees:
            self.problem.post(tree)


def _filled(tree: Tree, arguments: list[Tree]) -> Tree:
    def argument(name: str) -> Tree:
        if not name.startswith("%"):
            return name
        if not name[1:10].isdecimal() or len(name) > 10 or int(name[1:]) >= len(arguments):
            raise InvalidProblem(f"No argument is given for {syntax.quoted(name)}.")
        return arguments[int(name[1:])]

    return substitute(tree, argument)


def _matched(items: list[Any], values: Sequence[Tree]) -> Iterable[tuple[Any, Tree]]:
    if len(items) != len(values):
        raise InvalidProblem(f"It has {len(values)} values where its list calls for {len(items)}.")
    return zip(items, values, strict=True)
