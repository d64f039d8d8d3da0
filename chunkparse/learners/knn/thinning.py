"""Lets one stored instance stand for several that lie close to it and share its class."""

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.learners.knn.clusters import build, leaf_sizes

_PURE_FACTOR = 4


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
    groups = np.repeat(np.arange(len(in_leaves)) << 16, in_leaves) | classes[order]
    by_group = groups.argsort(kind="stable")
    firsts = np.flatnonzero(np.diff(groups[by_group], prepend=-1))
    sizes = np.diff(firsts, append=len(groups))
    is_pure = sizes == in_leaves[groups[by_group[firsts]] >> 16]
    kept = -(-sizes // np.where(is_pure, most * _PURE_FACTOR, most))
    ranks = np.arange(kept.sum()) - np.repeat(kept.cumsum() - kept, kept)
    rows = order[by_group[np.repeat(firsts, kept) + ranks]]
    counts = (np.repeat(sizes, kept) + ranks) // np.repeat(kept, kept)
    in_order = rows.argsort()
    return rows[in_order], counts[in_order].astype(np.uint8)
