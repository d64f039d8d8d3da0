"""The value-difference metric: two values of a feature are close if they predict the same classes.

Each value has a position, and an instance lies at the sum of its values' positions.
"""

from dataclasses import dataclass

import numpy as np

from chunkparse.kernels.byte_distances import AXES_AT_ONCE
from chunkparse.kernels.compiled import Array, kernel
from chunkparse.kernels.lanes import LANES, element, load, prefetch, spread, store, widened
from chunkparse.learners.value_table import (
    KEY_RANGE,
    ValueTable,
    aligned_zeros,
    rows_of,
    value_table,
)
from chunkparse.support.state import State, StateReader

STEPS = 16
FINE_STEPS = 256
"""An instance's coordinate is a whole number of 16ths, and a value's of 256ths."""

NO_OFFSETS = np.zeros((0, 0), np.float32)

_FINE = FINE_STEPS // STEPS
_AHEAD = 48  # positions whose cache misses overlap


@dataclass(frozen=True)
class ValueMetric:
    """The position of each feature value.

    Attributes:
        keys: int64 of shape (n_values,): the `key_of` each value, rising.
        positions: int8 of shape (n_values + 1, n_dimensions). Row 0 is for values without a key.
    """

    keys: Array
    positions: Array
    table: ValueTable

    @classmethod
    def of(cls, keys: Array, positions: Array) -> "ValueMetric":
        aligned = aligned_zeros(len(positions), positions.shape[1], np.int8)
        aligned[:] = positions
        return cls(keys, aligned, value_table(keys))

    @property
    def dimensions(self) -> int:
        return self.positions.shape[1]

    def place(self, features: Array, offsets: Array = NO_OFFSETS) -> Array:
        """The point of each instance. Its dense features may add an offset."""
        points = np.empty((len(features), self.dimensions), np.int8)
        _place(rows_of(self.table, features), self.positions, offsets, points)
        return points

    def state(self) -> State:
        return {"keys": self.keys, "positions": self.positions}

    @classmethod
    def load(cls, reader: StateReader, dimensions: int) -> "ValueMetric":
        keys = reader.array("keys", np.int64, (None,), least=KEY_RANGE[0], below=KEY_RANGE[1])
        reader.require((keys[1:] > keys[:-1]).all(), "keys is out of order")
        return cls.of(keys, reader.array("positions", np.int8, (len(keys) + 1, dimensions)))


@kernel
def _place(rows: Array, positions: Array, offsets: Array, points: Array) -> None:
    """Fill `points`, int8 of shape (n_items, n_dimensions), with the sums of the items' positions.

    `rows` is uint32 of shape (n_items, n_features). `offsets` is float32 of the points' shape, or
    empty.
    """
    items, count = rows.shape
    axes = positions.shape[1]
    sums = np.empty(axes, np.int32)
    for item in range(items):
        for axis in range(0, axes, AXES_AT_ONCE):
            low = spread(np.int32(0))
            high = spread(np.int32(0))
            for at in range(item * count, (item + 1) * count):
                prefetch(positions, (element(rows, min(at + _AHEAD, rows.size - 1)), 0))
                first = np.int64(element(rows, at)) * axes + axis
                low = low + widened(load(positions, first), np.int32)
                high = high + widened(load(positions, first + LANES), np.int32)
            store(sums, axis, low)
            store(sums, axis + LANES, high)
        if len(offsets):
            for axis in range(axes):
                sums[axis] = np.float32(sums[axis] + offsets[item, axis] * FINE_STEPS)

        # Round from a value's fine steps to an instance's, and stay within a byte.
        for axis in range(axes):
            points[item, axis] = min(max((sums[axis] + _FINE // 2) // _FINE, -127), 127)
