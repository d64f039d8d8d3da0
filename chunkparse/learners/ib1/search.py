"""The compiled, exact search for nearest neighbours under the weighted overlap distance.

Instances are sorted, so that similar ones share a block of 32. For each feature a block has a
signature: a bit set of the values in it. A feature whose value is missing from the signature is
a mismatch for the whole block, which gives a lower bound on all its distances. A query bounds
every block, visits the blocks in rising order of bound, and stops when no bound is in reach.

Bounds and the scan inside a block use 16-bit weights, 32 lanes at a time. Those weights are
rounded down, so they can only let too many instances through; each of these is then measured
with the exact weights.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from chunkparse.kernels.compiled import Array, kernel
from chunkparse.kernels.lanes import lowest_bit
from chunkparse.kernels.simd import LANES, address, load_lanes, splat, store_lanes

_SIGNATURE_WORDS = 32  # of 16 bits each
_OWN_BITS = 128  # the lowest codes are the most frequent, and share their bit with no other
_VISITED = 0xFFFF
_FAR = np.iinfo(np.int64).max
_SUMS = ir.VectorType(ir.IntType(16), LANES)


class BlockIndex(NamedTuple):
    """Distinct instances in blocks, with each block's signatures."""

    values: Array  # [block, feature, lane]
    signatures: Array  # [feature, word, block]
    size: int


class OverlapMetric(NamedTuple):
    """Feature weights as integers, so that a distance is the same in any order of summing."""

    exact: Array
    coarse: Array
    unit: int  # exact steps to one coarse step
    scale: float  # the real distance of one exact step


def make_metric(weights: Array) -> OverlapMetric:
    """The weights to 48 binary places of the greatest."""
    greatest = float(weights.max()) or 1.0
    exact = np.rint(weights / greatest * 2.0**48).astype(np.int64)
    unit = int(exact.sum()) // (_VISITED - 1) + 1
    return OverlapMetric(exact, (exact // unit).astype(np.uint16), unit, greatest / 2.0**48)


def make_index(instances: Array) -> BlockIndex:
    """Lay rows out in blocks, keeping their order. The last block is filled up with copies."""
    size, features = instances.shape
    padded = np.pad(instances, ((0, -size % LANES), (0, 0)), mode="edge")
    values = np.ascontiguousarray(padded.reshape(-1, LANES, features).transpose(0, 2, 1))
    return BlockIndex(values, _signatures(values), size)


def index_rows(index: BlockIndex) -> Array:
    """The rows that `make_index` was given."""
    return index.values.transpose(0, 2, 1).reshape(-1, index.values.shape[1])[: index.size]


def _weigher(by_bit: bool) -> Any:
    """An intrinsic `(table, base, places, keys, weights, sums, at)` that fills 32 sums from `at`.

    Sum i adds weights[f] for each feature f whose table[base + places[f] + i] differs from
    keys[f] or, with `by_bit`, lacks that bit. The plain loop would not keep its sums in registers.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def element(argument: int, at: Any) -> Any:
            return address(context, builder, signature.args[argument], arguments[argument], at)

        features = context.make_array(signature.args[2])(context, builder, arguments[2]).nitems
        total = cgutils.alloca_once(builder, _SUMS)
        builder.store(ir.Constant(_SUMS, None), total)
        with cgutils.for_range(builder, features) as loop:
            place, key, weight = (builder.load(element(n, loop.index)) for n in (2, 3, 4))
            lanes = load_lanes(builder, element(0, builder.add(arguments[1], place)), key.type)
            keys = splat(builder, key)
            if by_bit:
                misses = builder.icmp_unsigned("==", builder.and_(lanes, keys), lanes.type(None))
            else:
                misses = builder.icmp_unsigned("!=", lanes, keys)
            costs = builder.and_(builder.sext(misses, _SUMS), splat(builder, weight))
            builder.store(builder.add(builder.load(total), costs), total)
        store_lanes(builder, builder.load(total), element(5, arguments[6]))

    def weigh(
        typing: Any, table: Any, base: Any, places: Any, keys: Any, weights: Any, sums: Any, at: Any
    ) -> Any:
        return types.void(table, types.intp, places, keys, weights, sums, types.intp), generate

    return intrinsic(weigh)


_weigh_values = _weigher(by_bit=False)
_weigh_signatures = _weigher(by_bit=True)


@intrinsic
def _within(typing: Any, sums: Any, at: Any, limit: Any) -> Any:
    """A bit for each of the 32 sums from `at` that is at most `limit`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = address(context, builder, signature.args[0], arguments[0], arguments[1])
        lanes = load_lanes(builder, pointer, _SUMS.element)
        near = builder.icmp_unsigned("<=", lanes, splat(builder, arguments[2]))
        return builder.zext(builder.bitcast(near, ir.IntType(LANES)), ir.IntType(64))

    return types.int64(sums, types.intp, types.uint16), generate


@kernel
def _bit(code: int) -> int:
    return code if code < _OWN_BITS else _OWN_BITS + code % (16 * _SIGNATURE_WORDS - _OWN_BITS)


@kernel
def _signatures(values: Array) -> Array:
    blocks, features, _ = values.shape
    groups = (blocks + LANES - 1) // LANES
    signatures = np.zeros((features, _SIGNATURE_WORDS, groups * LANES), dtype=np.uint16)
    for block in range(blocks):
        for feature in range(features):
            for lane in range(LANES):
                bit = _bit(int(values[block, feature, lane]))
                signatures[feature, bit >> 4, block] |= 1 << (bit & 15)
    return signatures


@kernel
def _bound_blocks(index: BlockIndex, metric: OverlapMetric, query: Array, bounds: Array) -> int:
    """Fill in each block's lower bound, and give the least."""
    signatures, coarse = index.signatures, metric.coarse
    places = np.empty(len(query), dtype=np.int64)
    bits = np.empty(len(query), dtype=np.uint16)
    for feature in range(len(query)):
        bit = _bit(int(query[feature]))
        places[feature] = (feature * _SIGNATURE_WORDS + (bit >> 4)) * len(bounds)
        bits[feature] = 1 << (bit & 15)
    for at in range(0, len(bounds), LANES):
        _weigh_signatures(signatures, at, places, bits, coarse, bounds, at)
    bounds[len(index.values) :] = _VISITED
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
    values, exact, coarse = index.values, metric.exact, metric.coarse
    features = len(query)
    places = np.arange(features) * LANES
    sums = np.empty(LANES, dtype=np.uint16)
    nearest[:] = _FAR
    count, limit = 0, _VISITED - 1
    reach, step = _bound_blocks(index, metric, query, bounds), 1024
    while True:
        for at in range(0, len(bounds), LANES):
            blocks = _within(bounds, at, min(reach, limit))
            while blocks:
                block = at + lowest_bit(blocks)
                blocks &= blocks - 1
                bounds[block] = _VISITED
                _weigh_values(values, block * features * LANES, places, query, coarse, sums, 0)
                lanes = _within(sums, 0, limit)
                while lanes:
                    lane = lowest_bit(lanes)
                    lanes &= lanes - 1
                    if sums[lane] > limit or block * LANES + lane >= index.size:
                        continue
                    distance = 0
                    for feature in range(features):
                        distance += exact[feature] * (
                            values[block, feature, lane] != query[feature]
                        )
                    if distance <= nearest[-1]:
                        found[count, 0], found[count, 1] = block * LANES + lane, distance
                        count += 1
                        _insert(nearest, distance)
                        limit = min(limit, nearest[-1] // metric.unit)
        if reach >= limit:
            return count
        reach += step
        step += step // 2


@kernel
def _insert(nearest: Array, distance: int) -> None:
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
            tally[:] = 0
            for pair in range(count):
                if found[pair, 1] <= (0 if alone else nearest[distances - 1]):
                    tally[classes[found[pair, 0]]] += counts[found[pair, 0]]
            winner, tied = _majority_class(tally, prior)
            if distances == k or not tied:
                winners[query], votes[query] = winner, tally
            if not tied:
                break
    return winners, votes


@kernel
def _majority_class(tally: Array, prior: Array) -> tuple[int, bool]:
    winner, tied = 0, False
    for rival in range(1, len(tally)):
        if tally[rival] > tally[winner]:
            winner, tied = rival, False
        elif tally[rival] == tally[winner]:
            winner, tied = (rival if prior[rival] > prior[winner] else winner), True
    return winner, tied
