"""Compiling or loading every kernel ahead of time, so that no time limit pays for it."""

from collections.abc import Callable
from typing import Any, get_type_hints

import numba
from numba.core import event

from solver.temporal import blocks, bls, domains, filtering, schtrains
from solver.temporal.engine import branching, building, network, reopening
from solver.temporal.guide import paths

_MODULES = (blocks, domains, filtering, building, network, branching, schtrains, reopening, paths, bls)


class _FirstCompile(event.Listener):  # type: ignore[misc]
    def __init__(self, tell: Callable[[], None] | None) -> None:
        self.tell = tell

    def on_start(self, _: Any) -> None:
        tell, self.tell = self.tell, None
        if tell:
            tell()

    def on_end(self, _: Any) -> None:
        """Only the start is of interest."""


def load_kernels(on_compile: Callable[[], None] | None = None) -> None:
    with event.install_listener("numba:compile", _FirstCompile(on_compile)):
        for module in _MODULES:
            for function in vars(module).values():
                if getattr(function, "targetoptions", {}).get("nogil"):
                    function.compile(_signature(function.py_func))


def _signature(function: Callable[..., Any]) -> tuple[Any, ...]:
    hints = [hint for name, hint in get_type_hints(function).items() if name != "return"]
    return tuple(numba.int64 if hint is int else hint._numba_type_ for hint in hints)
