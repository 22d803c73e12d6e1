"""Expressions as plain trees, with XCSP3's operators.

A tree is an integer, a variable's name, or a tuple of an operator and its operands.
"""

import itertools
import math
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from solver.finite.errors import InvalidProblem

Tree = int | str | tuple[Any, ...]

# Trees are worked out in floating point, where NaN stands for undefined and integers below this are exact.
EXACT = 2**53


class Operator(NamedTuple):
    least: int  # operands
    most: float
    apply: Callable[..., Any]


def _exact(values: Any) -> Any:
    if (np.abs(values) >= EXACT).any():
        raise InvalidProblem("An expression reaches 2**53 in size, which is more than is supported.")
    return values


def _arithmetic(step: Callable[..., Any], most: float = math.inf) -> Operator:
    def apply(*operands: Any) -> Any:
        return reduce(lambda a, b: _exact(step(a, b)), (np.asarray(operand, float) for operand in operands))

    return Operator(2, most, apply)


def _comparison(compare: Callable[..., Any], most: float = 2, pairs: Any = itertools.pairwise) -> Operator:
    return Operator(2, most, lambda *sides: reduce(np.logical_and, (compare(*two) for two in pairs(sides))))


def _logic(step: Callable[..., Any], most: float = math.inf) -> Operator:
    return Operator(1 if most > 2 else 2, most, lambda *operands: reduce(step, map(truth, operands)))


def truth(values: Any) -> Any:
    values = np.asarray(values)
    return values if values.dtype == bool else _differ(values, 0)


def _differ(a: Any, b: Any) -> Any:
    return np.less(a, b) | np.greater(a, b)  # Unlike `!=`, false where either is undefined.


def _power(base: Any, exponent: Any) -> Any:
    undefined = np.isnan(base + exponent) | ((base == 0) & (exponent < 0))
    power = np.power(base, exponent)
    return np.where(undefined, np.nan, np.where(exponent < 0, np.trunc(power), np.rint(power)))


def _member(value: Any, members: tuple[Any, ...]) -> Any:
    found = np.isin(value, [member for member in members if isinstance(member, int)])
    return reduce(np.logical_or, (value == m for m in members if not isinstance(m, int)), found)


OPERATORS = {
    "neg": Operator(1, 1, lambda a: -np.asarray(a, float)),
    "abs": Operator(1, 1, np.abs),
    "sqr": Operator(1, 1, lambda a: _exact(np.square(a, dtype=float))),
    "add": _arithmetic(np.add),
    "sub": _arithmetic(np.subtract, 2),
    "mul": _arithmetic(np.multiply),
    "div": _arithmetic(lambda a, b: (a - np.fmod(a, b)) / b, 2),  # Towards zero.
    "mod": _arithmetic(np.fmod, 2),
    "pow": _arithmetic(_power, 2),
    "dist": _arithmetic(lambda a, b: np.abs(a - b), 2),
    "min": _arithmetic(np.minimum)._replace(least=1),
    "max": _arithmetic(np.maximum)._replace(least=1),
    "lt": _comparison(np.less),
    "le": _comparison(np.less_equal),
    "ge": _comparison(np.greater_equal),
    "gt": _comparison(np.greater),
    "eq": _comparison(np.equal, math.inf),
    "ne": _comparison(_differ, math.inf, lambda sides: itertools.combinations(sides, 2)),
    "set": Operator(0, math.inf, lambda *members: members),
    "in": Operator(2, 2, _member),
    "notin": Operator(2, 2, lambda value, members: ~(_member(value, members) | np.isnan(value))),
    "not": Operator(1, 1, lambda a: ~truth(a)),
    "and": _logic(np.logical_and),
    "or": _logic(np.logical_or),
    "xor": _logic(np.logical_xor),
    "imp": _logic(np.less_equal, 2),
    "iff": _comparison(lambda a, b: truth(a) == truth(b), math.inf),
    "if": Operator(3, 3, lambda test, then, otherwise: np.where(truth(test), then, otherwise)),
}
_BLIND_TO_A_COMMON_SHIFT = {"lt", "le", "ge", "gt", "eq", "ne", "dist"}


def evaluate(tree: Tree, values: dict[str, Any]) -> Any:
    if isinstance(tree, tuple):
        return OPERATORS[tree[0]].apply(*(evaluate(operand, values) for operand in tree[1:]))
    return values[tree] if isinstance(tree, str) else tree


def substitute(tree: Tree, replace: Callable[[str], Tree]) -> Tree:
    if isinstance(tree, tuple):
        return (tree[0], *[substitute(operand, replace) for operand in tree[1:]])
    return replace(tree) if isinstance(tree, str) else tree


def drift(tree: Tree) -> int | None:
    """How much a tree's value rises when every variable rises by 1, if that is a constant."""
    if not isinstance(tree, tuple):
        return int(isinstance(tree, str))
    operator, *operands = tree
    drifts = [rise for operand in operands if (rise := drift(operand)) is not None]
    if len(drifts) < len(operands):
        return None
    if not any(drifts):
        return 0
    if operator in ("add", "sub", "neg"):
        return sum(drifts) if operator == "add" else sum(drifts[:-1]) - drifts[-1]
    if len(set(drifts)) > 1:
        return None
    return 0 if operator in _BLIND_TO_A_COMMON_SHIFT else drifts[0] if operator in ("min", "max") else None
