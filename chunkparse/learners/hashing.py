"""The key of a feature's value, and its place in a hash table, for the learners' kernels."""

from typing import Any

import numpy as np

from chunkparse.kernels.compiled import Array, inline_kernel

MIX = np.uint64(0x9E3779B97F4A7C15)


def empty_slots(capacity: int) -> Array:
    """A table of (key, value) that is at most half full when it holds `capacity` keys.

    Numpy makes it, and not a kernel, since numpy asks the system for large pages. Those make a
    table that is read at random faster to fill and to read.
    """
    return np.zeros((1 << max(2 * capacity - 1, 1).bit_length(), 2), dtype=np.int64)


@inline_kernel
def key_of(feature: int, value: Any) -> int:
    """Join a feature's number and a 32-bit value into a key, which saved models hold.

    A key is never 0, which marks an empty slot.
    """
    return (feature + 1) << 32 | int(np.int64(value))


@inline_kernel
def home(key: Any, size: int) -> int:
    """The first slot to try in a table whose size is a power of two."""
    return int(np.int64((np.uint64(key) * MIX) >> np.uint64(32))) & (size - 1)


@inline_kernel
def find_slot(slots: Array, key: Any) -> int:
    """The slot that holds the key, or the empty one where it would go."""
    slot = home(key, len(slots))
    while slots[slot, 0] != key and slots[slot, 0] != 0:
        slot = (slot + 1) & (len(slots) - 1)
    return slot


@inline_kernel
def is_chosen(state: np.uint64, share: float) -> Any:
    """True for a random share of the states, as long as they go up in steps of `MIX`."""
    return ((state ^ (state >> np.uint64(31))) * MIX) >> np.uint64(32) < np.uint64(share * 2.0**32)
