"""A tree of k-means clusters over the stored instances, which lets a search skip most of them."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chunkparse.kernels.byte_distances import spread_query, squared_distances
from chunkparse.kernels.compiled import Array, kernel, kernel_step
from chunkparse.kernels.lanes import (
    LANES,
    largest_of,
    load,
    lowest_bit,
    maximum,
    spread,
    store,
    which_equal,
)
from chunkparse.support.state import StateReader

_BRANCHES = 200
_LEAF = 96
_SAMPLE = 30  # points for each cluster that k-means learns from
_TURNS = 4  # passes over those
_MOST_SUMMED = 1 << 23  # so many bytes add up within 32 bits


class KMeansTree(NamedTuple):
    """Clusters within clusters. Node 0 is the root.

    Attributes:
        points: int8 of shape (n_points, n_dimensions), with each node's points side by side.
        centres: int8 of shape (n_nodes, n_dimensions).
        child_starts: int64 of shape (n_nodes + 1,): node n has the children from `child_starts[n]`
            up to `child_starts[n + 1]`.
        ranges: int64 of shape (n_nodes, 2): each node's first point, and the one after its last.
    """

    points: Array
    centres: Array
    child_starts: Array
    ranges: Array


def build(points: Array) -> tuple[KMeansTree, Array]:
    """The tree of points that come in random order, and the order in which it holds them."""
    order = np.arange(len(points))
    ranges = [(0, len(points))]
    child_starts = [1]
    centres = [np.zeros((1, points.shape[1]), np.int8)]

    # The list grows on the way, so the nodes are numbered breadth first, with siblings in a row.
    for first, end in ranges:
        if end - first > _LEAF:
            own = points.take(order[first:end], axis=0)
            means = own[: _branches(len(own))].copy()  # The order is random, so any will do.
            members = np.empty(len(own), np.uint8)
            _cluster(own, means, means.view(np.int16), members)
            sizes = np.bincount(members, minlength=len(means))

            # Equal points all fall into one cluster, and then the node stays a leaf.
            if sizes.max() < len(own):
                order[first:end] = order[first:end][members.argsort(kind="stable")]
                ends = (first + sizes[sizes > 0].cumsum()).tolist()
                ranges += pairwise([first, *ends])
                centres.append(means[sizes > 0])
        child_starts.append(len(ranges))
    tree = KMeansTree(
        points.take(order, axis=0),
        np.vstack(centres),
        np.array(child_starts, np.int64),
        np.array(ranges, np.int64),
    )
    return tree, order


def leaf_sizes(tree: KMeansTree) -> Array:
    """Return the number of points in each leaf, in the order of the points."""
    leaves = tree.ranges[np.diff(tree.child_starts) == 0]
    return np.diff(leaves[leaves[:, 0].argsort()]).ravel()


def load_tree(reader: StateReader, dimensions: int) -> KMeansTree:
    points = reader.array("points", np.int8, (None, dimensions))
    centres = reader.array("centres", np.int8, (None, dimensions))
    size = len(points)
    nodes = len(centres)
    starts = reader.array("child_starts", np.int64, (nodes + 1,), least=1, below=nodes + 1)
    ranges = reader.array("ranges", np.int64, (nodes, 2), least=0, below=size + 1)
    reader.require(nodes and starts[0] == 1 and starts[-1] == nodes, "has no root")
    # If all children come after their parent, a search cannot go round in a circle.
    is_tree = (np.diff(starts) >= 0).all() and (starts[:-1] > np.arange(nodes)).all()
    reader.require(is_tree, "child_starts is no tree")
    tree = KMeansTree(points, centres, starts, ranges)
    sizes = leaf_sizes(tree)
    reader.require(sizes.min() >= 0 and sizes.sum() == size, "ranges misses instances")
    reader.require(ranges[0].tolist() == [0, size], "the root misses instances")
    return tree


def _branches(points: int) -> int:
    """Choose a node's number of children, for as few levels as will reach half-full leaves."""
    leaves = 2 * points / _LEAF
    depth = math.ceil(math.log(leaves, _BRANCHES))
    return round(leaves ** (1 / depth))


@kernel
def _cluster(points: Array, centres: Array, pairs: Array, members: Array) -> None:
    """Move the centres by k-means on a sample, and then give each point its nearest centre.

    Parameters:
        points: int8 of shape (n_points, n_dimensions), in random order.
        centres: int8 of shape (n_centres, n_dimensions).
        pairs: The same memory as `centres`, seen as int16.
        members: uint8 of shape (n_points,), which gets each point's centre.
    """
    n_centres, axes = centres.shape
    blocks = np.empty(((n_centres + LANES - 1) // LANES, axes // 2, LANES), np.int16)
    query = np.empty((axes // 2, LANES), np.int32)
    nearness = np.empty(len(blocks) * LANES, np.float32)
    sums = np.empty((n_centres, axes + 1), np.int32)  # The last column counts the points.
    for turn in range(_TURNS + 1):
        # Lay the centres out in blocks. Spare lanes repeat the last, and so never come first.
        for centre in range(len(nearness)):
            source = min(centre, n_centres - 1)
            for pair in range(axes // 2):
                blocks[centre // LANES, pair, centre % LANES] = pairs[source, pair]
        for centre in range(n_centres):
            for axis in range(axes + 1):
                sums[centre, axis] = 0

        # Give each point its nearest centre. Only the last turn takes all the points.
        n_points = min(len(points), _SAMPLE * n_centres) if turn < _TURNS else len(points)
        for point in range(n_points):
            spread_query(points, point, query)
            nearest = _nearest(blocks, query, nearness)
            members[point] = nearest
            if sums[nearest, axes] < _MOST_SUMMED:
                sums[nearest, axes] += 1
                for axis in range(axes):
                    sums[nearest, axis] += points[point, axis]

        # Move each centre to the mean of its points.
        for centre in range(n_centres):
            if sums[centre, axes]:
                for axis in range(axes):
                    centres[centre, axis] = round(sums[centre, axis] / sums[centre, axes])


@kernel_step
def _nearest(blocks: Array, query: Array, nearness: Array) -> int:
    """Return the index of the point in the blocks that is nearest to a spread query.

    `nearness` is a buffer of float32, with an element for each point.
    """
    best = spread(np.float32(-np.inf))
    for block in range(len(blocks)):
        own = squared_distances(blocks, block, query) * -1
        store(nearness, block * LANES, own)
        best = maximum(best, own)
    return first_equal(nearness, 0, largest_of(best))


@kernel_step
def first_equal(numbers: Array, at: int, number: float) -> int:
    """Return the first index, from `at` on, of a number that is known to be in the array."""
    while not which_equal(load(numbers, at), number):
        at += LANES
    return at + lowest_bit(which_equal(load(numbers, at), number))
