"""Blocks, groups and slides: the ways in which XCSP3 repeats and gathers constraints."""

from collections import Counter
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

from solver.finite.errors import InvalidProblem
from solver.finite.formula import Tree
from solver.finite.xcsp import syntax
from solver.finite.xcsp.document import text_of
from solver.finite.xcsp.templates import Templates, check_hard, parameters
from solver.finite.xcsp.variables import MOST_VARIABLES, Variables


def post_all(constraints: Element, variables: Variables) -> None:
    templates, seen = Templates(variables), Counter[str]()
    for element in _outside_blocks(constraints):
        seen[element.tag] += 1
        try:
            template, uses = _uses(element, variables)
            post = templates.read(template)
            for arguments in uses:
                post(arguments)
        except InvalidProblem as error:
            name = element.get("id")
            where = f" id={syntax.quoted(name)}>" if name else f"> number {seen[element.tag]}"
            raise InvalidProblem(f"In <{element.tag}{where}: {error}") from None


def _outside_blocks(parent: Element) -> Iterator[Element]:
    check_hard(parent)
    for element in parent:
        yield from _outside_blocks(element) if element.tag == "block" else [element]


def _uses(element: Element, variables: Variables) -> tuple[Element, Iterable[list[Tree]]]:
    """The constraint that an element states, and the arguments for each time that it does."""
    check_hard(element)
    if element.tag == "group":
        if not len(element) or any(child.tag != "args" for child in element[1:]):
            raise InvalidProblem("It needs one constraint, and then only <args>.")
        return element[0], (variables.terms(text_of(args)) for args in element[1:])
    if element.tag == "slide":
        if len(element) < 2 or any(child.tag != "list" for child in element[:-1]):
            raise InvalidProblem("It needs one <list> or more, and then one constraint.")
        return element[-1], _windows(element, variables)
    return element, [[]]


def _windows(slide: Element, variables: Variables) -> Iterator[list[Tree]]:
    """Step along every list at once, until the first runs out or, if circular, comes round."""
    *lists, template = slide
    terms = [variables.terms(text_of(each)) for each in lists]
    offsets = [syntax.integer(each.get("offset", "1")) for each in lists]
    collects = [syntax.integer(each.get("collect", "1")) for each in lists]
    if len(lists) == 1:
        collects = [parameters(template) or collects[0]]
    if min(*offsets, *collects) < 1 or not all(terms) or max(collects) > MOST_VARIABLES:
        raise InvalidProblem("Its lists must not be empty, and offset and collect must be at least 1.")
    overhang = 0 if slide.get("circular") in ("true", "1") else collects[0] - 1
    for step in range(len(range(0, len(terms[0]) - overhang, offsets[0]))):
        yield [
            listed[(step * offset + k) % len(listed)]
            for listed, offset, collect in zip(terms, offsets, collects, strict=True)
            for k in range(collect)
        ]
