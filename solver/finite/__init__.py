"""Any binary CSP, value by value: the thesis's filters and searches."""

from solver.finite.errors import InvalidProblem
from solver.finite.expression import Expression
from solver.finite.problem import Problem
from solver.finite.registry import FILTERS, SEARCHES
from solver.finite.results import Filtered, Result, Statistics
from solver.finite.solving import narrow, solve
from solver.finite.xcsp import read_xcsp

__all__ = [
    "FILTERS",
    "SEARCHES",
    "Expression",
    "Filtered",
    "InvalidProblem",
    "Problem",
    "Result",
    "Statistics",
    "narrow",
    "read_xcsp",
    "solve",
]
