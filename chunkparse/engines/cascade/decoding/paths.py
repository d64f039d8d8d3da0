"""The best few paths through one lattice, and the brackets that each of them makes."""

from typing import NamedTuple

import numpy as np

from chunkparse.engines.cascade.decoding.lattice import BOTH, CLOSES, NEVER, OPENS, OUTSIDE, Lattice
from chunkparse.engines.cascade.items import LAST, START, UNARIES
from chunkparse.kernels.compiled import Array, kernel_step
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

_MIX = np.uint64(0x9E3779B97F4A7C15)


class PathBuffers(NamedTuple):
    """The buffers for finding the best paths through one lattice. P is as in `Lattice`.

    Attributes:
        backward_scores: float32 of shape (n_gaps, P + LANES): the best score from a gap to the end,
            by the label that is open there.
        column_scores: float32 of shape (n_gaps, 4P + LANES): the best score from an item to the
            end, by the column that the item takes.
        moves: int64 of shape (2P + 3,): the columns that are worth trying at one item.
        columns: int32 of shape (n_gaps, beam + 1): the column that each path takes at an item.
        before: int32 of the same shape: that path's rank one item earlier.
        totals: float64 of the same shape: its score up to a gap, plus the backward score there.
    """

    backward_scores: Array
    column_scores: Array
    moves: Array
    columns: Array
    before: Array
    totals: Array


@kernel_step
def backward_viterbi(lattice: Lattice, length: int, paths: PathBuffers) -> float:
    """Fill in the backward scores.

    Returns the score of the best path that has a bracket, less that of the best path of all.
    """
    padded = lattice.padded
    scores = lattice.scores
    backward_scores = paths.backward_scores
    column_scores = paths.column_scores
    for at in range(0, padded, LANES):
        store(backward_scores, (length, at), spread(NEVER))
    backward_scores[length, padded] = free = np.float32(0)
    behind = float(NEVER)
    for item in range(length - 1, -1, -1):
        openings = spread(NEVER)
        for at in range(0, padded, LANES):
            held = load(backward_scores, (item + 1, at))
            opens = load(scores, (item, at)) + held
            inside = load(scores, (item, padded + at)) + held
            closes = load(scores, (item, 2 * padded + at)) + free
            both = load(scores, (item, 3 * padded + at)) + free
            store(column_scores, (item, at), opens)
            store(column_scores, (item, padded + at), inside)
            store(column_scores, (item, 2 * padded + at), closes)
            store(column_scores, (item, 3 * padded + at), both)
            store(backward_scores, (item, at), maximum(inside, closes))
            openings = maximum(maximum(opens, both), openings)
        opening = largest_of(openings)
        column_scores[item, 4 * padded] = outside = free + element(scores, (item, 4 * padded))
        backward_scores[item, padded] = free = max(opening, outside)
        behind = max(np.float64(opening - free), behind + (outside - free))
    return behind


@kernel_step
def best_paths(
    padded: int, length: int, path_threshold: float, wanted: int, paths: PathBuffers
) -> int:
    """Find the `wanted` best paths that reach `path_threshold`, and return how many there are.

    They are left in `paths`, the best first. A partial path is ranked by its score plus its
    backward score, which is exact.
    """
    backward_scores, column_scores, moves, columns, before, totals = paths
    alive, totals[0, 0] = 1, backward_scores[0, padded]
    for item in range(length):
        # The first path is the best, so no other can afford a move that it cannot.
        move_threshold = backward_scores[item, padded] + (path_threshold - totals[item, 0])
        move_threshold, listed = move_threshold - 1e-3 + 1e-6 * move_threshold, 2
        for role in (OPENS, BOTH):
            for at in range(role * padded, (role + 1) * padded, LANES):
                bits = which_reach(load(column_scores, (item, at)), move_threshold)
                while bits:
                    moves[listed] = at + lowest_bit(bits)
                    bits, listed = bits & (bits - 1), listed + 1
        moves[listed] = OUTSIDE * padded
        kept, beam_threshold = 0, path_threshold
        for rank in range(alive):
            last = element(columns, (item - 1, rank)) if item else OUTSIDE * padded
            label, first, end = padded, 2, listed + 1
            if last < CLOSES * padded:
                label, first, end = last - padded * (last >= padded), 0, 2
                moves[0], moves[1] = padded + label, CLOSES * padded + label
            for move in range(first, end):
                column = element(moves, move)
                loss = element(column_scores, (item, column)) - element(
                    backward_scores, (item, label)
                )
                total = element(totals, (item, rank)) + loss
                if total < beam_threshold:
                    continue
                kept = min(kept + 1, wanted)
                slot = kept - 1
                while slot and totals[item + 1, slot - 1] < total:
                    totals[item + 1, slot] = totals[item + 1, slot - 1]
                    columns[item, slot] = columns[item, slot - 1]
                    before[item, slot] = before[item, slot - 1]
                    slot -= 1
                totals[item + 1, slot] = total
                columns[item, slot] = column
                before[item, slot] = rank
                if kept == wanted:
                    beam_threshold = totals[item + 1, kept - 1] + 1e-9
        alive = kept
        if not alive:
            break
    return alive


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
        marginal: float32, which gets each bracket's probability and then a -1.
    """
    padded, key, first, made, mass = lattice.padded, np.uint64(0), 0, 0, 0.0
    for item in range(len(items)):
        column = classes[item]
        role = (column >= padded) + (column >= 2 * padded) + (column >= 3 * padded)
        role += column >= 4 * padded
        label = column - role * padded
        classes[item] = role * len(labels) + label
        if role == OUTSIDE:
            continue
        if role == OPENS or role == BOTH:  # noqa: SIM109
            first, mass = item, lattice.forward[item, padded]
        mass *= lattice.weights[item, column] * lattice.scales[item]
        if role >= CLOSES:
            marginal[made] = mass * lattice.backward[item + 1, padded]
            made += 1
            mixed = np.uint64(labels[label] + (items[item, UNARIES] * (role == BOTH) << 20))
            mixed = (
                (mixed ^ (mixed >> np.uint64(31))) * _MIX + np.uint64(items[first, START])
            ) * _MIX
            mixed = (
                (mixed ^ (mixed >> np.uint64(31))) * _MIX + np.uint64(items[item, LAST])
            ) * _MIX
            key += (mixed ^ (mixed >> np.uint64(29))) | np.uint64(1 << 62)
    marginal[made] = -1
    return int(np.int64(key))
