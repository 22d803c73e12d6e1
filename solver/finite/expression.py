"""Writing constraints with Python's operators."""

import operator
from collections.abc import Callable
from typing import NoReturn, SupportsIndex

from solver.finite.errors import InvalidProblem
from solver.finite.formula import EXACT, Tree


def whole(value: SupportsIndex) -> int:
    """A value or a constant as an `int`, within the range that is worked out exactly."""
    try:
        number = operator.index(value)
    except TypeError:
        raise InvalidProblem(f"{value!r} is not an integer.") from None
    if abs(number) >= EXACT:
        raise InvalidProblem("An integer reaches 2**53 in size, which is more than is supported.")
    return int(number)


def _tree(operand: "Expression | int") -> Tree:
    return operand.tree if isinstance(operand, Expression) else whole(operand)


def _binary(name: str, reflected: bool = False) -> Callable[["Expression", "Expression | int"], "Expression"]:
    def build(self: "Expression", other: "Expression | int") -> "Expression":
        if name in ("and", "or") and isinstance(self.tree, tuple) and self.tree[0] == name:
            return Expression((*self.tree, _tree(other)))  # A long chain stays one level deep.
        return Expression((name, _tree(other), self.tree) if reflected else (name, self.tree, _tree(other)))

    return build


class Expression:
    """A variable, or a formula built from variables with `+ - *`, `abs`, comparisons and `& | ~`."""

    __slots__ = ("tree",)
    __array_ufunc__ = None  # So that a numpy integer on the left leaves the operator to us.

    def __init__(self, tree: Tree) -> None:
        self.tree = tree

    __add__, __radd__ = _binary("add"), _binary("add", reflected=True)
    __sub__, __rsub__ = _binary("sub"), _binary("sub", reflected=True)
    __mul__, __rmul__ = _binary("mul"), _binary("mul", reflected=True)
    __lt__, __le__, __gt__, __ge__ = _binary("lt"), _binary("le"), _binary("gt"), _binary("ge")
    __eq__, __ne__ = _binary("eq"), _binary("ne")  # type: ignore[assignment]
    __and__, __or__ = _binary("and"), _binary("or")

    def __neg__(self) -> "Expression":
        return Expression(("neg", self.tree))

    def __abs__(self) -> "Expression":
        return Expression(("abs", self.tree))

    def __invert__(self) -> "Expression":
        return Expression(("not", self.tree))

    def __bool__(self) -> NoReturn:
        raise InvalidProblem(
            "A constraint is not true or false yet. Write (a < b) & (b < c), not a < b < c, "
            "and use & | ~ for and, or, not."
        )

    def __repr__(self) -> str:
        return f"Expression({self.tree!r})"
