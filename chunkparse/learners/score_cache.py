"""Remembers scores, since most items look the same from one level or analysis to the next."""

from collections.abc import Callable

import numpy as np

from chunkparse.kernels.compiled import Array, kernel
from chunkparse.learners.hashing import MIX

_MOST = 1 << 17


class ScoreCache:
    """Wraps a scoring function, and asks it about each distinct row of features only once.

    It is not safe to share between threads.
    """

    def __init__(self, score: Callable[[Array], Array]) -> None:
        self._score = score
        self._slots = np.zeros((0, 2), dtype=np.uint64)
        self._scores = np.zeros((0, 0), dtype=np.float32)
        self._known = 0

    def __call__(self, features: Array) -> Array:
        if 2 * (self._known + len(features)) >= len(self._slots):
            capacity = max(min(32 * len(features), _MOST), 2 * len(features), 1)
            self._slots, self._known = np.zeros((2 << capacity.bit_length(), 2), dtype=np.uint64), 0
        indices, new = look_up(self._slots, features, self._known)
        scores = self._score(new)
        if not self._known:
            self._scores = np.empty((len(self._slots) // 2, scores.shape[1]), dtype=np.float32)
        self._scores[self._known : self._known + len(new)] = scores
        self._known += len(new)
        return self._scores.take(indices, axis=0)


@kernel
def look_up(slots: Array, features: Array, known: int) -> tuple[Array, Array]:
    """Give each distinct row of features an index, by a 64-bit hash of it.

    Returns the indices, int64 of shape (n_items,), and the rows that were not seen before.

    Parameters:
        slots: uint64 of shape (a power of two, 2): a table of (hash, index), with enough free.
        features: uint32 of shape (n_items, n_features).
        known: The index that the first new row gets.
    """
    indices, new = np.empty(len(features), np.int64), np.empty(features.shape, np.uint32)
    factors = np.empty(features.shape[1], np.uint64)
    for feature in range(len(factors)):
        factor = np.uint64(feature + 1) * MIX
        factors[feature] = (factor ^ (factor >> np.uint64(31))) * MIX | np.uint64(1)
    count, mask = 0, np.uint64(len(slots) - 1)
    for item in range(len(features)):
        key, own = MIX, features[item]
        for feature in range(len(own)):
            key += own[feature] * factors[feature]
        slot = ((key ^ (key >> np.uint64(29))) * MIX >> np.uint64(32)) & mask
        while slots[slot, 0] != key and slots[slot, 0]:
            slot = (slot + np.uint64(1)) & mask
        if not slots[slot, 0]:
            slots[slot, 0], slots[slot, 1] = key, known + count
            for feature in range(len(own)):
                new[count, feature] = own[feature]
            count += 1
        indices[item] = slots[slot, 1]
    return indices, new[:count]
