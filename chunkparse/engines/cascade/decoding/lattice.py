"""Brackets decoded over the whole sentence.

Each item has one joint class: with L labels, label l has the classes l (opens), L + l (inside),
2L + l (closes) and 3L + l (opens and closes), and class 4L is outside. A path gives every item a
class such that the brackets pair up. Its probability is proportional to the exponential of its
classes' scores.
"""

from typing import Any, NamedTuple

import numpy as np

from chunkparse.engines.cascade.items import BOTH, CLOSES, INSIDE, OPENS, OUTSIDE, UNARIES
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


_COPY, _CEILINGS = range(2)  # the rows of `Lattice.spare`


@kernel_part
def new_lattice(starts: Array, n_labels: int) -> Lattice:
    """Allocate buffers for the longest of the rows that `starts` delimits, with so many labels."""
    n_gaps = 1
    for row in range(len(starts) - 1):
        n_gaps = max(n_gaps, starts[row + 1] - starts[row] + 1)
    padded = (n_labels + LANES - 1) // LANES * LANES
    n_columns = 4 * padded + LANES

    # The minimum with these ceilings keeps a real label's score, and rules out the other labels.
    spare = np.empty((2, n_columns), np.float32)
    for label in range(padded):
        spare[_CEILINGS, label] = -NEVER if label < n_labels else NEVER
    return Lattice(
        padded,
        np.empty((n_gaps, n_columns), np.float32),
        np.empty((n_gaps, n_columns), np.float32),
        np.empty((n_gaps, padded + LANES), np.float64),
        np.empty((n_gaps, padded + LANES), np.float64),
        np.empty(n_gaps, np.float64),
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
    n_labels = len(constraints.labels)
    n_classes = 4 * n_labels + 1
    padded = lattice.padded
    target = lattice.scores
    for item in range(len(items)):
        source = scores
        first = score_rows[item] * n_classes
        if first + n_classes + LANES > scores.size:
            # A load of whole lanes would run past the array's end, so read from a copy.
            for joint in range(n_classes):
                lattice.spare[_COPY, joint] = element(scores, first + joint)
            source = lattice.spare
            first = 0

        # Find the item's best score.
        outside = element(source, first + OUTSIDE * n_labels)
        highest = spread(outside)
        for at in range(0, padded, LANES):
            ceiling = load(lattice.spare, (_CEILINGS, at))
            for role in range(OUTSIDE):
                real = minimum(load(source, first + role * n_labels + at), ceiling)
                highest = maximum(real, highest)
        best = largest_of(highest)

        # Store how far each class is behind it.
        for at in range(0, padded, LANES):
            ceiling = load(lattice.spare, (_CEILINGS, at))
            for role in range(OUTSIDE):
                behind = minimum(load(source, first + role * n_labels + at) - best, 0)
                store(target, (item, role * padded + at), minimum(maximum(behind, FLOOR), ceiling))
        store(target, (item, OUTSIDE * padded), maximum(spread(outside - best), FLOOR))

        # Without a limit on stacks, a search could wrap one item for ever. The root is exempt.
        if items[item, UNARIES] >= constraints.most_unaries:
            for label in range(phrase_label_count(constraints)):
                target[item, BOTH * padded + label] = NEVER

        # The root must span the whole row.
        if constraints.rooted:
            root = n_labels - 1
            if item > 0:
                target[item, OPENS * padded + root] = NEVER
            if item < len(items) - 1:
                target[item, CLOSES * padded + root] = NEVER
            if len(items) > 1:
                target[item, BOTH * padded + root] = NEVER


@kernel_step
def phrase_label_count(constraints: LevelConstraints) -> int:
    """Return how many of a level's labels, from the first, are not the root."""
    return len(constraints.labels) - 1 if constraints.rooted else len(constraints.labels)


@kernel_step
def _exp(scores: Any) -> Any:
    """Return the exponentials, to five digits, of lanes at or below 0. `NEVER` gives 0."""
    # Taylor's series is good near 0, so take exp(x / 32), and then square it five times.
    x = maximum(scores, FLOOR) * (1 / 32)
    y = ((x * (1 / 40320) + 1 / 5040) * x + 1 / 720) * x + 1 / 120
    y = ((((y * x + 1 / 24) * x + 1 / 6) * x + 1 / 2) * x + 1) * x + 1
    y = y * y
    y = y * y
    y = y * y
    y = y * y
    y = y * y
    # This ceiling is negative for `NEVER`, and far above 1 for any other score.
    ceiling = scores - NEVER / 2
    return maximum(minimum(y, ceiling), 0)


@kernel_step
def _weights(lattice: Lattice, item: int, column: int) -> Any:
    """Load some of an item's weights, as lanes of float64."""
    return widened(load(lattice.weights, (item, column)), np.float64)


@kernel_step
def sum_forward(lattice: Lattice, length: int) -> float:
    """Run the forward algorithm over `length` items, and return the log of all paths' sum."""
    padded = lattice.padded
    forward = lattice.forward
    for item in range(length):
        for at in range(0, OUTSIDE * padded + 1, LANES):
            store(lattice.weights, (item, at), _exp(load(lattice.scores, (item, at))))

    # At the start no bracket is open. `free` is the sum over the paths that have none open.
    for at in range(0, padded, LANES):
        store(forward, (0, at), spread(0.0))
    free = 1.0
    forward[0, padded] = free

    # All the scales so far come to `product` times the exponential of `logarithm`.
    product = 1.0
    logarithm = 0.0
    for item in range(length):
        opened = spread(0.0)
        closed = spread(0.0)
        for at in range(0, padded, LANES):
            held = load(forward, (item, at))
            opens = _weights(lattice, item, OPENS * padded + at) * free
            inside = _weights(lattice, item, INSIDE * padded + at) * held
            still_open = opens + inside
            store(forward, (item + 1, at), still_open)
            opened = opened + still_open
            closed = closed + _weights(lattice, item, CLOSES * padded + at) * held
            closed = closed + _weights(lattice, item, BOTH * padded + at) * free
        free = sum_of(closed) + free * element(lattice.weights, (item, OUTSIDE * padded))

        # Scale the gap's sums to a total of 1, or those of a long row would underflow.
        scale = 1 / (free + sum_of(opened))
        lattice.scales[item] = scale
        free *= scale
        forward[item + 1, padded] = free
        for at in range(0, padded, LANES):
            store(forward, (item + 1, at), load(forward, (item + 1, at)) * scale)

        # A logarithm is slow, so one is taken only when the product nears the end of its range.
        product *= scale
        if not 1 / _LARGEST < product < _LARGEST:
            logarithm += np.log(product)
            product = 1.0
    return np.log(free / product) - logarithm


@kernel_step
def sum_backward(lattice: Lattice, length: int) -> None:
    """Run the backward algorithm. It needs the weights and scales that `sum_forward` has left."""
    padded = lattice.padded
    backward = lattice.backward

    # No bracket may be open at the end. This start makes forward times backward a probability.
    for at in range(0, padded, LANES):
        store(backward, (length, at), spread(0.0))
    free = 1 / lattice.forward[length, padded]
    backward[length, padded] = free

    for item in range(length - 1, -1, -1):
        scale = lattice.scales[item]
        openings = spread(0.0)
        for at in range(0, padded, LANES):
            held = load(backward, (item + 1, at))
            inside = _weights(lattice, item, INSIDE * padded + at) * held
            closes = _weights(lattice, item, CLOSES * padded + at) * free
            # The scales suit the forward sums, so a state that those hardly reach could overflow.
            store(backward, (item, at), minimum((inside + closes) * scale, _LARGEST))
            openings = openings + _weights(lattice, item, OPENS * padded + at) * held
            openings = openings + _weights(lattice, item, BOTH * padded + at) * free
        free = sum_of(openings) + free * element(lattice.weights, (item, OUTSIDE * padded))
        free = min(free * scale, _LARGEST)
        backward[item, padded] = free


@kernel
def marginals(scores: Array, items: Array, starts: Array, constraints: LevelConstraints) -> Array:
    """Turn each item's scores, in place, into the probability of each class over all paths.

    Parameters:
        scores: float32 of shape (n_items, 4L + 1). It is also what is returned.
        items: int32 of shape (n_items, FIELDS).
        starts: int64 of shape (n_rows + 1,): each row's first item, and then `n_items`.
        constraints: What this level may do.
    """
    n_labels = len(constraints.labels)
    score_rows = np.arange(len(items))
    lattice = new_lattice(starts, n_labels)
    for row in range(len(starts) - 1):
        first = starts[row]
        end = starts[row + 1]
        constrain(lattice, scores, score_rows[first:end], items[first:end], constraints)
        sum_forward(lattice, end - first)
        sum_backward(lattice, end - first)
        for item in range(end - first):
            _class_probabilities(lattice, item, n_labels, scores[first + item])
    return scores


@kernel_step
def _class_probabilities(lattice: Lattice, item: int, n_labels: int, found: Array) -> None:
    """Fill `found`, float32 of shape (4L + 1,), for one item of a lattice that has both its sums.

    A class's probability is the sum of the paths that lead to it, times its own weight, times the
    sum of the paths that go on from it.
    """
    padded = lattice.padded
    weights = lattice.weights[item]
    scale = lattice.scales[item]
    free_before = lattice.forward[item, padded] * scale
    free_after = lattice.backward[item + 1, padded]
    for label in range(n_labels):
        open_before = lattice.forward[item, label] * scale
        open_after = lattice.backward[item + 1, label]
        opens = free_before * weights[OPENS * padded + label] * open_after
        inside = open_before * weights[INSIDE * padded + label] * open_after
        closes = open_before * weights[CLOSES * padded + label] * free_after
        both = free_before * weights[BOTH * padded + label] * free_after
        found[OPENS * n_labels + label] = opens
        found[INSIDE * n_labels + label] = inside
        found[CLOSES * n_labels + label] = closes
        found[BOTH * n_labels + label] = both
    found[OUTSIDE * n_labels] = free_before * weights[OUTSIDE * padded] * free_after
