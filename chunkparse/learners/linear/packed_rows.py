"""Trained weights, laid out so that scoring reads as few cache lines as it can.

A `ValueTable` gives each feature value the address of its row. An address is a byte offset into one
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

_SPARSE = 1
_NARROW = 2
_WIDE = 4
_KIND = 7  # the bits of an address that hold it
_GROUP = 4
_BYTES_FOR_AN_ENTRY = 28  # that a dense row may take
_LARGEST_BYTE = 127
_LARGEST_SUM = 2**15 - 1


class PackedRows(NamedTuple):
    """The rows of weights, all in one pool of bytes.

    Attributes:
        table: It gives each feature value's address.
        dense: The pool, seen as int16.
        sparse: The pool, seen as int32.
        run: So many wide rows can be summed in 16 bits.
        width: The number of classes.
    """

    table: ValueTable
    dense: Array
    sparse: Array
    run: int
    width: int


def pack(keys: Array, lengths: Array, classes: Array, weights: Array, width: int) -> PackedRows:
    """Lay out the arrays of a `WeightTable` for scoring."""
    addresses = np.empty(len(keys), np.int64)
    size = _place_rows(lengths, weights, width, addresses)
    if size >= 2**32:
        raise ChunkparseError("the weights take over 4 GB. Raise the recipe's `smallest`.")
    largest = max(int(weights.max(initial=1)), -int(weights.min(initial=0)))
    run = max(_LARGEST_SUM // largest, 1)
    pool = aligned_zeros(1, size, np.int8)[0]
    table = value_table(keys, addresses)
    rows = PackedRows(table, pool.view(np.int16), pool.view(np.int32), run, width)
    _fill(rows, addresses, lengths, classes, weights)
    return rows


@kernel_step
def _rounded_up(number: int, unit: int) -> int:
    """Return the least multiple of `unit` that is at least `number`."""
    return (number + unit - 1) // unit * unit


@kernel
def _place_rows(lengths: Array, weights: Array, width: int, addresses: Array) -> int:
    """Choose each row's kind, fill in `addresses` (int64), and return the pool's size in bytes."""
    size = 0
    saved = 0
    for row in range(len(lengths)):
        length = int(lengths[row])
        wide = False
        for entry in range(saved, saved + length):
            wide |= abs(int(weights[entry])) > _LARGEST_BYTE
        saved += length
        if wide:
            dense_bytes = 2 * _rounded_up(width, MANY_LANES)
        else:
            dense_bytes = _rounded_up(width, 2 * MANY_LANES)

        # A dense row is faster to add, so a row is dense unless that would waste too much room.
        if length > _GROUP and dense_bytes <= _BYTES_FOR_AN_ENTRY * length:
            size = _rounded_up(size, LINE)
            addresses[row] = size + (_WIDE if wide else _NARROW)
            size += dense_bytes
        else:
            # The count takes two words, so that the next address has its lowest three bits free.
            addresses[row] = size + _SPARSE
            size += 4 * (2 + _rounded_up(length, _GROUP))
    return size


@kernel
def _fill(
    rows: PackedRows, addresses: Array, lengths: Array, classes: Array, weights: Array
) -> None:
    """Write each row's saved entries into the pool, at its address and in the form of its kind."""
    saved = 0
    for row in range(len(addresses)):
        length = int(lengths[row])
        address = addresses[row]
        word_bytes = 4 if address & _SPARSE else 2
        first = (address & ~_KIND) // word_bytes

        # First write the row as it would be with no weights.
        if address & _SPARSE:
            rows.sparse[first] = _rounded_up(length, _GROUP)
            for entry in range(length, rows.sparse[first]):
                rows.sparse[first + 1 + entry] = rows.width + (row + entry) % LANES
        elif address & _NARROW:
            for at in range(0, rows.width, 2 * MANY_LANES):
                store(rows.dense, first + at // 2, spread_many(np.int16(128)))

        for entry in range(length):
            label = int(classes[saved + entry])
            weight = int(weights[saved + entry])
            if address & _SPARSE:
                rows.sparse[first + 1 + entry] = weight << 16 | label
            elif address & _NARROW:
                word = label // (2 * MANY_LANES) * MANY_LANES + label % MANY_LANES
                rows.dense[first + word] += weight * (256 if label & MANY_LANES else 1)
            else:
                rows.dense[first + label] = weight
        saved += length


@kernel
def score_into(
    rows: PackedRows, features: Array, factor: float, costs: Array, scores: Array
) -> None:
    """Fill in each score: the sum of the weights, times a factor, less the class's cost.

    Each stage handles a block of items before the next begins, so that their cache misses overlap.

    Parameters:
        rows: The weights.
        features: uint32 of shape (n_items, n_features).
        factor: It turns a sum of whole numbers into a score.
        costs: float32 of shape (n_classes,).
        scores: float32 of shape (n_items, n_classes).
    """
    count = min(features.shape[1], len(rows.table.firsts))
    addresses = np.empty((BLOCK, count), np.uint32)
    found = np.empty((3 * BLOCK, count + 2), np.uint32)
    sums = np.empty(_rounded_up(rows.width + LANES, 2 * MANY_LANES), np.int32)
    for first in range(0, len(features), BLOCK):
        size = min(BLOCK, len(features) - first)
        find_rows(rows.table, features[first : first + size], addresses)
        for item in range(size):
            _sort_by_kind(rows, addresses[item], found[3 * item : 3 * item + 3])
        for item in range(size):
            _add_narrow(rows, found[3 * item + 1], sums)
            _add_wide(rows, found[3 * item + 2], sums)
            _add_sparse(rows.sparse, found[3 * item], sums)

            # A store of whole lanes would run into the next item, so the last classes go singly.
            own = scores[first + item]
            whole = rows.width // LANES * LANES
            for at in range(0, whole, LANES):
                store(own, at, widened(load(sums, at), np.float32) * factor - load(costs, at))
            for label in range(whole, rows.width):
                own[label] = np.float32(sums[label]) * np.float32(factor) - costs[label]


@kernel_step
def _sort_by_kind(rows: PackedRows, addresses: Array, found: Array) -> None:
    """List the sparse, the narrow and the wide rows. Each list starts with where it ends."""
    sparse = np.uint64(1)
    narrow = np.uint64(1)
    wide = np.uint64(1)
    for feature in range(len(addresses)):
        address = np.uint64(addresses[feature])
        prefetch(rows.dense, address >> 1)
        prefetch(rows.dense, (address >> 1) + LINE // 2)
        # A branch could not be foreseen. So all lists get the row, and only that of its kind grows.
        found[0, sparse] = address
        found[1, narrow] = address
        found[2, wide] = address
        sparse += address & np.uint64(1)
        narrow += address >> np.uint64(1) & np.uint64(1)
        wide += address >> np.uint64(2) & np.uint64(1)
    found[0, 0] = sparse
    found[1, 0] = narrow
    found[2, 0] = wide


@kernel_step
def _add_narrow(rows: PackedRows, found: Array, sums: Array) -> None:
    """Set the int32 `sums` to the sum of the narrow rows that `found` lists."""
    for at in range(0, rows.width, MANY_LANES):
        store(sums, at, spread_many(np.int32(0)))
    for first in range(1, found[0], _LARGEST_SUM // _LARGEST_BYTE):
        end = min(first + _LARGEST_SUM // _LARGEST_BYTE, found[0])
        for at in range(0, rows.width, 2 * MANY_LANES):
            both = spread_many(np.int16(0))
            highs = spread_many(np.int16(0))
            for row in range(first, end):
                words = load_many(rows.dense, (element(found, row) >> 1) + (at - _NARROW) // 2)
                both = both + words
                highs = highs + (words >> 8)
            # The low bytes' sum is what the high ones, and each row's 128, leave of the whole.
            _add(sums, at, both - highs * 256 - 128 * (end - first))
            _add(sums, at + MANY_LANES, highs)


@kernel_step
def _add_wide(rows: PackedRows, found: Array, sums: Array) -> None:
    """Add the wide rows that `found` lists to `sums`, as many at once as 16 bits will hold."""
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
    """Add lanes of int16 to `MANY_LANES` of the int32 `sums`, from `at` on."""
    store(sums, at, load_many(sums, at) + widened(lanes, np.int32))


@kernel_step
def _add_sparse(pool: Array, found: Array, sums: Array) -> None:
    """Add the sparse rows that `found` lists to `sums`."""
    for row in range(1, found[0]):
        first = (element(found, row) >> 2) + 1
        for group in range(first, first + element(pool, first - 1), _GROUP):
            for offset in range(_GROUP):
                entry = element(pool, group + offset)
                sums[entry & 0xFFFF] += entry >> 16
