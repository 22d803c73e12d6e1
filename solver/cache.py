"""Numba's cache of machine code, made to outlast a damaged file and a full disk.

Numba trusts what it reads, so a file that was cut short raises, and a changed byte is executed.
"""

import hashlib
import io
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys

_DIGEST_BYTES = hashlib.sha256().digest_size


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Each file ends with its digest, which pickle does not read. One that fails it is as good as absent."""

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[io.BytesIO]:
        content = io.BytesIO()
        yield content
        with super()._open_for_write(path) as file:
            file.write(content.getvalue() + hashlib.sha256(content.getvalue()).digest())

    def _load_index(self) -> Any:
        return super()._load_index() if _is_sound(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _is_sound(self._data_path(name)) else None


def _is_sound(path: str) -> bool:
    try:
        content = Path(path).read_bytes()
    except OSError:
        return False
    return hashlib.sha256(content[:-_DIGEST_BYTES]).digest() == content[-_DIGEST_BYTES:]


class KernelCache(FunctionCache):  # type: ignore[misc]
    """`folder` is named after the sources' text, so neither their place nor their age is looked at."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        super().__init__(function)
        name = f"{function.__module__.rpartition('.')[0]}.{self._impl.filename_base}"
        self._cache_file = _CheckedFiles(str(folder), name, source_stamp=None)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import all that it can compile, but cached code needs only its runtime."""
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError as error:
            warn_unkept(error.strerror)


@cache
def warn_unkept(reason: str | None) -> None:
    message = "Compiled kernels cannot be kept in SURCO_CACHE_DIR, so each start compiles them again: %s."
    logging.getLogger(__name__).warning(message, reason)
