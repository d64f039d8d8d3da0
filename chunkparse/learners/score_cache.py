"""Remembers scores, since most items look the same from one level or analysis to the next."""

from typing import NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array, kernel, kernel_part, kernel_step
from chunkparse.learners.hashing import MIX

_MOST_ROWS = 1 << 17
"""No more rows are set aside for later calls, so that a wide beam's cache stays small."""

_KEY, _ROW = range(2)


class ScoreCache(NamedTuple):
    """The scores of distinct rows of features. It belongs to one search, in one thread.

    Attributes:
        slots: uint64 of shape (2 * capacity, 2): a hash table of (key, row of `scores`), where a
            key is a hash of the features, and 0 marks an empty slot.
        scores: float32 of shape (capacity, n_classes).
        used: How many rows of `scores` are taken.
    """

    slots: Array
    scores: Array
    used: int


@kernel
def look_up(
    cache: ScoreCache, features: Array, n_classes: int, calls: int
) -> tuple[ScoreCache, Array, Array]:
    """Give each item a row of scores, which it shares with all items that have the same features.

    Parameters:
        cache: What earlier calls have left. It is replaced by an empty one if it might overflow.
        features: uint32 of shape (n_items, n_features).
        n_classes: The width of a row of scores.
        calls: A new cache has room for so many calls of this size.

    Returns:
        The cache; each item's row in its `scores`, as int64 of shape (n_items,); and the features
        that were not seen before, of shape (n_new, n_features). The caller must write the scores
        of those into the last `n_new` rows that are in use.
    """
    n_items = len(features)
    if 2 * (cache.used + n_items) >= len(cache.slots):
        cache = _empty_cache(max(min(calls * n_items, _MOST_ROWS), 2 * n_items), n_classes)

    slots = cache.slots
    factors = _hash_factors(features.shape[1])
    score_rows = np.empty(n_items, np.int64)
    unseen = np.empty(features.shape, np.uint32)
    n_new = 0
    for item in range(n_items):
        values = features[item]
        key = MIX
        for feature in range(len(values)):
            key += values[feature] * factors[feature]
        slot = _slot_of(slots, key)
        if not slots[slot, _KEY]:
            slots[slot, _KEY] = key
            slots[slot, _ROW] = cache.used + n_new
            for feature in range(len(values)):
                unseen[n_new, feature] = values[feature]
            n_new += 1
        score_rows[item] = slots[slot, _ROW]
    return ScoreCache(slots, cache.scores, cache.used + n_new), score_rows, unseen[:n_new]


@kernel_part
def no_cache() -> ScoreCache:
    """Return a cache without room, which the first `look_up` replaces."""
    return ScoreCache(np.empty((0, 2), np.uint64), np.empty((0, 0), np.float32), 0)


@kernel_part
def _empty_cache(least_rows: int, n_classes: int) -> ScoreCache:
    """The capacity is a power of two, so that a mask can stand in for a division."""
    capacity = 2
    while capacity < least_rows:
        capacity *= 2
    slots = np.zeros((2 * capacity, 2), np.uint64)
    return ScoreCache(slots, np.empty((capacity, n_classes), np.float32), 0)


@kernel_part
def _hash_factors(n_features: int) -> Array:
    """Return an odd uint64 for each feature.

    A key is the sum of the values times these factors. Unlike the steps of a chained hash, those
    products do not wait for each other.
    """
    factors = np.empty(n_features, np.uint64)
    for feature in range(n_features):
        factor = np.uint64(feature + 1) * MIX
        factors[feature] = (factor ^ (factor >> np.uint64(31))) * MIX | np.uint64(1)
    return factors


@kernel_step
def _slot_of(slots: Array, key: np.uint64) -> np.uint64:
    """Return the slot that holds the key, or the empty one where it would go."""
    mask = np.uint64(len(slots) - 1)
    slot = ((key ^ (key >> np.uint64(29))) * MIX >> np.uint64(32)) & mask
    while slots[slot, _KEY] != key and slots[slot, _KEY]:
        slot = (slot + np.uint64(1)) & mask
    return slot
