"""The search for the nearest instances in a tree of clusters.

The approximate search takes the leaves whose centres are nearest until they hold a fixed number
of instances, so its cost grows with the depth of the tree alone. The exact search takes all.
"""

from typing import NamedTuple

import numpy as np

from chunkparse.kernels.byte_distances import as_blocks, spread_query, squared_distances
from chunkparse.kernels.compiled import Array, kernel, kernel_step
from chunkparse.kernels.lanes import (
    LANES,
    MANY_LANES,
    bit_count,
    element,
    largest_of,
    load,
    load_many,
    lowest_bit,
    maximum,
    prefetch,
    spread,
    spread_many,
    store,
    which_equal,
    which_reach,
)
from chunkparse.learners.knn.clusters import KMeansTree, first_equal
from chunkparse.learners.value_table import aligned_zeros

EXACT = 0
"""The budget that asks for the exact search."""

_FAR = np.float32(1e30)
_LINE, _MOST_AHEAD = 32, 1024  # in pairs of coordinates
_LANE_NUMBERS = np.arange(LANES, dtype=np.int32)


class SearchLayout(NamedTuple):
    """A tree, laid out for the search. A leaf holds points, and an inner node holds centres.

    Attributes:
        blocks: int16 of shape (n_blocks, n_dimensions / 2, LANES), as `as_blocks` gives them.
        nodes: int32 of shape (n_nodes, 4): the first block, the first row or child, their number,
            and 1 for a leaf.
        scales: float32 of shape (n_nodes + LANES,): a node's nearness is this times the squared
            distance to its centre.
        leaves: int32 of shape (n_leaves,): those nodes, in the order of their rows.
        size: The number of points.
    """

    blocks: Array
    nodes: Array
    scales: Array
    leaves: Array
    size: int


_BLOCK, _FIRST, _COUNT, _IS_LEAF = range(4)


class Agenda(NamedTuple):
    """The inner nodes that a query has opened, and how near their children are.

    Attributes:
        nearness: float32, with a run of whole lanes for the children of each opened node.
        starts: int32 of shape (n_nodes + 1,): where each opened node's run starts.
        children: int32 of the same shape: its first child.
        best: float32 of the same shape: the greatest nearness among its children not yet taken.
    """

    nearness: Array
    starts: Array
    children: Array
    best: Array


def lay_out(tree: KMeansTree) -> SearchLayout:
    children = np.diff(tree.child_starts)
    is_leaf = children == 0
    firsts = np.where(is_leaf, tree.ranges[:, 0], tree.child_starts[:-1])
    counts = np.where(is_leaf, np.diff(tree.ranges).ravel(), children)
    lengths, starts, done = -(-counts // LANES), np.empty_like(counts), 0
    pairs = tree.points.shape[1] // 2
    blocks = aligned_zeros(int(lengths.sum()), pairs * LANES, np.int16).reshape(-1, pairs, LANES)
    for kind, vectors in ((~is_leaf, tree.centres), (is_leaf, tree.points)):
        starts[kind] = done + lengths[kind].cumsum() - lengths[kind]
        slots = np.arange(done * LANES, (done + lengths[kind].sum()) * LANES)
        slots += np.repeat(firsts[kind] - starts[kind] * LANES, lengths[kind] * LANES)
        own = as_blocks(vectors.take(slots, axis=0, mode="clip"))  # spare lanes are never used
        blocks[done : done + len(own)], done = own, done + len(own)
    # The nearest leaf under an inner node is nearer than that node's centre.
    scales = np.r_[np.where(is_leaf, -2, -1), np.zeros(LANES)].astype(np.float32)
    leaves = np.flatnonzero(is_leaf)[firsts[is_leaf].argsort()].astype(np.int32)
    nodes = np.column_stack([starts, firsts, counts, is_leaf]).astype(np.int32)
    return SearchLayout(blocks, nodes, scales, leaves, len(tree.points))


def search(
    layout: SearchLayout, queries: Array, neighbours: int, budget: int
) -> tuple[Array, Array]:
    """For each query, its neighbours' rows and squared distances, in no order.

    Of equally near instances, those in lower rows are taken.
    """
    rows, squares = np.empty((2, len(queries), min(neighbours, layout.size)), np.int32)
    budget = layout.size if budget == EXACT else max(budget, neighbours)
    _search(layout, queries, budget, rows, squares)
    return rows, squares


@kernel
def _search(layout: SearchLayout, queries: Array, budget: int, rows: Array, squares: Array) -> None:
    """Fill `rows` and `squares`, int32 of shape (n_queries, n_neighbours), for int8 `queries`."""
    # The buffers are for the worst case. What is not touched costs nothing.
    most, size = len(layout.nodes) + 1, layout.size + MANY_LANES
    nearness, best = np.empty(LANES * most, np.float32), np.empty(most, np.float32)
    agenda = Agenda(nearness, np.empty(most, np.int32), np.empty(most, np.int32), best)
    distances, candidates = np.empty(size, np.float32), np.empty(size, np.int32)
    own = np.empty((layout.blocks.shape[1], LANES), np.int32)
    leaves = np.empty(most, np.int32) if budget < layout.size else layout.leaves
    for query in range(len(queries)):
        spread_query(queries, query, own)
        chosen = (
            _choose(layout, own, budget, agenda, leaves) if budget < layout.size else len(leaves)
        )
        count, farthest = _measure(layout, own, leaves, chosen, distances, candidates)
        radius = _radius(distances, count, farthest, rows.shape[1])
        _take(distances, candidates, count, radius, rows[query], squares[query])


@kernel_step
def _choose(layout: SearchLayout, query: Array, budget: int, agenda: Agenda, leaves: Array) -> int:
    """Fill `leaves` with the nearest, until they hold `budget` points, and return their number."""
    (blocks, nodes, scales, _, _), (nearness, starts, children, best) = layout, agenda
    node = chosen = opened = starts[0] = 0
    while True:
        block, first, count = nodes[node, _BLOCK], nodes[node, _FIRST], nodes[node, _COUNT]
        if nodes[node, _IS_LEAF]:
            for at in range(0, min(count * len(query), _MOST_AHEAD), _LINE):
                prefetch(blocks, block * query.size + at)
            slot = chosen  # the leaves stay in the order of their rows
            while slot and nodes[leaves[slot - 1], _FIRST] > first:
                leaves[slot], slot = leaves[slot - 1], slot - 1
            leaves[slot], chosen, budget = node, chosen + 1, budget - count
            if budget <= 0:
                return chosen
        else:
            start, length = starts[opened], (count + LANES - 1) // LANES
            for step in range(length):
                squares = squared_distances(blocks, block + step, query)
                store(nearness, start + step * LANES, squares * load(scales, first + step * LANES))
            store(nearness, start + count, spread(-_FAR))
            starts[opened + 1], children[opened] = start + length * LANES, first
            best[opened], opened = _largest(agenda, opened), opened + 1
        parent, most = 0, best[0]
        for other in range(1, opened):
            parent, most = other if best[other] > most else parent, max(best[other], most)
        slot = first_equal(nearness, int(starts[parent]), most)
        node, nearness[slot] = children[parent] + slot - starts[parent], -_FAR
        best[parent] = _largest(agenda, parent)


@kernel_step
def _measure(
    layout: SearchLayout,
    query: Array,
    leaves: Array,
    chosen: int,
    distances: Array,
    candidates: Array,
) -> tuple[int, int]:
    """List the points of the first `chosen` leaves in `candidates`, with squared `distances`.

    Returns their number, and a distance that none exceeds.
    """
    nodes, count, farthest = layout.nodes, 0, spread(np.float32(0))
    for at in range(chosen):
        leaf = leaves[at]
        block, rows = np.int64(nodes[leaf, _BLOCK]), load(_LANE_NUMBERS, 0) + nodes[leaf, _FIRST]
        for slot in range(count, count + nodes[leaf, _COUNT], LANES):
            squares = squared_distances(layout.blocks, block, query)
            store(distances, slot, squares)
            store(candidates, slot, rows)
            block, rows, farthest = block + 1, rows + LANES, maximum(farthest, squares)
        count += nodes[leaf, _COUNT]
    store(distances, count, spread_many(_FAR))
    return count, int(largest_of(farthest))


@kernel_step
def _largest(agenda: Agenda, opened: int) -> float:
    """Return the greatest nearness among the children of one opened node."""
    most = spread(-_FAR)
    for at in range(agenda.starts[opened], agenda.starts[opened + 1], LANES):
        most = maximum(most, load(agenda.nearness, at))
    return largest_of(most)


@kernel_step
def _radius(distances: Array, count: int, high: int, wanted: int) -> int:
    """A distance that at least `wanted` are within, and at most `wanted` are below.

    Halving the range is vector code with few branches, which a heap would not be.
    """
    low = 0
    while low < high:
        middle, within = (low + high) >> 1, 0
        for at in range(0, count, MANY_LANES):
            within += bit_count(~which_reach(load_many(distances, at), middle + 1))
        if within == wanted:
            return middle
        low, high = (low, middle) if within > wanted else (middle + 1, high)
    return low


@kernel_step
def _take(
    distances: Array, candidates: Array, count: int, radius: int, rows: Array, squares: Array
) -> None:
    """Fill `rows` and `squares` with the candidates inside the radius, then with those on it."""
    taken = 0
    for nearer in (True, False):
        for first in range(0, count, MANY_LANES):
            own = load_many(distances, first)
            bits = ~which_reach(own, radius) if nearer else which_equal(own, radius)
            while bits and taken < len(rows):
                at, rank = first + lowest_bit(bits), np.uint64(taken)
                rows[rank], squares[rank] = element(candidates, at), element(distances, at)
                bits, taken = bits & (bits - 1), taken + 1
