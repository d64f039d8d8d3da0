"""Lets one stored instance stand for several that lie close to it and share its class."""

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.learners.knn.clusters import build, leaf_sizes

_PURE_FACTOR = 4
_CLASS_BITS = 16


def thin(points: Array, classes: Array, most: int) -> tuple[Array, Array]:
    """The rows to keep, in order, and how many instances each stands for.

    The points come in random order. In each small cluster, each class keeps one in `most` of its
    instances, and at least one, so an exception to its surroundings is never lost. A cluster of
    only one class is far from any doubt, and keeps fewer.
    """
    if most == 1:
        return np.arange(len(points)), np.ones(len(points), np.uint8)
    tree, order = build(points)
    in_leaves = leaf_sizes(tree)

    # A group is the points of one class in one leaf. Its number has the leaf above the class.
    leaves = np.repeat(np.arange(len(in_leaves)), in_leaves)
    groups = leaves << _CLASS_BITS | classes[order]
    by_group = groups.argsort(kind="stable")
    firsts = np.flatnonzero(np.diff(groups[by_group], prepend=-1))
    sizes = np.diff(firsts, append=len(groups))

    # How many each group keeps, rounded up.
    is_pure = sizes == in_leaves[leaves[by_group[firsts]]]
    one_in = np.where(is_pure, most * _PURE_FACTOR, most)
    kept = (sizes + one_in - 1) // one_in

    # Those are the group's first points, and they share its size out as evenly as they can.
    ranks = np.arange(kept.sum()) - np.repeat(kept.cumsum() - kept, kept)
    rows = order[by_group[np.repeat(firsts, kept) + ranks]]
    counts = (np.repeat(sizes, kept) + ranks) // np.repeat(kept, kept)
    in_order = rows.argsort()
    return rows[in_order], counts[in_order].astype(np.uint8)
