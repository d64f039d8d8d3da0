"""Drops the small weights of a linear model, until its file is of the size that may be shipped."""

import numpy as np

from chunkparse.support.state import State

_ARRAYS = ("values", "lengths", "classes", "weights")
_GROWTH = 1.03  # of the threshold, from one try to the next


def pruned_table(table: State, smallest: float) -> State:
    """Return a saved `WeightTable` without the rows that have no weight of `smallest`.

    As in training, a row that stays keeps its weights of half as much.
    """
    sizes = np.abs(table["weights"].astype(np.int32))
    n_rows = len(table["lengths"])
    rows = np.repeat(np.arange(n_rows), table["lengths"])
    stays = np.bincount(rows[sizes >= smallest], minlength=n_rows) > 0
    entries = stays[rows] & (sizes >= smallest / 2)
    features = np.repeat(np.arange(len(table["counts"])), table["counts"])
    lengths = np.bincount(rows[entries], minlength=n_rows).astype(table["lengths"].dtype)
    return table | {
        "counts": np.bincount(features[stays]).astype(np.int64),
        "values": table["values"][stays],
        "lengths": lengths[stays],
        "classes": table["classes"][entries],
        "weights": table["weights"][entries],
    }


def pruned_to(table: State, megabytes: float) -> State:
    """Return a saved `WeightTable` with as many of its largest weights as fit."""
    pruned = table
    smallest = 8.0
    while sum(pruned[name].nbytes for name in _ARRAYS) > megabytes * 1e6:
        pruned = pruned_table(pruned, smallest := smallest * _GROWTH)
    return pruned
