"""XCSP3's notations for integers, domains, tuples and expressions."""

import itertools
import re

import numpy as np

from solver.finite.errors import InvalidProblem
from solver.finite.expression import whole
from solver.finite.formula import OPERATORS, Tree
from solver.finite.problem import Domain, as_domain, check_size
from solver.finite.relations import STAR, Values

MOST_DEPTH = 250
INTEGER = re.compile(r"[+-]?[0-9]{1,30}")
ENTRY = r"\s*+(?:[+-]?[0-9]{1,15}|\*)\s*+"
PAIRS = re.compile(rf"\s*+(?:\({ENTRY},{ENTRY}\)\s*+)*+")
TOKEN = re.compile(r"[(),]|[^\s(),]+")


def quoted(text: str) -> str:
    text = " ".join(text[:400].split())
    return repr(text if len(text) <= 60 else text[:59] + "…")


def integer(text: str) -> int:
    if not INTEGER.fullmatch(text):
        raise InvalidProblem(f"{quoted(text)} is not an integer.")
    return whole(int(text))


def interval(text: str) -> range:
    low, dots, high = text.partition("..")
    values = range(integer(low), integer(high if dots else low) + 1)
    if not values:
        raise InvalidProblem(f"The interval {quoted(text)} runs backwards.")
    return values


def domain(text: str) -> Domain:
    """Values and intervals, such as `1 3 5..9`."""
    runs = [interval(token) for token in text.split()]
    check_size(sum(map(len, runs)))
    return as_domain(runs[0] if len(runs) == 1 else (value for run in runs for value in run))


def repeated(tokens: list[str]) -> list[str]:
    """A list of values with each `VxN` written out as N times V."""
    runs = [(value, integer(times) if x else 1) for value, x, times in (t.partition("x") for t in tokens)]
    check_size(sum(abs(times) for _, times in runs))
    return [value for value, times in runs for _ in range(times)]


def pairs(text: str) -> Values:
    """Tuples such as `(0,1)(2,*)`."""
    if (good := PAIRS.match(text)) and good.end() < len(text):
        raise InvalidProblem(f"A table must hold pairs of integers or *, not {quoted(text[good.end() :])}.")
    numbers = "".join(text.split())[1:-1].replace(")(", ",").replace("*", str(STAR))
    return np.fromstring(numbers, np.int64, sep=",").reshape(-1, 2)


def term(text: str) -> Tree:
    """An integer, a name, or an expression such as `ne(add(x,1),%0)`."""
    if "(" not in text:
        return _leaf(text.strip())
    tokens = TOKEN.findall(text)[::-1]
    if max(itertools.accumulate((token == ")") - (token == "(") for token in tokens)) > MOST_DEPTH:
        raise InvalidProblem(f"An expression is nested too deeply: the limit is {MOST_DEPTH} levels.")
    try:
        tree = _parse(tokens)
    except IndexError:
        raise InvalidProblem(f"The expression {quoted(text)} ends too soon.") from None
    if tokens:
        raise InvalidProblem(f"The expression {quoted(text)} goes on after its end.")
    return tree


def _leaf(token: str) -> Tree:
    return integer(token) if token[:1] in "+-0123456789" else token


def _parse(tokens: list[str], wants_set: bool = False) -> Tree:
    name = tokens.pop()
    if name in "(),":
        raise InvalidProblem(f"An expression has {name!r} where an operand should be.")
    if wants_set != (name == "set" and tokens[-1:] == ["("]):
        raise InvalidProblem("set(...) is supported as the second operand of in and notin, and only there.")
    if tokens[-1:] != ["("]:
        return _leaf(name)
    if name not in OPERATORS:
        raise InvalidProblem(f"The operator {quoted(name)} is not supported.")
    operands: list[Tree] = []
    separator = tokens.pop()
    if tokens[-1] == ")":
        separator = tokens.pop()
    while separator != ")":
        operands.append(_parse(tokens, name in ("in", "notin") and len(operands) == 1))
        if (separator := tokens.pop()) not in ",)":
            raise InvalidProblem(f"An expression has {quoted(separator)} where a comma should be.")
    if not OPERATORS[name].least <= len(operands) <= OPERATORS[name].most:
        raise InvalidProblem(f"The operator {name} cannot take {len(operands)} operands.")
    return (name, *operands)
