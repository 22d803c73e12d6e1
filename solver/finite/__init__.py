"""Any binary CSP, value by value: the thesis's filters and searches."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from solver.finite.errors import InvalidProblem
from solver.finite.registry import FILTERS, SEARCHES

if TYPE_CHECKING:
    from solver.finite.expression import Expression
    from solver.finite.problem import Problem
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

_MODULES = {
    "Expression": "expression",
    "Filtered": "results",
    "Problem": "problem",
    "Result": "results",
    "Statistics": "results",
    "narrow": "solving",
    "read_xcsp": "xcsp",
    "solve": "solving",
}


def __getattr__(name: str) -> Any:
    """Import the rest on first use, so that reading the registry loads neither NumPy nor Numba."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
