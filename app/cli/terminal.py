"""Exit statuses, Ctrl-C, and text that is safe to print."""

import re
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


class Exit(IntEnum):
    DONE = 0
    INFEASIBLE = 1  # Also: unsatisfiable, or conflicts found.
    BAD_INPUT = 2
    UNKNOWN = 3
    FAILED = 4
    INTERRUPTED = 130


def printable(text: str) -> str:
    """Spell out control characters, so that a name in a file cannot drive the terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def complain(message: str, kind: str = "error") -> None:
    print(f"{kind}: {printable(message)}", file=sys.stderr)


@contextmanager
def interruptible() -> Iterator[threading.Event]:
    """The first Ctrl-C asks the search to stop; a second one does not wait for it."""
    interrupted = threading.Event()

    def ask_to_stop(*_signal: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    previous = signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, previous)
