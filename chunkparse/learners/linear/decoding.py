"""The best sequence of classes under a chain model: exactly, or by a beam search.

The last row and column of `transitions` stand for the sentence's edges.
"""

import numpy as np

from chunkparse.kernels.compiled import Array, kernel, kernel_part
from chunkparse.kernels.lanes import LANES, load, maximum, spread, store
from chunkparse.learners.linear.packed_rows import PackedRows, score_into

FORBIDDEN = np.float32(-1e30)
"""The score of a transition that may not happen."""


@kernel
def best_path(scores: Array, transitions: Array, path: Array) -> None:
    """Fill `path` with the best classes by Viterbi, in time quadratic in the number of classes.

    Parameters:
        scores: float32 of shape (n_items, n_classes).
        transitions: float32 of shape (n_classes + 1, n_classes + 1), by the class before and after.
        path: int32 of shape (n_items,).
    """
    length, width = scores.shape
    padded = (width + LANES - 1) // LANES * LANES
    best = np.empty((length + 1, padded), np.float32)
    steps = np.empty((width + 1, padded), np.float32)

    # Copy the transitions into rows of whole lanes, whose spare classes can never be reached.
    for before in range(width + 1):
        store(steps, (before, padded - LANES), spread(FORBIDDEN))
        for now in range(width):
            steps[before, now] = transitions[before, now]

    # Forwards, find the best score up to each item and class.
    for item in range(length):
        for at in range(0, padded, LANES):
            if item == 0:
                through = load(steps, (width, at))
            else:
                through = spread(FORBIDDEN)
                for before in range(width):
                    through = maximum(load(steps, (before, at)) + best[item, before], through)
            store(best, (item + 1, at), through)
        for now in range(width):
            best[item + 1, now] += scores[item, now]

    # Backwards, work each choice out again. That is faster than noting them all on the way.
    after = width
    for item in range(length - 1, -1, -1):
        choice = 0
        most = -np.inf
        for now in range(width):
            total = best[item + 1, now] + transitions[now, after]
            if total > most:
                choice = now
                most = total
        path[item] = choice
        after = choice


@kernel
def beam_path(scores: Array, transitions: Array, beam: int, path: Array) -> None:
    """Do as `best_path` does, in linear time, by going on only from each item's `beam` best."""
    length, width = scores.shape
    # For each gap, the best classes of the item before it, and their scores. Gap 0 has the edge.
    kept = np.full((length + 1, beam), width, dtype=np.int32)
    totals = np.full((length + 1, beam), FORBIDDEN, dtype=np.float32)
    totals[0, 0] = 0
    best = np.empty(width, dtype=np.float32)
    for item in range(length):
        # Find the best way to each class from those that were kept.
        best[:] = FORBIDDEN
        n_kept = beam if item else 1
        for rank in range(n_kept):
            so_far = totals[item, rank]
            steps = transitions[kept[item, rank]]
            for now in range(width):
                through = so_far + steps[now]
                known = best[now]
                best[now] = through if through > known else known

        # Keep the best classes, in order.
        classes = kept[item + 1]
        sums = totals[item + 1]
        threshold = FORBIDDEN
        for now in range(width):
            total = best[now] + scores[item, now]
            if total > threshold:
                rank = beam - 1
                while rank and sums[rank - 1] < total:
                    classes[rank] = classes[rank - 1]
                    sums[rank] = sums[rank - 1]
                    rank -= 1
                classes[rank] = now
                sums[rank] = total
                threshold = sums[beam - 1]

    # Backwards, work each choice out again.
    after = width
    for item in range(length, 0, -1):
        choice = 0
        most = FORBIDDEN
        for rank in range(min(beam, width)):
            through = totals[item, rank] + transitions[kept[item, rank], after]
            if through > most:
                choice = kept[item, rank]
                most = through
        path[item - 1] = choice
        after = choice


@kernel_part
def find_path(scores: Array, transitions: Array, beam: int | None, path: Array) -> None:
    """Call `beam_path` or, with no beam, `best_path`. Numba compiles only the one that is used."""
    if beam is not None:
        beam_path(scores, transitions, beam, path)
    else:
        best_path(scores, transitions, path)


@kernel
def decode(
    rows: PackedRows, transitions: Array, beam: int | None, features: Array, starts: Array
) -> Array:
    """Return the best class of each item, as int32 of shape (n_items,).

    `features` is uint32 of shape (n_items, n_features), and `starts` delimits the sentences.
    """
    path = np.empty(len(features), np.int32)
    costs = np.zeros(rows.width, np.float32)
    for sentence in range(len(starts) - 1):
        first = starts[sentence]
        end = starts[sentence + 1]
        scores = np.empty((end - first, rows.width), np.float32)
        score_into(rows, features[first:end], 1.0, costs, scores)
        find_path(scores, transitions, beam, path[first:end])
    return path
