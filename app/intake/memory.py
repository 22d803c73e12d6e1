"""How much memory a run will take, estimated before it starts."""

from railway import Limits
from railway.errors import Fault, InvalidInput
from railway.hosting import Size, most_size, size
from railway.request import Request

# A long improvement can take over twice as much: `benchmarks/service_memory.py` measures the peaks.
BASE_BYTES = 250 * 2**20
BYTES_A_CALL = 700
BYTES_A_PAIR_LEG = 150
BYTES_A_PAIR_LEG_WITH_CHOICES = 450

LARGE_BYTES = BASE_BYTES + 150 * 2**20


def size_of(request: Request, limits: Limits) -> Size:
    """Counted only where the bound, which costs nothing, does not show it to be small."""
    bound = most_size(request)
    return bound if memory_needed(bound) <= LARGE_BYTES else size(request, limits)


def memory_needed(size: Size) -> int:
    each_pair = BYTES_A_PAIR_LEG_WITH_CHOICES if size.has_choices else BYTES_A_PAIR_LEG
    return BASE_BYTES + BYTES_A_CALL * size.calls + each_pair * size.pair_legs


def refuse_past(needed: int, allowed: int | None) -> None:
    if allowed is not None and needed > allowed:
        message = (
            f"solving this would take about {needed / 2**20:,.0f} MiB of memory, and a run may have "
            f"{allowed / 2**20:,.0f} (SURCO_MAX_MEMORY_BYTES); narrow the windows, allowed_delay or "
            "max_total_wait, or split the day"
        )
        raise InvalidInput([Fault("/train_sets", message)])
