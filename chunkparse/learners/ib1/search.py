"""The compiled, exact search for nearest neighbours under the weighted overlap distance.

Instances are sorted, so that similar ones share a block of 32. For each feature a block has a
signature: a bit set of the values in it. A feature whose value is missing from the signature is
a mismatch for the whole block, which gives a lower bound on all its distances. A query bounds
every block, visits the blocks in rising order of bound, and stops when no bound is in reach.

Bounds and the scan inside a block use 16-bit weights, 32 lanes at a time. Those weights are
rounded down, so they can only let too many instances through; each of these is then measured
with the exact weights.
"""

from typing import NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array, kernel, kernel_step
from chunkparse.kernels.lanes import (
    WIDE_LANES,
    element,
    load_wide,
    lowest_bit,
    spread_wide,
    store,
    where_equal,
    which_reach,
)

_SIGNATURE_WORDS = 32  # of 16 bits each
_OWN_BITS = 128  # the lowest codes are the most frequent, and share their bit with no other
_VISITED = 0xFFFF
_FIRST_STEP = 1024  # by which a search widens, where all the coarse weights sum to under `_VISITED`
_FAR = np.iinfo(np.int64).max


class BlockIndex(NamedTuple):
    """Distinct instances in blocks of 32, with each block's signatures.

    Attributes:
        values: Codes, of shape (n_blocks, n_features, 32).
        signatures: uint16 of shape (n_features, 32 words, n_blocks rounded up to 32): the bit sets.
        size: The number of instances.
    """

    values: Array
    signatures: Array
    size: int


class OverlapMetric(NamedTuple):
    """Feature weights as integers, so that a distance is the same in any order of summing.

    Attributes:
        exact: int64 of shape (n_features,).
        coarse: uint16 of shape (n_features,): the exact weights in `unit`s, rounded down.
        unit: The exact steps in one coarse step.
        scale: The real distance of one exact step.
    """

    exact: Array
    coarse: Array
    unit: int
    scale: float


def make_metric(weights: Array) -> OverlapMetric:
    """Round the weights to 48 binary places of the greatest."""
    greatest = float(weights.max()) or 1.0
    exact = np.rint(weights / greatest * 2.0**48).astype(np.int64)
    unit = int(exact.sum()) // (_VISITED - 1) + 1
    return OverlapMetric(exact, (exact // unit).astype(np.uint16), unit, greatest / 2.0**48)


def make_index(instances: Array) -> BlockIndex:
    """Lay rows out in blocks, keeping their order. The last block is filled up with copies."""
    size, features = instances.shape
    padded = np.pad(instances, ((0, -size % WIDE_LANES), (0, 0)), mode="edge")
    values = np.ascontiguousarray(padded.reshape(-1, WIDE_LANES, features).transpose(0, 2, 1))
    return BlockIndex(values, _signatures(values), size)


def index_rows(index: BlockIndex) -> Array:
    """The rows that `make_index` was given."""
    return index.values.transpose(0, 2, 1).reshape(-1, index.values.shape[1])[: index.size]


@kernel_step
def _weigh_values(
    table: Array, base: int, indices: Array, values: Array, weights: Array, sums: Array
) -> None:
    """Fill `sums` with the coarse distance from the query to each instance of one block.

    Lane i adds `weights[f]` for each feature f whose `table[base + indices[f] + i]` differs from
    the query's `values[f]`.
    """
    total = spread_wide(np.uint16(0))
    for feature in range(len(indices)):
        stored = load_wide(table, base + element(indices, feature))
        weight = element(weights, feature)
        total = total + where_equal(stored, values[feature], np.uint16(0), weight)
    store(sums, 0, total)


@kernel_step
def _weigh_signatures(
    table: Array, at: int, indices: Array, bits: Array, weights: Array, bounds: Array
) -> None:
    """Fill `bounds`, from `at`, with a lower bound on the distances in each of so many blocks.

    Lane i adds `weights[f]` for each feature f whose `table[at + indices[f] + i]` lacks `bits[f]`.
    """
    total = spread_wide(np.uint16(0))
    for feature in range(len(indices)):
        present = load_wide(table, at + element(indices, feature)) & element(bits, feature)
        total = total + where_equal(present, 0, element(weights, feature), np.uint16(0))
    store(bounds, at, total)


@kernel_step
def _within(sums: Array, at: int, limit: int) -> int:
    """A bit for each of the `WIDE_LANES` sums from `at`, set if the sum is at most `limit`."""
    return which_reach(load_wide(sums, at), limit + 1) ^ ((1 << WIDE_LANES) - 1)


@kernel
def _bit(code: int) -> int:
    """Return the bit of a signature that stands for a value's code."""
    return code if code < _OWN_BITS else _OWN_BITS + code % (16 * _SIGNATURE_WORDS - _OWN_BITS)


@kernel
def _signatures(values: Array) -> Array:
    """Return the `signatures` for the `values` of a `BlockIndex`."""
    blocks, features, _ = values.shape
    groups = (blocks + WIDE_LANES - 1) // WIDE_LANES
    signatures = np.zeros((features, _SIGNATURE_WORDS, groups * WIDE_LANES), dtype=np.uint16)
    for block in range(blocks):
        for feature in range(features):
            for lane in range(WIDE_LANES):
                bit = _bit(int(values[block, feature, lane]))
                signatures[feature, bit >> 4, block] |= 1 << (bit & 15)
    return signatures


@kernel
def _bound_blocks(index: BlockIndex, metric: OverlapMetric, query: Array, bounds: Array) -> int:
    """Fill in each block's lower bound, and give the least."""
    # Find the word and the bit of a signature that stand for each of the query's values.
    indices = np.empty(len(query), dtype=np.int64)
    bits = np.empty(len(query), dtype=np.uint16)
    for feature in range(len(query)):
        bit = _bit(int(query[feature]))
        indices[feature] = (feature * _SIGNATURE_WORDS + (bit >> 4)) * len(bounds)
        bits[feature] = 1 << (bit & 15)
    for at in range(0, len(bounds), WIDE_LANES):
        _weigh_signatures(index.signatures, at, indices, bits, metric.coarse, bounds)
    bounds[len(index.values) :] = _VISITED  # These only fill up the last lanes.
    least = bounds[0]
    for block in range(len(bounds)):
        least = min(least, bounds[block])
    return int(least)


@kernel
def _search(
    index: BlockIndex,
    metric: OverlapMetric,
    query: Array,
    nearest: Array,
    bounds: Array,
    found: Array,
) -> int:
    """Fill `nearest` with the least distinct distances, and `found` with (row, distance) pairs.

    Gives the number of pairs. They hold every row at those distances, and some farther ones.
    """
    values = index.values
    features = len(query)
    indices = np.arange(features) * WIDE_LANES
    sums = np.empty(WIDE_LANES, dtype=np.uint16)
    nearest[:] = _FAR
    count = 0

    # Nothing beyond the coarse distance `limit` can be a neighbour. It falls as those are found.
    # Sorting the blocks would be slow, so each round visits all whose bounds are within `reach`.
    limit = _VISITED - 1
    reach = _bound_blocks(index, metric, query, bounds)
    step = _FIRST_STEP
    while True:
        for at in range(0, len(bounds), WIDE_LANES):
            blocks = _within(bounds, at, min(reach, limit))
            while blocks:
                block = at + lowest_bit(blocks)
                blocks &= blocks - 1  # clears that bit
                bounds[block] = _VISITED
                base = block * features * WIDE_LANES
                _weigh_values(values, base, indices, query, metric.coarse, sums)

                # Measure exactly those of its instances that the coarse weights let through.
                lanes = _within(sums, 0, limit)
                while lanes:
                    lane = lowest_bit(lanes)
                    lanes &= lanes - 1
                    row = block * WIDE_LANES + lane
                    if sums[lane] > limit or row >= index.size:
                        continue
                    distance = _exact_distance(values, block, lane, query, metric.exact)
                    if distance <= nearest[-1]:
                        found[count, 0] = row
                        found[count, 1] = distance
                        count += 1
                        _insert(nearest, distance)
                        limit = min(limit, nearest[-1] // metric.unit)
        if reach >= limit:
            return count
        reach += step
        step += step // 2


@kernel_step
def _exact_distance(values: Array, block: int, lane: int, query: Array, weights: Array) -> int:
    """Sum the weights of the features in which one stored instance differs from the query."""
    distance = 0
    for feature in range(len(query)):
        distance += weights[feature] if values[block, feature, lane] != query[feature] else 0
    return distance


@kernel
def _insert(nearest: Array, distance: int) -> None:
    """Add a distance to `nearest`, the least distinct ones in rising order, unless it is there."""
    place = 0
    while nearest[place] < distance:
        place += 1
    if nearest[place] != distance:
        for later in range(len(nearest) - 1, place, -1):
            nearest[later] = nearest[later - 1]
        nearest[place] = distance


@kernel
def neighbours(index: BlockIndex, metric: OverlapMetric, query: Array, k: int) -> Array:
    """The (row, exact distance) of every instance at the k nearest distances, in any order."""
    nearest = np.empty(k, dtype=np.int64)
    bounds = np.empty(index.signatures.shape[2], dtype=np.uint16)
    found = np.empty((index.size, 2), dtype=np.int64)
    found = found[: _search(index, metric, query, nearest, bounds, found)]
    return found[found[:, 1] <= nearest[-1]]


@kernel
def classify(
    index: BlockIndex,
    metric: OverlapMetric,
    classes: Array,
    counts: Array,
    prior: Array,
    queries: Array,
    k: int,
    exact_match: bool,
) -> tuple[Array, Array]:
    """Each query's class, and the votes that decided it.

    As in TiMBL, a tied vote is taken again with one more distance, and if that ties too, the
    first vote stands and the class that is more frequent in training wins it.
    With `exact_match`, instances equal to the query vote alone, as with TiMBL's +x.
    """
    winners = np.empty(len(queries), dtype=np.int32)
    votes = np.zeros((len(queries), len(prior)), dtype=np.int32)
    tally = np.empty(len(prior), dtype=np.int32)
    nearest = np.empty(k + 1, dtype=np.int64)
    bounds = np.empty(index.signatures.shape[2], dtype=np.uint16)
    found = np.empty((index.size, 2), dtype=np.int64)
    for query in range(len(queries)):
        for distances in (k, k + 1):
            count = _search(index, metric, queries[query], nearest[:distances], bounds, found)
            alone = exact_match and distances == k and nearest[0] == 0
            radius = 0 if alone else nearest[distances - 1]
            tally[:] = 0
            for pair in range(count):
                row = found[pair, 0]
                if found[pair, 1] <= radius:
                    tally[classes[row]] += counts[row]
            winner, tied = _majority_class(tally, prior)
            if distances == k or not tied:
                winners[query] = winner
                votes[query] = tally
            if not tied:
                break
    return winners, votes


@kernel
def _majority_class(tally: Array, prior: Array) -> tuple[int, bool]:
    """Return the class with the most votes in `tally`, and whether `prior` broke a tie."""
    winner = 0
    tied = False
    for rival in range(1, len(tally)):
        if tally[rival] > tally[winner]:
            winner = rival
            tied = False
        elif tally[rival] == tally[winner]:
            tied = True
            if prior[rival] > prior[winner]:
                winner = rival
    return winner, tied
