"""Any binary CSP, value by value: the thesis's filters and searches."""

from solver.finite.registry import FILTERS, SEARCHES

__all__ = ["FILTERS", "SEARCHES"]
