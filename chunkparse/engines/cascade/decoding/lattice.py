"""Brackets decoded over the whole sentence.

Each item has one joint class: with L labels, label l has the classes l (opens), L + l (inside),
2L + l (closes) and 3L + l (opens and closes), and class 4L is outside. A path gives every item a
class such that the brackets pair up. Its probability is proportional to the exponential of its
classes' scores.
"""

from typing import Any, NamedTuple

import numpy as np

from chunkparse.engines.cascade.items import UNARIES
from chunkparse.kernels.compiled import Array, kernel, kernel_part, kernel_step
from chunkparse.kernels.lanes import (
    LANES,
    element,
    largest_of,
    load,
    maximum,
    minimum,
    spread,
    store,
    sum_of,
    widened,
)

OPENS, INSIDE, CLOSES, BOTH, OUTSIDE = range(5)

FLOOR = np.float32(-24)
"""No allowed class falls further behind an item's best, so that no product underflows."""
NEVER: Any = np.float32(-1e6)
_LARGEST = 1e200


class LevelConstraints(NamedTuple):
    """What a level may do.

    Attributes:
        labels: int32 of shape (L,): the code of each label that it may give.
        rooted: True above the base, where the last label is the root and some bracket must be made.
        most_unaries: The most brackets that may stand round exactly the same tokens.
    """

    labels: Array
    rooted: bool
    most_unaries: int


class Lattice(NamedTuple):
    """The buffers for the sums over one row of items, which are used again for the next row.

    Here the L labels are filled up to whole lanes, P in all, with labels that nothing may take. So
    class r * L + l has the column r * P + l. A gap is the place before an item, or after the last.

    Attributes:
        padded: P.
        scores: float32 of shape (n_gaps, 4P + LANES): each item's class scores, at most 0.
        weights: Of the same shape and type: their exponentials.
        forward: float64 of shape (n_gaps, P + LANES): the sum over all paths up to a gap, by the
            label that is open there. Column P is for none.
        backward: Of the same shape and type: the sum over all paths from that gap on.
        scales: float64 of shape (n_gaps,): the factor that made each gap's forward sums total 1.
        spare: float32 of shape (2, 4P + LANES): a row for a copy of scores, and one of ceilings.
    """

    padded: int
    scores: Array
    weights: Array
    forward: Array
    backward: Array
    scales: Array
    spare: Array


@kernel_part
def new_lattice(starts: Array, labels: int) -> Lattice:
    """Allocate buffers for the longest of the rows that `starts` delimits, with so many labels."""
    gaps, padded = 1, (labels + LANES - 1) // LANES * LANES
    for row in range(len(starts) - 1):
        gaps = max(gaps, starts[row + 1] - starts[row] + 1)
    columns = 4 * padded + LANES
    spare = np.empty((2, columns), np.float32)
    for label in range(padded):  # ceilings, which keep the real labels and rule out the others
        spare[1, label] = -NEVER if label < labels else NEVER
    return Lattice(
        padded,
        np.empty((gaps, columns), np.float32),
        np.empty((gaps, columns), np.float32),
        np.empty((gaps, padded + LANES), np.float64),
        np.empty((gaps, padded + LANES), np.float64),
        np.empty(gaps, np.float64),
        spare,
    )


@kernel_step
def constrain(
    lattice: Lattice, scores: Array, score_rows: Array, items: Array, constraints: LevelConstraints
) -> None:
    """Copy one row's scores into the lattice.

    Each item's best becomes 0, the worst are raised to `FLOOR`, and what cannot be gets `NEVER`.

    Parameters:
        lattice: Its `scores` are filled in.
        scores: float32 of shape (n_scored, 4L + 1).
        score_rows: int64 of shape (n_items,): the row of `scores` that belongs to each item.
        items: int32 of shape (n_items, FIELDS).
        constraints: What this level may do.
    """
    count, padded, own = len(constraints.labels), lattice.padded, lattice.scores
    width = 4 * count + 1
    for item in range(len(items)):
        source, first = scores, score_rows[item] * width
        if first + width + LANES > scores.size:  # a load would run past the end
            for label in range(width):
                lattice.spare[0, label] = element(scores, first + label)
            source, first = lattice.spare, 0
        outside = element(source, first + 4 * count)
        highest = spread(outside)
        for at in range(0, padded, LANES):
            ceiling = load(lattice.spare, (1, at))
            for role in range(OUTSIDE):
                highest = maximum(
                    minimum(load(source, first + role * count + at), ceiling), highest
                )
        best = largest_of(highest)
        for at in range(0, padded, LANES):
            ceiling = load(lattice.spare, (1, at))
            for role in range(OUTSIDE):
                behind = minimum(load(source, first + role * count + at) - best, 0)
                store(own, (item, role * padded + at), minimum(maximum(behind, FLOOR), ceiling))
        store(own, (item, 4 * padded), maximum(spread(outside - best), FLOOR))
        if items[item, UNARIES] >= constraints.most_unaries:
            for label in range(count - constraints.rooted):
                own[item, BOTH * padded + label] = NEVER
        if constraints.rooted:
            root = count - 1
            if item > 0:
                own[item, OPENS * padded + root] = NEVER
            if item < len(items) - 1:
                own[item, CLOSES * padded + root] = NEVER
            if len(items) > 1:
                own[item, BOTH * padded + root] = NEVER


@kernel_step
def _exp(scores: Any) -> Any:
    """Return the exponentials, to five digits, of lanes at or below 0. `NEVER` gives 0."""
    x = maximum(scores, FLOOR) * (1 / 32)
    y = ((x * (1 / 40320) + 1 / 5040) * x + 1 / 720) * x + 1 / 120
    y = ((((y * x + 1 / 24) * x + 1 / 6) * x + 1 / 2) * x + 1) * x + 1
    y = y * y
    y = y * y
    y = y * y
    y = y * y
    return maximum(minimum(y * y, scores - NEVER / 2), 0)


@kernel_step
def _weights(lattice: Lattice, item: int, column: int) -> Any:
    """Load some of an item's weights, as lanes of float64."""
    return widened(load(lattice.weights, (item, column)), np.float64)


@kernel_step
def sum_forward(lattice: Lattice, length: int) -> float:
    """Run the forward algorithm over `length` items, and return the log of all paths' sum."""
    padded, forward = lattice.padded, lattice.forward
    for item in range(length):
        for at in range(0, 4 * padded + 1, LANES):
            store(lattice.weights, (item, at), _exp(load(lattice.scores, (item, at))))
    for at in range(0, padded, LANES):
        store(forward, (0, at), spread(0.0))
    forward[0, padded] = free = product = 1.0
    logarithm = 0.0
    for item in range(length):
        opened = closed = spread(0.0)
        for at in range(0, padded, LANES):
            held = load(forward, (item, at))
            now = _weights(lattice, item, at) * free + _weights(lattice, item, padded + at) * held
            store(forward, (item + 1, at), now)
            opened = opened + now
            closed = closed + _weights(lattice, item, 2 * padded + at) * held
            closed = closed + _weights(lattice, item, 3 * padded + at) * free
        free = sum_of(closed) + free * element(lattice.weights, (item, 4 * padded))
        lattice.scales[item] = scale = 1 / (free + sum_of(opened))
        forward[item + 1, padded] = free = free * scale
        for at in range(0, padded, LANES):
            store(forward, (item + 1, at), load(forward, (item + 1, at)) * scale)
        product *= scale
        if not 1 / _LARGEST < product < _LARGEST:
            logarithm, product = logarithm + np.log(product), 1.0
    return np.log(free / product) - logarithm


@kernel_step
def sum_backward(lattice: Lattice, length: int) -> None:
    """Run the backward algorithm. It needs the weights and scales that `sum_forward` has left."""
    padded, backward = lattice.padded, lattice.backward
    for at in range(0, padded, LANES):
        store(backward, (length, at), spread(0.0))
    backward[length, padded] = free = 1 / lattice.forward[length, padded]
    for item in range(length - 1, -1, -1):
        onward, scale = spread(0.0), lattice.scales[item]
        for at in range(0, padded, LANES):
            held = load(backward, (item + 1, at))
            now = _weights(lattice, item, padded + at) * held
            now = now + _weights(lattice, item, 2 * padded + at) * free
            store(backward, (item, at), minimum(now * scale, _LARGEST))
            onward = onward + _weights(lattice, item, at) * held
            onward = onward + _weights(lattice, item, 3 * padded + at) * free
        free = sum_of(onward) + free * element(lattice.weights, (item, 4 * padded))
        backward[item, padded] = free = min(free * scale, _LARGEST)


@kernel
def marginals(scores: Array, items: Array, starts: Array, constraints: LevelConstraints) -> Array:
    """Turn each item's scores, in place, into the probability of each class over all paths.

    Parameters:
        scores: float32 of shape (n_items, 4L + 1). It is also what is returned.
        items: int32 of shape (n_items, FIELDS).
        starts: int64 of shape (n_rows + 1,): each row's first item, and then `n_items`.
        constraints: What this level may do.
    """
    count, score_rows = len(constraints.labels), np.arange(len(items))
    lattice = new_lattice(starts, count)
    padded, _, weights, forward, backward, scales, _ = lattice
    for row in range(len(starts) - 1):
        first, end = starts[row], starts[row + 1]
        constrain(lattice, scores, score_rows[first:end], items[first:end], constraints)
        sum_forward(lattice, end - first)
        sum_backward(lattice, end - first)
        for item in range(end - first):
            own, free = scores[first + item], forward[item, padded] * scales[item]
            rest = backward[item + 1, padded]
            for label in range(count):
                held, later = forward[item, label] * scales[item], backward[item + 1, label]
                own[label] = free * weights[item, label] * later
                own[count + label] = held * weights[item, padded + label] * later
                own[2 * count + label] = held * weights[item, 2 * padded + label] * rest
                own[3 * count + label] = free * weights[item, 3 * padded + label] * rest
            own[4 * count] = free * weights[item, 4 * padded] * rest
    return scores
