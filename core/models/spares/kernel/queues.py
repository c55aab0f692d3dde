"""The kernel's containers. Indices are unsigned where it counts, which spares numba's test for a negative one."""

from typing import Any

import numpy as np

from wearout.core.models.spares.kernel.compiling import inlined
from wearout.core.models.spares.layout import INDEX_BITS

_ONE = np.uint64(1)


@inlined
def put(tree: Any, index: int, time: int) -> None:
    """Set one leaf of a tournament tree, whose least key is at 1."""
    node, key = np.uint64((len(tree) >> 1) + index), time << INDEX_BITS | index
    tree[node] = key
    while node > _ONE:
        other = tree[node ^ _ONE]
        key = other if other < key else key
        node >>= _ONE
        tree[node] = key


@inlined
def push(heap: Any, start: int, size: int, key: int) -> None:
    """Add to a binary heap of `size` keys, whose least is at `start`."""
    while size > 0 and heap[start + ((size - 1) >> 1)] > key:
        heap[start + size] = heap[start + ((size - 1) >> 1)]
        size = (size - 1) >> 1
    heap[start + size] = key


@inlined
def pop(heap: Any, start: int, size: int) -> None:
    """Drop the least key, leaving `size`."""
    key, node, child = heap[start + size], 0, 1
    while child < size:
        child += child + 1 < size and heap[start + child + 1] < heap[start + child]
        if heap[start + child] >= key:
            break
        heap[start + node] = heap[start + child]
        node, child = child, 2 * child + 1
    heap[start + node] = key


@inlined
def join(slots: Any, line: int, slot: int) -> None:
    """Go to the back of a line. A line is a ring of slots through one that stands for the line itself."""
    last = slots[line].ahead
    slots[slot].ahead, slots[slot].behind = last, line
    slots[last].behind = slots[line].ahead = slot


@inlined
def leave(slots: Any, slot: int) -> None:
    ahead, behind = slots[slot].ahead, slots[slot].behind
    slots[ahead].behind, slots[behind].ahead = behind, ahead
