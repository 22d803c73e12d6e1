"""What a run tells its caller on the way."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from railway.result import Result

Stage = Literal["compile", "filter", "search", "improve", "explain"]


@dataclass(frozen=True, kw_only=True)
class Progress:
    """Sent as each stage begins, and for each better timetable or bound."""

    stage: Stage
    seconds: float
    objective: int | None = None
    bound: int | None = None
    # Builds and checks the best timetable so far, which is too slow to do for every one.
    best: Callable[[], Result] | None = None
