"""A binary min-heap of integers, each a key and an item packed together."""

from solver.jit import inlined, routine
from solver.temporal.arrays import Int64s

ITEM_BITS = 24
ITEM_MASK = (1 << ITEM_BITS) - 1


@routine
def push(heap: Int64s, size: int, entry: int) -> None:
    """Add to a heap that holds `size` entries."""
    while size > 0 and heap[(size - 1) >> 1] > entry:
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = entry


@inlined
def drop_least(heap: Int64s, size: int) -> None:
    """Remove `heap[0]` from a heap that holds `size` entries."""
    entry, at = heap[size - 1], 0
    while 2 * at + 2 < size:
        child = 2 * at + 1
        child += heap[child + 1] < heap[child]
        if heap[child] >= entry:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = entry
