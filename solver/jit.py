"""Compiling kernels, and where their machine code is kept."""

import atexit
import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from solver.cache import KernelCache, warn_unkept
from solver.linking import RoutineCompiler

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls: on first use, without the GIL, and cached on disk."""
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True)(function)
    # Numba reads the folder as a cache is made, so other users of Numba keep their own.
    previous = numba.config.CACHE_DIR
    try:
        numba.config.CACHE_DIR = str(folder := cache_folder(function.__module__.split(".")[1]))
        compiled._cache = KernelCache(function, folder)
    except (OSError, RuntimeError):  # Numba raises the second when it finds no folder to write in.
        warn_unkept("no folder can be written to")
    finally:
        numba.config.CACHE_DIR = previous
    return cast(Function, compiled)


def routine(function: Function, is_inlined: bool = False) -> Function:
    """Compile a function that only kernels call. It may not allocate, and so counts no references."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy", "_nrt": False}
    compiled = numba.njit(pipeline_class=RoutineCompiler, forceinline=is_inlined, **options)(function)
    # Left alone, Numba compiles a routine again for each constant that it is called with.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: resolve(tuple(map(numba.types.unliteral, args)), kws)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A routine of an inner loop, which LLVM would find too large to copy into its callers."""
    return routine(function, is_inlined=True)


@cache
def cache_folder(package: str) -> Path:
    """A folder named after a subpackage's sources, since Numba misses a change in a callee's file."""
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    here = Path(__file__).parent
    for source in sorted([*here.glob("*.py"), *(here / package).rglob("*.py")]):
        digest.update(source.read_bytes())
    return cache_root() / f"{package}-{digest.hexdigest()[:16]}"


@cache
def cache_root() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    root = Path(os.environ.get("SURCO_CACHE_DIR") or Path(home, "surco"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        # Cached code is executed, so a shared folder with a guessable name will not do.
        root = Path(tempfile.mkdtemp(prefix="surco-"))
        atexit.register(shutil.rmtree, root, ignore_errors=True)
    return root
