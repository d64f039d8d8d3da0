"""The best few paths through one lattice, and the brackets that each of them makes."""

from typing import Any, NamedTuple

import numpy as np

from chunkparse.engines.cascade.decoding.lattice import NEVER, Lattice
from chunkparse.engines.cascade.items import (
    BOTH,
    CLOSES,
    INSIDE,
    LAST,
    OPENS,
    OUTSIDE,
    START,
    UNARIES,
)
from chunkparse.kernels.compiled import Array, kernel_part, kernel_step
from chunkparse.kernels.lanes import (
    LANES,
    element,
    largest_of,
    load,
    lowest_bit,
    maximum,
    spread,
    store,
    which_reach,
)

END_OF_BRACKETS = -1
"""It follows the last of a path's bracket probabilities."""

_MIX = np.uint64(0x9E3779B97F4A7C15)
_MOVES_IN_A_BRACKET = 2


class PathBuffers(NamedTuple):
    """The buffers for finding the best paths through one lattice. P is as in `Lattice`.

    Attributes:
        backward_scores: float32 of shape (n_gaps, P + LANES): the best score from a gap to the end,
            by the label that is open there.
        column_scores: float32 of shape (n_gaps, 4P + LANES): the best score from an item to the
            end, by the column that the item takes.
        moves: int64 of shape (2P + 3,): the columns that are worth trying at one item. The first
            two are for a path with an open bracket, and the others for one without.
        columns: int32 of shape (n_gaps, n_paths): the column that each path takes at an item.
        before: int32 of the same shape: that path's rank one item earlier.
        totals: float64 of the same shape: its score up to a gap, plus the backward score there.
    """

    backward_scores: Array
    column_scores: Array
    moves: Array
    columns: Array
    before: Array
    totals: Array


@kernel_part
def new_path_buffers(lattice: Lattice, n_paths: int) -> PathBuffers:
    """Allocate buffers for so many paths through the longest row that the lattice holds."""
    padded = lattice.padded
    n_gaps = len(lattice.scales)
    return PathBuffers(
        np.empty((n_gaps, padded + LANES), np.float32),
        np.empty((n_gaps, 4 * padded + LANES), np.float32),
        np.empty(2 * padded + 3, np.int64),
        np.empty((n_gaps, n_paths), np.int32),
        np.empty((n_gaps, n_paths), np.int32),
        np.empty((n_gaps, n_paths), np.float64),
    )


@kernel_step
def backward_viterbi(lattice: Lattice, length: int, paths: PathBuffers) -> float:
    """Fill in the backward scores.

    Returns the score of the best path that has a bracket, less that of the best path of all.
    """
    padded = lattice.padded
    scores = lattice.scores
    backward_scores = paths.backward_scores
    column_scores = paths.column_scores

    # No bracket may be open at the end. `free` is the best score from a gap where none is open.
    for at in range(0, padded, LANES):
        store(backward_scores, (length, at), spread(NEVER))
    free = np.float32(0)
    backward_scores[length, padded] = free
    bracket_loss = float(NEVER)

    for item in range(length - 1, -1, -1):
        openings = spread(NEVER)
        for at in range(0, padded, LANES):
            held = load(backward_scores, (item + 1, at))
            opens = load(scores, (item, OPENS * padded + at)) + held
            inside = load(scores, (item, INSIDE * padded + at)) + held
            closes = load(scores, (item, CLOSES * padded + at)) + free
            both = load(scores, (item, BOTH * padded + at)) + free
            store(column_scores, (item, OPENS * padded + at), opens)
            store(column_scores, (item, INSIDE * padded + at), inside)
            store(column_scores, (item, CLOSES * padded + at), closes)
            store(column_scores, (item, BOTH * padded + at), both)
            store(backward_scores, (item, at), maximum(inside, closes))
            openings = maximum(maximum(opens, both), openings)
        opening = largest_of(openings)
        outside = free + element(scores, (item, OUTSIDE * padded))
        column_scores[item, OUTSIDE * padded] = outside
        free = max(opening, outside)
        backward_scores[item, padded] = free

        # A path with a bracket either opens one here, or stays outside and has one later.
        bracket_loss = max(np.float64(opening - free), bracket_loss + (outside - free))
    return bracket_loss


@kernel_step
def best_paths(
    padded: int, length: int, path_threshold: float, wanted: int, paths: PathBuffers
) -> int:
    """Find the `wanted` best paths that reach `path_threshold`, and return how many there are.

    They are left in `paths`, the best first. A partial path is ranked by its score plus its
    backward score, which is exact. So a path that is dropped could never have caught up.
    """
    backward_scores, column_scores, moves, columns, _, totals = paths
    totals[0, 0] = backward_scores[0, padded]
    alive = 1
    for item in range(length):
        end_of_moves = _list_free_moves(padded, item, path_threshold, paths)
        kept = 0
        threshold = path_threshold
        for rank in range(alive):
            previous = element(columns, (item - 1, rank)) if item else OUTSIDE * padded
            if previous < CLOSES * padded:
                # A bracket is open, so the item can only lie inside it or close it.
                open_label = previous - padded if previous >= padded else previous
                moves[0] = INSIDE * padded + open_label
                moves[1] = CLOSES * padded + open_label
                first_move = 0
                end_move = _MOVES_IN_A_BRACKET
            else:
                open_label = padded  # the column for none
                first_move = _MOVES_IN_A_BRACKET
                end_move = end_of_moves

            best_onward = element(backward_scores, (item, open_label))
            for move in range(first_move, end_move):
                column = element(moves, move)
                loss = element(column_scores, (item, column)) - best_onward
                total = element(totals, (item, rank)) + loss
                if total < threshold:
                    continue
                kept = min(kept + 1, wanted)
                _insert(paths, item, kept - 1, total, column, rank)
                if kept == wanted:
                    # From now on, a path must beat the last one.
                    threshold = totals[item + 1, kept - 1] + 1e-9
        alive = kept
        if not alive:
            break
    return alive


@kernel_step
def _list_free_moves(padded: int, item: int, path_threshold: float, paths: PathBuffers) -> int:
    """List the columns that a path with no open bracket may take, and return the list's end."""
    # The first path is the best, so no other can afford a move that it cannot.
    threshold = paths.backward_scores[item, padded] + (path_threshold - paths.totals[item, 0])
    threshold = threshold - 1e-3 + 1e-6 * threshold  # The scores are rounded to float32.
    end = _MOVES_IN_A_BRACKET
    for role in (OPENS, BOTH):
        for at in range(role * padded, (role + 1) * padded, LANES):
            bits = which_reach(load(paths.column_scores, (item, at)), threshold)
            while bits:
                paths.moves[end] = at + lowest_bit(bits)
                end += 1
                bits &= bits - 1  # clears the lowest bit
    paths.moves[end] = OUTSIDE * padded
    return end + 1


@kernel_step
def _insert(paths: PathBuffers, item: int, slot: int, total: float, column: int, rank: int) -> None:
    """Put a path among the sorted ones after `item`. What is in `slot`, the last, is lost."""
    while slot and paths.totals[item + 1, slot - 1] < total:
        paths.totals[item + 1, slot] = paths.totals[item + 1, slot - 1]
        paths.columns[item, slot] = paths.columns[item, slot - 1]
        paths.before[item, slot] = paths.before[item, slot - 1]
        slot -= 1
    paths.totals[item + 1, slot] = total
    paths.columns[item, slot] = column
    paths.before[item, slot] = rank


@kernel_step
def trace_path(paths: PathBuffers, length: int, rank: int, columns: Array) -> None:
    """Fill `columns`, int32 of shape (length,), with the path of this rank, from its end."""
    for item in range(length - 1, -1, -1):
        columns[item] = paths.columns[item, rank]
        rank = paths.before[item, rank]


@kernel_step
def role_of(column: Any, padded: int) -> int:
    """Return `column // padded`. Four comparisons are faster than the division."""
    return (
        int(column >= INSIDE * padded)
        + int(column >= CLOSES * padded)
        + int(column >= BOTH * padded)
        + int(column >= OUTSIDE * padded)
    )


@kernel_step
def read_path(
    lattice: Lattice, items: Array, labels: Array, classes: Array, marginal: Array
) -> int:
    """Turn a path's columns into joint classes, and return the sum of its brackets' hashes, or 0.

    Parameters:
        lattice: The lattice, after both its sums.
        items: int32 of shape (n_items, FIELDS).
        labels: int32 of shape (L,): the level's label codes.
        classes: int32 of shape (n_items,): the columns, which are replaced by the classes.
        marginal: float32, which gets each bracket's probability and then `END_OF_BRACKETS`.
    """
    padded = lattice.padded
    key = np.uint64(0)
    n_brackets = 0
    first = 0
    mass = 0.0
    for item in range(len(items)):
        column = classes[item]
        role = role_of(column, padded)
        label = column - role * padded
        classes[item] = role * len(labels) + label
        if role == OUTSIDE:
            continue

        # A bracket's probability is that of all paths up to it, its own items, and all paths on.
        if role == OPENS or role == BOTH:  # noqa: SIM109
            first = item
            mass = lattice.forward[item, padded]
        mass *= lattice.weights[item, column] * lattice.scales[item]
        if role >= CLOSES:
            marginal[n_brackets] = mass * lattice.backward[item + 1, padded]
            n_brackets += 1
            height = items[item, UNARIES] if role == BOTH else 0
            key += _bracket_hash(labels[label], height, items[first, START], items[item, LAST])
    marginal[n_brackets] = END_OF_BRACKETS
    return int(np.int64(key))


@kernel_step
def _bracket_hash(label: Any, height: Any, start: Any, last: Any) -> Any:
    """Return a uint64 that is never 0. The level is left out, since it does not show in the tree.

    `height` counts the brackets below this one round the same tokens, so that S over VP differs
    from VP over S.
    """
    mixed = np.uint64(label + (height << 20))
    mixed = ((mixed ^ (mixed >> np.uint64(31))) * _MIX + np.uint64(start)) * _MIX
    mixed = ((mixed ^ (mixed >> np.uint64(31))) * _MIX + np.uint64(last)) * _MIX
    return (mixed ^ (mixed >> np.uint64(29))) | np.uint64(1 << 62)
