"""Finds the row that belongs to each value of each feature, for the trained learners.

Each feature has its own hash table. A bucket fills one cache line, and is searched by one vector
comparison: it holds seven values, 1 if it has overflowed into the next bucket, seven rows and a 0.
"""

from typing import Any, NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array, kernel, kernel_step
from chunkparse.kernels.lanes import LANES, element, load, lowest_bit, prefetch, store, which_equal
from chunkparse.support.limits import MAX_FEATURES

KEY_RANGE = 1 << 32, (MAX_FEATURES + 1) << 32
"""A key is feature + 1 << 32 | value."""

LINE = 64  # bytes
BLOCK = 4  # items whose cache misses overlap

_KEYS_AHEAD = 16  # whose buckets are fetched while a table is filled
_BUCKET = 2 * LANES
_OVERFLOWED = LANES - 1
_MEAN_VALUES = 4.2  # in a bucket, at most
_MIX = np.uint32(0x9E3779B1)


class ValueTable(NamedTuple):
    """A hash table for each feature, from a value to its row.

    Attributes:
        buckets: uint32 of shape (n_buckets, 16): all the features' buckets, end to end.
        firsts: uint32 of shape (n_features,): each feature's first bucket.
        shifts: uint32 of shape (n_features,): a feature has 2 ** (32 - shift) buckets.
    """

    buckets: Array
    firsts: Array
    shifts: Array


def value_table(keys: Array, rows: Array | None = None) -> ValueTable:
    """The table in which each key has its row, which is not 0. By default key n has n + 1."""
    counts = np.bincount((keys >> 32) - 1)
    # Each feature gets a power of two of buckets, and at least two.
    bits = np.ceil(np.log2(np.maximum(counts / _MEAN_VALUES, 2))).astype(np.uint32)
    firsts = np.r_[0, np.cumsum(1 << bits)].astype(np.uint32)
    table = ValueTable(aligned_zeros(int(firsts[-1]), _BUCKET, np.uint32), firsts[:-1], 32 - bits)
    _enter(table, keys, np.arange(1, len(keys) + 1) if rows is None else rows)
    return table


def aligned_zeros(rows: int, columns: int, dtype: type) -> Array:
    """An array that starts a cache line. NumPy asks the system for large pages; numba does not."""
    size = rows * columns * np.dtype(dtype).itemsize
    buffer = np.zeros(size + LINE, np.int8)
    start = -buffer.ctypes.data % LINE
    return buffer[start : start + size].view(dtype).reshape(rows, columns)


@kernel_step
def _home(table: ValueTable, feature: int, value: int) -> Any:
    """Return the first bucket to try for a feature's value."""
    mixed = np.uint32(np.uint32(value) * _MIX)
    return np.int64(table.firsts[feature] + (mixed >> table.shifts[feature]))


@kernel_step
def _next(table: ValueTable, feature: int, bucket: int) -> Any:
    """Return the bucket that one overflows into: the next, or after the last the first."""
    first = np.int64(table.firsts[feature])
    mask = 0xFFFFFFFF >> np.int64(table.shifts[feature])
    return first + ((bucket + 1 - first) & mask)


@kernel
def _enter(table: ValueTable, keys: Array, rows: Array) -> None:
    """Put each of the int64 `keys` into the table, with the row at the same index of `rows`."""
    buckets = table.buckets
    for number in range(len(keys)):
        ahead = keys[min(number + _KEYS_AHEAD, len(keys) - 1)]
        prefetch(buckets, (_home(table, (ahead >> 32) - 1, ahead), 0))

        # A bucket is full once its last row is taken.
        feature = (keys[number] >> 32) - 1
        bucket = _home(table, feature, keys[number])
        while buckets[bucket, LANES + _OVERFLOWED - 1]:
            buckets[bucket, _OVERFLOWED] = 1
            bucket = _next(table, feature, bucket)
        slot = lowest_bit(which_equal(load(buckets, (bucket, LANES)), 0))
        buckets[bucket, slot] = keys[number]  # Only the value, its low half, fits.
        buckets[bucket, LANES + slot] = rows[number]


def rows_of(table: ValueTable, features: Array) -> Array:
    """The row of each value, or 0 for one that the table lacks."""
    rows = np.zeros(features.shape, np.uint32)
    _find_all(table, features, rows)
    return rows


@kernel
def _find_all(table: ValueTable, features: Array, rows: Array) -> None:
    """Fill `rows`, of the same shape as `features` and also uint32, a block of items at a time."""
    for first in range(0, len(features), BLOCK):
        find_rows(table, features[first : first + BLOCK], rows[first:])


@kernel_step
def find_rows(table: ValueTable, features: Array, rows: Array) -> None:
    """Fill `rows` for one block of items, but for the features that the table lacks."""
    count = min(features.shape[1], len(table.firsts))
    for item in range(len(features)):
        _find_buckets(table, features[item], rows[item, :count])
    for item in range(len(features)):
        _read_buckets(table, features[item], rows[item, :count])


@kernel_step
def _find_buckets(table: ValueTable, values: Array, homes: Array) -> None:
    """Fill `homes` with the flat index of each value's first bucket, and prefetch that."""
    if len(homes) < LANES:
        for feature in range(len(homes)):
            homes[feature] = _home(table, feature, values[feature]) * _BUCKET
        return
    for start in range(0, len(homes), LANES):
        at = min(start, len(homes) - LANES)  # The last lanes overlap those before them.
        buckets = load(table.firsts, at) + (load(values, at) * _MIX >> load(table.shifts, at))
        store(homes, at, buckets * _BUCKET)
        for lane in range(LANES):
            prefetch(table.buckets, element(homes, at + lane))


@kernel_step
def _read_buckets(table: ValueTable, values: Array, homes: Array) -> None:
    """Replace each home by the value's row, or by 0."""
    buckets = table.buckets
    for feature in range(len(homes)):
        at: Any = np.int64(homes[feature])
        while True:
            # If no value matches, the slot is the last, whose row is always 0.
            slot = lowest_bit(which_equal(load(buckets, at), values[feature]) | 1 << _OVERFLOWED)
            row = element(buckets, at + LANES + slot)
            homes[feature] = row
            # One test of both, since whether there is a row cannot be foreseen.
            if element(buckets, at + _OVERFLOWED) <= row:
                break
            at = _next(table, feature, at // _BUCKET) * _BUCKET
