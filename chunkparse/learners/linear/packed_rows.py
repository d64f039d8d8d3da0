"""Trained weights, laid out so that scoring reads as few cache lines as it can.

A `ValueTable` gives each feature value the place of its row. A place is a byte offset into one
pool, plus a bit for the row's kind:

- A wide row has 16 bits for every class.
- A narrow row has 8. Word i of a run of 64 holds class 64 + i, times 256, plus class i, plus 128.
  Sums of such words come apart again, and that is faster than widening each byte.
- A sparse row is a count, and then so many (weight, class) entries, in whole groups of four. The
  entries that fill a group up go to classes past the last.
"""

from typing import Any, NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array, kernel, kernel_step
from chunkparse.kernels.lanes import (
    LANES,
    MANY_LANES,
    element,
    load,
    load_many,
    prefetch,
    spread_many,
    store,
    widened,
)
from chunkparse.learners.value_table import (
    BLOCK,
    LINE,
    ValueTable,
    aligned_zeros,
    find_rows,
    value_table,
)
from chunkparse.support.errors import ChunkparseError

_SPARSE, _NARROW, _WIDE = 1, 2, 4
_KIND = 7  # the bits of a place that hold it
_GROUP = 4
_BYTES_FOR_AN_ENTRY = 28  # that a dense row may take
_LARGEST_BYTE, _LARGEST_SUM = 127, 2**15 - 1


class PackedRows(NamedTuple):
    table: ValueTable
    dense: Array  # the pool in 16 bits
    sparse: Array  # the pool in 32 bits
    run: int  # so many wide rows can be summed in 16 bits
    width: int


def pack(keys: Array, lengths: Array, classes: Array, weights: Array, width: int) -> PackedRows:
    """From the saved entries of each key in turn."""
    places = np.empty(len(keys), np.int64)
    size = _place_rows(lengths, weights, width, places)
    if size >= 2**32:
        raise ChunkparseError("the weights take over 4 GB. Raise the recipe's `smallest`.")
    largest = max(int(weights.max(initial=1)), -int(weights.min(initial=0)))
    pool, run = aligned_zeros(1, size, np.int8)[0], max(_LARGEST_SUM // largest, 1)
    table = value_table(keys, places)
    rows = PackedRows(table, pool.view(np.int16), pool.view(np.int32), run, width)
    _fill(rows, places, lengths, classes, weights)
    return rows


@kernel_step
def _rounded_up(number: int, unit: int) -> int:
    return (number + unit - 1) // unit * unit


@kernel
def _place_rows(lengths: Array, weights: Array, width: int, places: Array) -> int:
    """Fill in each row's place. Gives the size of the pool."""
    size = saved = 0
    for row in range(len(lengths)):
        length, wide = int(lengths[row]), False
        for entry in range(saved, saved + length):
            wide |= abs(int(weights[entry])) > _LARGEST_BYTE
        room = 2 * _rounded_up(width, MANY_LANES) if wide else _rounded_up(width, 2 * MANY_LANES)
        if length > _GROUP and room <= _BYTES_FOR_AN_ENTRY * length:
            size = _rounded_up(size, LINE)
            places[row] = size + (_WIDE if wide else _NARROW)
        else:
            places[row], room = size + _SPARSE, 4 * (2 + _rounded_up(length, _GROUP))
        size, saved = size + room, saved + length
    return size


@kernel
def _fill(rows: PackedRows, places: Array, lengths: Array, classes: Array, weights: Array) -> None:
    saved = 0
    for row in range(len(places)):
        length, place = int(lengths[row]), places[row]
        first = (place & ~_KIND) // (4 if place & _SPARSE else 2)
        if place & _SPARSE:
            rows.sparse[first] = _rounded_up(length, _GROUP)
            for entry in range(length, rows.sparse[first]):
                rows.sparse[first + 1 + entry] = rows.width + (row + entry) % LANES
        for at in range(0, rows.width if place & _NARROW else 0, 2 * MANY_LANES):
            store(rows.dense, first + at // 2, spread_many(np.int16(128)))
        for entry in range(length):
            label, weight = int(classes[saved + entry]), int(weights[saved + entry])
            if place & _SPARSE:
                rows.sparse[first + 1 + entry] = weight << 16 | label
            elif place & _NARROW:
                word = label // (2 * MANY_LANES) * MANY_LANES + label % MANY_LANES
                rows.dense[first + word] += weight * (256 if label & MANY_LANES else 1)
            else:
                rows.dense[first + label] = weight
        saved += length


@kernel
def score_into(
    rows: PackedRows, features: Array, factor: float, costs: Array, scores: Array
) -> None:
    """For each item and class: the sum of the weights, times a factor, less the class's cost.

    Each stage handles a block of items before the next begins, so that their cache misses overlap.
    """
    count = min(features.shape[1], len(rows.table.firsts))
    places = np.empty((BLOCK, count), np.uint32)
    found = np.empty((3 * BLOCK, count + 2), np.uint32)
    sums = np.empty(_rounded_up(rows.width + LANES, 2 * MANY_LANES), np.int32)
    for first in range(0, len(features), BLOCK):
        size = min(BLOCK, len(features) - first)
        find_rows(rows.table, features[first : first + size], places)
        for item in range(size):
            _sort_places(rows, places[item], found[3 * item : 3 * item + 3])
        for item in range(size):
            _add_narrow(rows, found[3 * item + 1], sums)
            _add_wide(rows, found[3 * item + 2], sums)
            _add_sparse(rows.sparse, found[3 * item], sums)
            own, whole = scores[first + item], rows.width // LANES * LANES
            for at in range(0, whole, LANES):
                store(own, at, widened(load(sums, at), np.float32) * factor - load(costs, at))
            for label in range(whole, rows.width):
                own[label] = np.float32(sums[label]) * np.float32(factor) - costs[label]


@kernel_step
def _sort_places(rows: PackedRows, places: Array, found: Array) -> None:
    """List the sparse, the narrow and the wide rows. Each list starts with where it ends."""
    sparse = narrow = wide = np.uint64(1)
    for feature in range(len(places)):
        place = np.uint64(places[feature])
        prefetch(rows.dense, place >> 1)
        prefetch(rows.dense, (place >> 1) + LINE // 2)
        found[0, sparse] = found[1, narrow] = found[2, wide] = place
        sparse += place & np.uint64(1)
        narrow += place >> np.uint64(1) & np.uint64(1)
        wide += place >> np.uint64(2) & np.uint64(1)
    found[0, 0], found[1, 0], found[2, 0] = sparse, narrow, wide


@kernel_step
def _add_narrow(rows: PackedRows, found: Array, sums: Array) -> None:
    """Start the sums with these rows."""
    for at in range(0, rows.width, MANY_LANES):
        store(sums, at, spread_many(np.int32(0)))
    for first in range(1, found[0], _LARGEST_SUM // _LARGEST_BYTE):
        end = min(first + _LARGEST_SUM // _LARGEST_BYTE, found[0])
        for at in range(0, rows.width, 2 * MANY_LANES):
            both = highs = spread_many(np.int16(0))
            for row in range(first, end):
                words = load_many(rows.dense, (element(found, row) >> 1) + (at - _NARROW) // 2)
                both, highs = both + words, highs + (words >> 8)
            _add(sums, at, both - highs * 256 - 128 * (end - first))
            _add(sums, at + MANY_LANES, highs)


@kernel_step
def _add_wide(rows: PackedRows, found: Array, sums: Array) -> None:
    first = 1
    while first < found[0]:
        end = min(first + rows.run, found[0])
        for at in range(0, rows.width, MANY_LANES):
            total = spread_many(np.int16(0))
            for row in range(first, end):
                total = total + load_many(rows.dense, (element(found, row) >> 1) + at - _WIDE // 2)
            _add(sums, at, total)
        first = end


@kernel_step
def _add(sums: Array, at: int, lanes: Any) -> None:
    store(sums, at, load_many(sums, at) + widened(lanes, np.int32))


@kernel_step
def _add_sparse(pool: Array, found: Array, sums: Array) -> None:
    for row in range(1, found[0]):
        first = (element(found, row) >> 2) + 1
        for group in range(first, first + element(pool, first - 1), _GROUP):
            for offset in range(_GROUP):
                entry = element(pool, group + offset)
                sums[entry & 0xFFFF] += entry >> 16
