"""The thesis's Q: of arcs or blocks for coarse-grained filters, and of values for fine-grained ones."""

from solver.finite.kernels.domains import bit_of, going, split_bit
from solver.finite.kernels.network import Network
from solver.jit import routine


@routine
def place(s: Network, position: int) -> int:
    """Where the ring keeps the entry that is so far from its front."""
    index = s.queue_start + position
    return index if index < s.queue_room else index - s.queue_room


@routine
def fill_queue(s: Network, entries: int, flags: int) -> None:
    s.queue_start, s.queue_length = 0, entries
    for entry in range(entries):
        s.queue[entry], s.queued[entry] = entry, flags


@routine
def enqueue(s: Network, entry: int, flags: int) -> None:
    """Add an entry at the back or, if it is waiting already, add to its flags."""
    if not s.queued[entry]:
        s.queue[place(s, s.queue_length)] = entry
        s.queue_length += 1
        s.propagations += 1
    s.queued[entry] |= flags


@routine
def push_front(s: Network, entry: int) -> None:
    if not s.queued[entry]:
        s.queue_start = place(s, s.queue_room - 1)
        s.queue[s.queue_start], s.queued[entry] = entry, 1
        s.queue_length += 1
        s.propagations += 1


@routine
def waiting(s: Network) -> bool:
    """Whether there is an entry to work on. When the run has ended, the queue is emptied."""
    while s.queue_length > 0 and not going(s):
        dequeue(s)
    return s.queue_length > 0


@routine
def dequeue(s: Network) -> int:
    entry = s.queue[s.queue_start]
    s.queue_start = place(s, 1)
    s.queue_length -= 1
    s.queued[entry] = 0
    return entry


@routine
def enqueue_value(s: Network, v: int, a: int) -> None:
    s.removed[s.removed_end] = bit_of(s, v, a)
    s.removed_end += 1
    s.propagations += 1


@routine
def values_waiting(s: Network) -> bool:
    return s.removed_start < s.removed_end and going(s)


@routine
def dequeue_value(s: Network) -> tuple[int, int]:
    s.removed_start += 1
    return split_bit(s, s.removed[s.removed_start - 1])
