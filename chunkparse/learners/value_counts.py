"""How often each feature value occurs, counted in a fixed amount of memory.

Values that share a cell add up, so a count may be too high but is never too low.
"""

import numpy as np

from chunkparse.kernels.compiled import Array, kernel
from chunkparse.kernels.lanes import prefetch
from chunkparse.learners.hashing import home, key_of
from chunkparse.learners.protocol import Dataset

_MOST_CELL_BITS = 27


class FrequentValues:
    """The values seen at least `least` times, or as many more times as leaves about `most`."""

    def __init__(self, dataset: Dataset, least: int, most: int) -> None:
        bits = min(int(64 * dataset.size + 1).bit_length(), _MOST_CELL_BITS)
        self._counts = np.zeros(1 << bits, dtype=np.uint8)
        for part in dataset.parts():
            _tally(self._counts, part.features)
        at_least = np.cumsum(_histogram(self._counts)[::-1])[::-1]
        self._least = min(max(least, int((at_least > most).sum())), 255)
        self._cells = int(at_least[self._least])

    def keys(self, dataset: Dataset) -> Array:
        """Each as feature + 1 << 32 | value, in rising order."""
        table = np.zeros(1 << (4 * self._cells + 64).bit_length(), dtype=np.int64)
        for part in dataset.parts():
            _collect(self._counts, part.features, self._least, table)
        return np.sort(table[table != 0])

    def hide_others(self, features: Array, hidden: np.uint32) -> None:
        _hide(self._counts, features, self._least, hidden)


@kernel
def _tally(counts: Array, features: Array) -> None:
    for item in range(len(features)):
        for feature in range(features.shape[1]):
            cell = home(key_of(feature, features[item, feature]), len(counts))
            counts[cell] += counts[cell] < 255


@kernel
def _hide(counts: Array, features: Array, least: int, hidden: np.uint32) -> None:
    for item in range(len(features)):
        for feature in range(features.shape[1]):
            prefetch(counts, home(key_of(feature, features[item, feature]), len(counts)))
        for feature in range(features.shape[1]):
            value = features[item, feature]
            rare = counts[home(key_of(feature, value), len(counts))] < least
            features[item, feature] = hidden if rare else value


@kernel
def _histogram(counts: Array) -> Array:
    histogram = np.zeros(256, dtype=np.int64)
    for count in counts:
        histogram[count] += 1
    return histogram


@kernel
def _collect(counts: Array, features: Array, least: int, table: Array) -> None:
    """Put the frequent keys in a hash table, while it has room."""
    room = len(table) * 7 // 8 - np.count_nonzero(table)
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
            if not table[slot] and room > 0 and counts[home(key, len(counts))] >= least:
                table[slot], room = key, room - 1
