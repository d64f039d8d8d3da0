"""Learns the position of each value.

A position starts as a random projection of the value's class distribution, which is the classic
value difference. Training then moves it so that an instance's neighbours from other sentences
more often share its class (neighbourhood components analysis).
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array, fast_kernel, kernel
from chunkparse.kernels.lanes import prefetch
from chunkparse.kernels.rows import add_rows, add_scaled
from chunkparse.learners.dense.network import DenseLearner, softmax
from chunkparse.learners.hashing import MIX, is_chosen
from chunkparse.learners.knn.value_difference import FINE_STEPS, NO_OFFSETS, ValueMetric
from chunkparse.learners.protocol import Dataset, Examples, one_epoch
from chunkparse.learners.value_counts import FrequentValues
from chunkparse.learners.value_table import aligned_zeros, rows_of, value_table

_ROW = 32  # numbers for a position, of which those past its dimensions stay 0
_MOST_VALUES = 1_500_000
_LEAST_COUNT = 6  # rarer values get no position: they would only be learnt by heart
_FEW_ITEMS = 10_000  # in a small dataset, the least count is 1 more for each so many items
_START = 0.1  # the scale of the first positions
_START_SMOOTHING = 10  # so many unseen items pull a rare value's first position toward 0
_RATE = 0.08
_DROPOUT = 0.3
_LEAST_SQUARED_GRADIENT = 1e-2  # an item with less is not worth its many updates
_BATCH = 256
_LIKE_SHARE = 0.8  # of the items, those that are batched with others of the same first feature
_CENTRE_SPREAD = 1.5
_CENTRE_RATE = 0.3
_CENTRE_WEIGHT = 1.0


class MetricParameters(NamedTuple):
    dimensions: int
    damping: float  # AdaGrad's first sum of squares: the larger, the less a rare value moves
    most_values: int  # that keep a position


class MetricLearner:
    """Learns a position for each feature value, so that the neighbours' vote is right.

    That is neighbourhood components analysis (Goldberger et al. 2004), on batches of items.
    """

    def __init__(
        self,
        dataset: Dataset,
        width: int,
        parameters: MetricParameters,
        seed: int,
        dense: DenseLearner | None = None,
    ) -> None:
        self._parameters = parameters
        self._random = np.random.RandomState(seed)
        self._dense = dense
        least = min(1 + dataset.size // _FEW_ITEMS, _LEAST_COUNT)
        self._keys = FrequentValues(dataset, least, _MOST_VALUES).keys(dataset)
        self._table = value_table(self._keys)

        # Each class gets a random direction.
        axes = parameters.dimensions
        directions = np.zeros((width, _ROW), np.float32)
        directions[:, :axes] = self._random.randn(width, axes) / axes**0.5
        self._positions, self._counts = self._first_positions(dataset, directions)
        self._squares = np.full_like(self._counts, parameters.damping)
        self._centres = directions[:, :axes] * np.float32(_CENTRE_SPREAD)
        self._centre_squares = np.ones((width, 1), dtype=np.float32)

    def _first_positions(self, dataset: Dataset, directions: Array) -> tuple[Array, Array]:
        """Return each value's mean class direction, and its count. Row 0 is for all rare values."""
        positions = aligned_zeros(len(self._keys) + 1, _ROW, np.float32)
        counts = np.zeros(len(positions), np.float32)
        class_counts = np.zeros(len(directions))
        for part in dataset.parts():
            rows = rows_of(self._table, part.features)
            _gather(rows, part.classes, directions, positions, counts)
            class_counts += np.bincount(part.classes, minlength=len(directions))

        # A value that tells nothing of the class should move no item, so take off the overall mean.
        centre = (class_counts[:, None] * directions).sum(axis=0) / max(class_counts.sum(), 1)
        positions -= counts[:, None] * centre.astype(np.float32)
        positions *= _START / (counts[:, None] + _START_SMOOTHING)
        positions[0] = 0
        return positions, counts

    def partial_fit(self, dataset: Dataset, epochs: Iterable[int]) -> None:
        for _ in epochs:
            for part in one_epoch(dataset, self._random):
                self._study_part(part)

    def _study_part(self, part: Examples) -> None:
        rows = rows_of(self._table, part.features)

        # An item's neighbours are sought only in its batch. Random items would be too far apart to
        # teach anything, so most are sorted by their first feature, and then the batches shuffled.
        order = self._random.permutation(len(rows))
        kinds = np.where(self._random.rand(len(rows)) < _LIKE_SHARE, rows[order, 0], 0)
        order = order[np.argsort(kinds, kind="stable")]
        firsts = self._random.permutation(np.arange(0, len(order), _BATCH))
        rows = rows[order]
        classes = part.classes[order]
        sentences = part.sentences[order].astype(np.int32)
        if self._dense is None or part.dense_features is None:
            self._step(rows, classes, sentences, firsts, NO_OFFSETS)
            return

        # The network learns after each batch, so here the kernel takes one batch at a time.
        only_batch = np.zeros(1, firsts.dtype)
        for first in firsts:
            items = slice(first, first + _BATCH)
            offsets = self._dense.forward(part.dense_features[order[items]])
            towards_centres = self._centre_gradient(offsets, classes[items])
            self._step(rows[items], classes[items], sentences[items], only_batch, offsets)
            self._dense.backward(offsets + towards_centres)  # The step left their gradients there.

    def _step(
        self, rows: Array, classes: Array, sentences: Array, firsts: Array, offsets: Array
    ) -> None:
        seed = self._random.randint(1 << 30)
        axes = self._parameters.dimensions
        _pull(self._positions, self._squares, rows, classes, sentences, firsts, seed, offsets, axes)

    def _centre_gradient(self, points: Array, classes: Array) -> Array:
        """A batch has few neighbours of a rare class, so a learnt centre for each votes too."""
        centres = self._centres
        # This is minus the squared distance, but for the point's own square, which all share.
        shares = softmax(2 * points @ centres.T - (centres**2).sum(axis=1))
        shares[np.arange(len(classes)), classes] -= 1
        of_points = shares @ centres * np.float32(2 * _CENTRE_WEIGHT)
        of_centres = 2 * (shares.T @ points - shares.sum(axis=0)[:, None] * centres)
        self._centre_squares += (of_centres**2).sum(axis=1, keepdims=True)
        centres -= np.float32(_CENTRE_RATE) * of_centres / np.sqrt(self._centre_squares)
        return of_points

    def metric(self) -> ValueMetric:
        """Return the metric so far. If it has too many values, those of least effect go."""
        axes, _, most = self._parameters
        positions = self._positions[:, :axes]
        effects = np.einsum("ij,ij->i", positions, positions) * self._counts
        kept = np.sort(np.argsort(-effects[1:], kind="stable")[:most])
        # Without dropout an item has more values, so each must move it less.
        scaled = np.rint(positions[np.r_[0, kept + 1]] * np.float32((1 - _DROPOUT) * FINE_STEPS))
        return ValueMetric.of(self._keys[kept], scaled.clip(-127, 127).astype(np.int8))


@kernel
def _gather(rows: Array, classes: Array, directions: Array, sums: Array, counts: Array) -> None:
    """Add each item's class direction to the `sums` of its values, and count the values.

    Parameters:
        rows: uint32 of shape (n_items, n_features): each value's row.
        classes: int32 of shape (n_items,).
        directions: float32 of shape (n_classes, 32).
        sums: float32 of shape (n_values + 1, 32).
        counts: float32 of shape (n_values + 1,).
    """
    for item in range(len(rows)):
        for feature in range(rows.shape[1]):
            prefetch(sums, rows[item, feature] * _ROW)
        for feature in range(rows.shape[1]):
            row = rows[item, feature]
            counts[row] += 1
            add_scaled(sums, row * _ROW, directions, classes[item] * _ROW, 1.0)


@fast_kernel
def _pull(
    positions: Array,
    squares: Array,
    rows: Array,
    classes: Array,
    sentences: Array,
    firsts: Array,
    seed: int,
    offsets: Array,
    axes: int,
) -> None:
    """Take one AdaGrad step for each batch, with a share of each instance's values dropped.

    Parameters:
        positions: float32 of shape (n_values + 1, 32), which is what learns.
        squares: float32 of shape (n_values + 1,): AdaGrad's sums of squares.
        rows: uint32 of shape (n_items, n_features): each value's row. Dropped ones become 0.
        classes: int32 of shape (n_items,).
        sentences: int32 of shape (n_items,). Items of one sentence do not vote for each other.
        firsts: int64 of shape (n_batches,): each batch's first item.
        seed: It decides which values are dropped.
        offsets: float32 of shape (n_items, axes), or empty. They are added to the points, and then
            replaced by their gradients.
        axes: How many of the 32 coordinates are used.
    """
    state = np.uint64(seed)
    indices = np.empty(rows.shape[1], dtype=np.int64)
    for first in firsts:
        batch = slice(first, first + _BATCH)
        kept = rows[batch]
        points = np.zeros((len(kept), _ROW), dtype=np.float32)

        # Drop some values, and fetch the positions of the others, which each fill two cache lines.
        for item in range(len(kept)):
            for feature in range(kept.shape[1]):
                state += MIX
                kept[item, feature] = 0 if is_chosen(state, _DROPOUT) else kept[item, feature]
                prefetch(positions, kept[item, feature] * _ROW)
                prefetch(positions, kept[item, feature] * _ROW + _ROW // 2)

        # An item's point is the sum of its values' positions, and of its offset.
        for item in range(len(kept)):
            for feature in range(kept.shape[1]):
                indices[feature] = kept[item, feature] * _ROW
            add_rows(positions, indices, len(indices), 0, points[item])
            if len(offsets):
                for axis in range(axes):
                    points[item, axis] += offsets[first + item, axis]

        # So each of those has the point's gradient.
        gradient = point_gradient(points, classes[batch], sentences[batch], axes)
        if len(offsets):
            for item in range(len(kept)):
                for axis in range(axes):
                    offsets[first + item, axis] = gradient[item, axis]
        for item in range(len(kept)):
            size = np.float32(0)
            for axis in range(axes):
                size += gradient[item, axis] ** 2
            if size <= _LEAST_SQUARED_GRADIENT:
                continue
            for feature in range(kept.shape[1]):
                row = kept[item, feature]
                if row:
                    squares[row] += size
                    step = np.float32(_RATE) / np.sqrt(squares[row])
                    add_scaled(positions, row * _ROW, gradient, item * _ROW, -step)


@fast_kernel
def point_gradient(points: Array, classes: Array, sentences: Array, axes: int) -> Array:
    """The gradient of the sum, over the points, of -log(their own class's share of the vote).

    Every point from another sentence votes, with the weight exp(-squared distance). Only the
    first `axes` coordinates count.
    """
    size = len(points)
    # With a row for each axis, and products in place of branches, the inner loops are vector code.
    across = np.ascontiguousarray(points.T)
    gradient = np.zeros(across.shape, dtype=np.float32)
    votes = np.empty(size, dtype=np.float32)
    for one in range(size):
        # First `votes` has the squared distances. The point's own sentence is put out of reach.
        for other in range(size):
            votes[other] = np.float32(1e9) * np.float32(sentences[one] == sentences[other])
        for axis in range(axes):
            own = across[axis, one]
            for other in range(size):
                votes[other] += (across[axis, other] - own) ** 2
        nearest = np.float32(1e9)
        for other in range(size):
            nearest = min(nearest, votes[other])

        # Then it has the votes, where the nearest has 1.
        total = np.float32(0)
        right = np.float32(0)
        for other in range(size):
            # (1 + x/256) ** 256 is near enough to exp(x), and compiles to vector code.
            exponent = max(nearest - votes[other], np.float32(-30))
            vote = np.float32(1) + exponent * np.float32(1 / 256)
            for _ in range(8):
                vote *= vote
            votes[other] = vote
            total += vote
            right += vote * np.float32(classes[one] == classes[other])
        share = right / total
        if share > 0.99 or nearest >= 1e9:
            continue  # The vote is right already, or no other sentence has one.

        # Last it has how hard each other point is pulled toward this one, or pushed away.
        scale = np.float32(2) / (right + np.float32(1e-6) * total)
        for other in range(size):
            votes[other] *= scale * (np.float32(classes[one] == classes[other]) - share)
        for axis in range(axes):
            own = across[axis, one]
            pulled = np.float32(0)
            for other in range(size):
                pull = votes[other] * (across[axis, other] - own)
                gradient[axis, other] += pull
                pulled += pull
            gradient[axis, one] -= pulled
    return np.ascontiguousarray(gradient.T)
