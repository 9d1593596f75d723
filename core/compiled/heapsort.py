"""Sorting in place. Numba's own quicksort takes quadratic time on the partners of a star."""

from .plumbing.jit import inner_kernel, small_kernel
from .values import Array


@inner_kernel
def sort(values: Array) -> None:
    """Sort the values in place, in ascending order."""
    for root in range(len(values) // 2 - 1, -1, -1):
        _sift(values, values[root], root, len(values))
    for stop in range(len(values) - 1, 0, -1):
        value, values[stop] = values[stop], values[0]
        _sift(values, value, 0, stop)


@small_kernel
def pack(order: int, item: int) -> int:
    """Return a key that sorts by `order`, of either sign, and then by `item`. Both have 32 bits."""
    return (order << 32) + item


@small_kernel
def unpack(key: int) -> tuple[int, int]:
    """Return the `order` and the `item` from which `pack` made this key."""
    return key >> 32, key & (2**32 - 1)


@small_kernel
def _sift(heap: Array, value: int, hole: int, stop: int) -> None:
    """Put `value` into the max-heap `heap[:stop]`, at the free place `hole` or below it."""
    while 2 * hole + 1 < stop:
        child = 2 * hole + 1
        if child + 1 < stop and heap[child + 1] > heap[child]:
            child += 1
        if heap[child] <= value:
            break
        heap[hole], hole = heap[child], child
    heap[hole] = value
