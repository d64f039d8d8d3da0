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
_LINE = 32  # pairs of coordinates in a cache line
_MOST_AHEAD = 1024  # pairs of one leaf that are prefetched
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
    """Put what each node holds into whole blocks, which the search measures a block at a time."""
    children = np.diff(tree.child_starts)
    is_leaf = children == 0
    firsts = np.where(is_leaf, tree.ranges[:, 0], tree.child_starts[:-1])
    counts = np.where(is_leaf, np.diff(tree.ranges).ravel(), children)
    lengths = (counts + LANES - 1) // LANES  # each node's blocks
    starts = np.empty_like(counts)  # its first block
    pairs = tree.points.shape[1] // 2
    blocks = aligned_zeros(int(lengths.sum()), pairs * LANES, np.int16).reshape(-1, pairs, LANES)

    # The inner nodes' blocks come first, since every query reads some of them.
    done = 0
    for kind, vectors in ((~is_leaf, tree.centres), (is_leaf, tree.points)):
        starts[kind] = done + lengths[kind].cumsum() - lengths[kind]
        # Find the vector for each lane. A node's spare lanes get any, since they are never used.
        lanes = np.arange(done * LANES, (done + lengths[kind].sum()) * LANES)
        shifts = np.repeat(firsts[kind] - starts[kind] * LANES, lengths[kind] * LANES)
        own = as_blocks(vectors.take(lanes + shifts, axis=0, mode="clip"))
        blocks[done : done + len(own)] = own
        done += len(own)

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
    n_slots = len(layout.nodes) + 1
    agenda = Agenda(
        np.empty(LANES * n_slots, np.float32),
        np.empty(n_slots, np.int32),
        np.empty(n_slots, np.int32),
        np.empty(n_slots, np.float32),
    )
    distances = np.empty(layout.size + MANY_LANES, np.float32)
    candidates = np.empty(layout.size + MANY_LANES, np.int32)
    own = np.empty((layout.blocks.shape[1], LANES), np.int32)
    is_exact = budget >= layout.size
    leaves = layout.leaves if is_exact else np.empty(n_slots, np.int32)
    for query in range(len(queries)):
        spread_query(queries, query, own)
        chosen = len(leaves) if is_exact else _choose(layout, own, budget, agenda, leaves)
        count, farthest = _measure(layout, own, leaves, chosen, distances, candidates)
        radius = _radius(distances, count, farthest, rows.shape[1])
        _take(distances, candidates, count, radius, rows[query], squares[query])


@kernel_step
def _choose(layout: SearchLayout, query: Array, budget: int, agenda: Agenda, leaves: Array) -> int:
    """Fill `leaves` with the nearest, until they hold `budget` points, and return their number."""
    blocks, nodes, scales, _, _ = layout
    nearness, starts, children, best = agenda
    node = 0
    chosen = 0
    opened = 0
    starts[0] = 0
    while True:
        block = nodes[node, _BLOCK]
        first = nodes[node, _FIRST]
        count = nodes[node, _COUNT]
        if nodes[node, _IS_LEAF]:
            # Its points can come from memory while the other leaves are being chosen.
            for at in range(0, min(count * len(query), _MOST_AHEAD), _LINE):
                prefetch(blocks, block * query.size + at)

            # The leaves stay in the order of their rows, so ties go as in the exact search.
            slot = chosen
            while slot and nodes[leaves[slot - 1], _FIRST] > first:
                leaves[slot] = leaves[slot - 1]
                slot -= 1
            leaves[slot] = node
            chosen += 1
            budget -= count
            if budget <= 0:
                return chosen
        else:
            # Open the node: measure its children's centres, and put them on the agenda.
            start = starts[opened]
            n_blocks = (count + LANES - 1) // LANES
            for step in range(n_blocks):
                squares = squared_distances(blocks, block + step, query)
                store(nearness, start + step * LANES, squares * load(scales, first + step * LANES))
            store(nearness, start + count, spread(-_FAR))  # rules out the spare lanes
            starts[opened + 1] = start + n_blocks * LANES
            children[opened] = first
            best[opened] = _largest(agenda, opened)
            opened += 1

        # Go on with the nearest child of any opened node, and take it off the agenda.
        parent = 0
        most = best[0]
        for other in range(1, opened):
            parent = other if best[other] > most else parent
            most = max(best[other], most)
        slot = first_equal(nearness, int(starts[parent]), most)
        node = children[parent] + slot - starts[parent]
        nearness[slot] = -_FAR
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
    nodes = layout.nodes
    count = 0
    farthest = spread(np.float32(0))
    for at in range(chosen):
        leaf = leaves[at]
        block = np.int64(nodes[leaf, _BLOCK])
        rows = load(_LANE_NUMBERS, 0) + nodes[leaf, _FIRST]
        for slot in range(count, count + nodes[leaf, _COUNT], LANES):
            squares = squared_distances(layout.blocks, block, query)
            store(distances, slot, squares)
            store(candidates, slot, rows)
            farthest = maximum(farthest, squares)
            rows = rows + LANES
            block += 1
        # The next leaf writes over what the spare lanes have left.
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
        middle = (low + high) >> 1
        within = 0
        for at in range(0, count, MANY_LANES):
            within += bit_count(~which_reach(load_many(distances, at), middle + 1))
        if within == wanted:
            return middle
        if within > wanted:
            high = middle
        else:
            low = middle + 1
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
                at = first + lowest_bit(bits)
                bits &= bits - 1  # clears that bit
                rank = np.uint64(taken)
                rows[rank] = element(candidates, at)
                squares[rank] = element(distances, at)
                taken += 1
