"""A binary CSP on integers, with any number of constraints on a pair of variables."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from solver.finite.errors import InvalidProblem
from solver.finite.expression import Expression, whole
from solver.finite.formula import Tree, substitute
from solver.finite.relations import STAR, Diagonal, Formula, Predicate, Relation, Table, Values

Domain = range | tuple[int, ...]  # Ascending, and a range exactly when it has no holes.
Pairs = Iterable[tuple[int | None, int | None]]

MOST_VALUES = 10_000_000


class Constraint(NamedTuple):
    i: int
    j: int
    relation: Relation


class Problem:
    """Variables and constraints. `variable`, `add`, `allow`, `forbid` and `require` build it."""

    def __init__(self) -> None:
        self.index: dict[str, int] = {}
        self.domains: list[Domain] = []  # Each distinct one once.
        self.domain_of: list[int] = []
        self.binary: list[Constraint] = []
        self.unary: list[tuple[int, Relation]] = []
        self.contradicted = False  # By a constraint on no variable.
        self._domain_index: dict[Domain, int] = {}
        self._formulas: dict[Tree, Formula] = {}

    def variable(self, name: str, values: Iterable[int]) -> Expression:
        self.declare([name], as_domain(values))
        return Expression(name)

    def add(self, *constraints: Expression) -> None:
        """Require formulas on one or two variables, such as `(x + 5 <= y) | (y + 3 <= x)`."""
        for constraint in constraints:
            if not isinstance(constraint, Expression):
                raise InvalidProblem(f"{constraint!r} is not a formula on variables, such as x < y.")
            self.post(constraint.tree)

    def allow(self, x: Expression, y: Expression, pairs: Pairs) -> None:
        """Allow only these pairs. `None` stands for any value."""
        self.relate(x.tree, y.tree, Table(_table(pairs), allowed=True))

    def forbid(self, x: Expression, y: Expression, pairs: Pairs) -> None:
        self.relate(x.tree, y.tree, Table(_table(pairs), allowed=False))

    def require(self, x: Expression, y: Expression, holds: Callable[[int, int], object]) -> None:
        """Allow the pairs for which a function is true. It is called on every pair, before a run."""
        self.relate(x.tree, y.tree, Predicate(holds))

    def declare(self, names: Iterable[str], domain: Domain) -> None:
        number = self._domain_index.setdefault(domain, len(self.domains))
        if number == len(self.domains):
            self.domains.append(domain)
        for name in names:
            if not isinstance(name, str):
                raise InvalidProblem(f"A variable's name must be text, not {name!r}.")
            if name in self.index:
                raise InvalidProblem(f"There are two variables named {name!r}.")
            self.index[name] = len(self.domain_of)
            self.domain_of.append(number)

    def post(self, tree: Tree) -> None:
        scope: dict[str, str] = {}
        pattern = substitute(tree, lambda name: scope.setdefault(name, str(len(scope))))
        if len(scope) > 2:
            raise not_binary(list(scope))
        formula = self._formulas.get(pattern) or self._formulas.setdefault(pattern, Formula(pattern))
        match [self._find(name) for name in scope]:
            case [i, j]:
                self.binary.append(Constraint(i, j, formula))
            case [i]:
                self.unary.append((i, formula))
            case _:
                self.contradicted |= not formula.grid(ANYTHING, ANYTHING).all()

    def relate(self, x: Tree, y: Tree, relation: Relation) -> None:
        i, j = self._find(x), self._find(y)
        if i == j:
            self.unary.append((i, Diagonal(relation)))
        else:
            self.binary.append(Constraint(i, j, relation))

    def domain(self, variable: int) -> Domain:
        return self.domains[self.domain_of[variable]]

    def _find(self, name: Tree) -> int:
        if not isinstance(name, str) or name not in self.index:
            raise InvalidProblem(f"{name!r} is not a variable of this problem.")
        return self.index[name]


ANYTHING = np.zeros(1, np.int64)  # For a side of a grid that the relation does not read.


def not_binary(scope: list[Tree]) -> InvalidProblem:
    shown = ", ".join(map(str, scope[:4])) + (", …" if len(scope) > 4 else "")
    return InvalidProblem(f"A constraint on {len(scope)} variables ({shown}) is not supported: two at most.")


def as_domain(values: Iterable[int]) -> Domain:
    if isinstance(values, range):
        check_size(len(range(whole(values.start), whole(values.stop), values.step)))
        if values.step == 1:
            return values
    listed = sorted(set(map(whole, values)))
    check_size(len(listed))
    if listed and listed[-1] - listed[0] == len(listed) - 1:
        return range(listed[0], listed[-1] + 1)
    return tuple(listed)


def check_size(values: int) -> None:
    if values > MOST_VALUES:
        raise InvalidProblem(f"A domain of {values:,} values is too large: the most is {MOST_VALUES:,}.")


def as_array(values: Domain) -> Values:
    if isinstance(values, range):
        return np.arange(values.start, values.stop, values.step)
    return np.array(values, np.int64)


def _table(pairs: Pairs) -> Values:
    rows = [[STAR if value is None else whole(value) for value in pair] for pair in pairs]
    if any(len(row) != 2 for row in rows):
        raise InvalidProblem("Each row of a table must be a pair of values.")
    return np.array(rows, np.int64).reshape(-1, 2)
