"""How often each feature value occurs, counted in a fixed amount of memory.

Values that share a cell add up, so a count may be too high but is never too low.
"""

import numpy as np

from chunkparse.kernels.compiled import Array, kernel
from chunkparse.kernels.lanes import prefetch
from chunkparse.learners.hashing import home, key_of
from chunkparse.learners.protocol import Dataset

_MOST_CELL_BITS = 27
_MOST_COUNT = 255  # that a cell of one byte holds


class FrequentValues:
    """The values that were seen at least `threshold` times.

    The threshold is raised until about `most` values are left.
    """

    def __init__(self, dataset: Dataset, threshold: int, most: int) -> None:
        bits = min(int(64 * dataset.size + 1).bit_length(), _MOST_CELL_BITS)
        self._counts = np.zeros(1 << bits, dtype=np.uint8)
        for part in dataset.parts():
            _tally(self._counts, part.features)

        # For each count, the cells that reach it. The first count with few enough is the threshold.
        at_least = np.cumsum(_histogram(self._counts)[::-1])[::-1]
        first_with_few = int((at_least > most).sum())
        self._threshold = min(max(threshold, first_with_few), _MOST_COUNT)
        self._cells = int(at_least[self._threshold])

    def keys(self, dataset: Dataset) -> Array:
        """Return the `key_of` each frequent value, as int64 in rising order."""
        table = np.zeros(1 << (4 * self._cells + 64).bit_length(), dtype=np.int64)
        for part in dataset.parts():
            _collect(self._counts, part.features, self._threshold, table)
        return np.sort(table[table != 0])

    def hide_others(self, features: Array, hidden: np.uint32) -> None:
        """Replace, in place, each value that is not frequent by `hidden`."""
        _hide(self._counts, features, self._threshold, hidden)


@kernel
def _tally(counts: Array, features: Array) -> None:
    """Count each value of `features`, uint32 of shape (n_items, n_features), in cells of uint8."""
    for item in range(len(features)):
        for feature in range(features.shape[1]):
            cell = home(key_of(feature, features[item, feature]), len(counts))
            counts[cell] = min(counts[cell] + 1, _MOST_COUNT)


@kernel
def _hide(counts: Array, features: Array, threshold: int, hidden: np.uint32) -> None:
    """Replace, in place, each value whose cell counts less than `threshold` by `hidden`."""
    for item in range(len(features)):
        for feature in range(features.shape[1]):
            prefetch(counts, home(key_of(feature, features[item, feature]), len(counts)))
        for feature in range(features.shape[1]):
            value = features[item, feature]
            rare = counts[home(key_of(feature, value), len(counts))] < threshold
            features[item, feature] = hidden if rare else value


@kernel
def _histogram(counts: Array) -> Array:
    """Return how many cells have each count, as int64 of shape (256,)."""
    histogram = np.zeros(_MOST_COUNT + 1, dtype=np.int64)
    for count in counts:
        histogram[count] += 1
    return histogram


@kernel
def _collect(counts: Array, features: Array, threshold: int, table: Array) -> None:
    """Put the frequent values' keys in `table`, a hash set of int64, until it is nearly full."""
    free = len(table) * 7 // 8 - np.count_nonzero(table)
    for item in range(len(features)):
        for feature in range(features.shape[1]):
            key = key_of(feature, features[item, feature])
            prefetch(counts, home(key, len(counts)))
            prefetch(table, home(key, len(table)))
        for feature in range(features.shape[1]):
            key = key_of(feature, features[item, feature])
            slot = home(key, len(table))
            while table[slot] != key and table[slot]:
                slot = (slot + 1) & (len(table) - 1)
            if not table[slot] and free > 0 and counts[home(key, len(counts))] >= threshold:
                table[slot] = key
                free -= 1
