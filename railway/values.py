"""Times, durations and lists, as they are read and written."""

import re
from collections.abc import Sequence
from functools import lru_cache

HORIZON = 168 * 3600 - 1  # 167:59:59

_TIME = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_DURATION = re.compile(r"(?:PT)?(?:(\d{1,9})H)?(?:(\d{1,9})M(?:IN)?)?(?:(\d{1,9})S)?", re.ASCII)


def parse_time(value: object) -> int:
    """Seconds from the service day's midnight."""
    match = _TIME.fullmatch(value.strip()) if isinstance(value, str) else None
    if not match:
        raise ValueError('write a time as "HH:MM" or "HH:MM:SS"')
    seconds = _seconds(match)
    if seconds > HORIZON:
        raise ValueError("hours run up to 167")
    return seconds


def parse_duration(value: object) -> int:
    if isinstance(value, int) and not isinstance(value, bool):
        return value
    match = _DURATION.fullmatch(value.upper().replace(" ", "")) if isinstance(value, str) else None
    if not match or not any(match.groups()):
        raise ValueError('write a duration as whole seconds, or with units: "90s", "5m", "1h30m"')
    return _seconds(match)


def _seconds(match: re.Match[str]) -> int:
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return hours * 3600 + minutes * 60 + seconds


@lru_cache(maxsize=2**15)  # A result spells out thousands of times, many of them alike.
def clock(seconds: int) -> str:
    """`HH:MM:SS`, with hours past 24 after midnight."""
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def spoken(seconds: int) -> str:
    """A duration as a planner says it: `13 min 20 s`."""
    parts = ((seconds // 3600, "h"), (seconds // 60 % 60, "min"), (seconds % 60, "s"))
    return " ".join(f"{amount} {unit}" for amount, unit in parts if amount) or "0 s"


def short_clock(seconds: int) -> str:
    """A time for a sentence: `06:05`, with seconds only where there are some."""
    return clock(seconds).removesuffix(":00")


def listed(names: Sequence[str], most: int = 6) -> str:
    """Names for a sentence: `A, B and C`, with a count in place of the end of a long list."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
