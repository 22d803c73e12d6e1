"""Compiling or loading every kernel ahead of time, so that no time limit pays for it."""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from types import ModuleType
from typing import Any, get_type_hints

import numba
from numba.core import event

from solver.jit import cache_root
from solver.temporal import blocks, bls, domains, filtering, schtrains
from solver.temporal.engine import branching, building, network, reopening
from solver.temporal.guide import paths
from solver.temporal.routing import labels

MODULES = (network, branching, schtrains, reopening, labels, bls)
APART = (paths, blocks, domains, filtering, building)  # Half of the compiling. They share few routines.


class _FirstCompile(event.Listener):  # type: ignore[misc]
    """It says so, and has `APART` compiled into the cache by a second process, as Numba uses one core."""

    def __init__(self, tell: Callable[[], None] | None) -> None:
        self.tell, self.has_begun, self.may_share = tell, False, (os.cpu_count() or 1) > 1
        self.helper: subprocess.Popen[bytes] | None = None

    def on_start(self, _: Any) -> None:
        if not self.has_begun:
            self.has_begun, self.helper = True, _start_helper() if self.may_share else None
            if self.tell:
                self.tell()

    def on_end(self, _: Any) -> None:
        """Only the start is of interest."""

    def stop_sharing(self, is_waiting: bool) -> None:
        self.may_share = False
        if self.helper:
            with self.helper:
                if not is_waiting:
                    self.helper.kill()


def load_kernels(on_compile: Callable[[], None] | None = None) -> None:
    first = _FirstCompile(on_compile)
    with event.install_listener("numba:compile", first):
        try:
            _load(MODULES)
            first.stop_sharing(is_waiting=True)
        finally:
            first.stop_sharing(is_waiting=False)
        _load(APART)  # If the helper has failed, they are compiled here.


def _start_helper() -> "subprocess.Popen[bytes] | None":
    settings = {"SURCO_CACHE_DIR": str(cache_root()), "PYTHONPATH": os.pathsep.join(sys.path)}
    command, quiet = [sys.executable, "-P", "-m", __name__], subprocess.DEVNULL
    with suppress(OSError):
        return subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, env=os.environ | settings)
    return None


def _load(modules: tuple[ModuleType, ...]) -> None:
    for function in (value for module in modules for value in vars(module).values()):
        if getattr(function, "targetoptions", {}).get("nogil"):
            function.compile(_signature(function.py_func))


def _signature(function: Callable[..., Any]) -> tuple[Any, ...]:
    hints = [hint for name, hint in get_type_hints(function).items() if name != "return"]
    return tuple(numba.int64 if hint is int else hint._numba_type_ for hint in hints)


if __name__ == "__main__":
    _load(APART)
