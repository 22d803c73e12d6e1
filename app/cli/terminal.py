"""Exit statuses, and text that is safe to print."""

import re
import sys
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
