"""The memory-based learner of the recipe `memory`: stored instances, and a weighted vote."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array, kernel
from chunkparse.kernels.lanes import element
from chunkparse.learners.dense.network import (
    BoundNetwork,
    DenseLearner,
    DenseNetwork,
    without_dense,
)
from chunkparse.learners.hashing import MIX
from chunkparse.learners.knn import index
from chunkparse.learners.knn.clusters import KMeansTree, build, load_tree
from chunkparse.learners.knn.metric_learning import MetricLearner
from chunkparse.learners.knn.thinning import thin
from chunkparse.learners.knn.value_difference import STEPS, ValueMetric
from chunkparse.learners.protocol import Dataset
from chunkparse.support.state import State, StateReader

_PRIOR_VOTE = 0.05  # shared by all classes, so that none is impossible
_DECAY = np.exp(-np.arange(24 * STEPS**2) / STEPS**2).astype(np.float32)
"""A table of exp(-x), in the steps of a squared distance."""
_STRENGTH = np.sqrt(np.arange(256), dtype=np.float32)
"""A vote's factor, by the instances that it stands for. The root keeps a rare class audible."""


class SearchParameters(NamedTuple):
    neighbours: int
    budget: int
    sharpness: float = 1.0  # how fast a neighbour's weight falls with its squared distance


class Neighbours(NamedTuple):
    """For each query, the stored instances that vote. Each array is (n_queries, n_neighbours).

    Attributes:
        rows: int32: the instances.
        distances: float64: their squared distances.
        weights: float32: the weights of their votes.
    """

    rows: Array
    distances: Array
    weights: Array


@dataclass(frozen=True)
class ValueMemory:
    """A trained memory, which scores a class by its share of the nearest instances' vote.

    Attributes:
        classes: uint16 of shape (n_instances,): each stored instance's class.
        counts: uint8 of shape (n_instances,): how many training instances it stands for.
        token_ranges: int32 of shape (n_instances, 2): its first and last training token.
        prior: float32 of shape (n_classes,): the small vote that each class always gets.
        network: It moves an item's point by its dense features, if there is an encoder.
    """

    metric: ValueMetric
    tree: KMeansTree
    layout: index.SearchLayout
    classes: Array
    counts: Array
    token_ranges: Array
    prior: Array
    parameters: SearchParameters
    network: DenseNetwork | None = None
    _bound: BoundNetwork | None = None

    def over(self, vectors: Array) -> "ValueMemory":
        return replace(self, _bound=self.network.over(vectors)) if self.network else self

    def _points(self, features: Array) -> Array:
        if self._bound is None:
            return self.metric.place(features)
        return self.metric.place(without_dense(features, self.network), self._bound(features))

    def _poll(self, features: Array) -> tuple[Array, Array, Array, Array]:
        """The neighbours' rows, squared distances and weights, and the classes' shares."""
        neighbours, budget, sharpness = self.parameters
        rows, squares = index.search(self.layout, self._points(features), neighbours, budget)
        weights = np.empty(rows.shape, np.float32)
        shares = np.empty((len(rows), len(self.prior)), np.float32)
        _vote(rows, squares, self.classes, self.counts, self.prior, sharpness, weights, shares)
        return rows, squares, weights, shares

    def kneighbors(self, features: Array) -> Neighbours:
        """Return each item's voters. A weight falls exponentially with the squared distance."""
        rows, squares, weights, _ = self._poll(features)
        return Neighbours(rows, squares / STEPS**2, weights)

    def shares(self, features: Array) -> Array:
        """Each class's share of the vote."""
        return self._poll(features)[-1]

    def score(self, features: Array) -> Array:
        shares = self.shares(features)
        return np.log(shares, out=shares)

    def state(self) -> State:
        state: State = {
            "metric": self.metric.state(),
            **self.tree._asdict(),
            "classes": self.classes,
            "places": self.token_ranges,
        }
        if (self.counts > 1).any():
            state["counts"] = self.counts
        if self.network:
            state["network"] = self.network.state()
        return state

    @classmethod
    def load(
        cls,
        reader: StateReader,
        width: int,
        dimensions: int,
        tokens: int,
        parameters: SearchParameters,
    ) -> "ValueMemory":
        tree = load_tree(reader, dimensions)
        size = len(tree.points)
        classes = reader.array("classes", np.uint16, (size,), below=width)
        counts = np.ones(size, np.uint8)
        if reader.has("counts"):
            counts = reader.array("counts", np.uint8, (size,), least=1)
        return cls(
            ValueMetric.load(reader.part("metric"), dimensions),
            tree,
            index.lay_out(tree),
            classes,
            counts,
            reader.array("places", np.int32, (size, 2), least=0, below=tokens),
            _prior(classes, width),
            parameters,
        )


@dataclass(frozen=True)
class MemoryLearner:
    """Learns the metric, and then stores a dataset's items where that puts them.

    Attributes:
        width: The number of classes.
        thinning: One instance is stored for up to so many that are alike.
        dense: The learner of the network that `metric` trains along with it, if there is one.
    """

    metric: MetricLearner
    width: int
    parameters: SearchParameters
    thinning: int = 1
    dense: DenseLearner | None = None

    def partial_fit(self, dataset: Dataset, epochs: Iterable[int]) -> None:
        self.metric.partial_fit(dataset, epochs)

    def scorer(self, dataset: Dataset) -> ValueMemory:
        metric = self.metric.metric()
        network = self.dense.network() if self.dense else None
        points = np.empty((dataset.size, metric.dimensions), dtype=np.int8)
        classes = np.empty(dataset.size, np.uint16)
        token_ranges = np.empty((dataset.size, 2), np.int32)
        done = 0
        for part in dataset.parts():
            new = slice(done, done + len(part.classes))
            done = new.stop
            if self.dense and network and part.dense_features is not None:
                offsets = network.over(self.dense.vectors)(part.dense_features)
                points[new] = metric.place(part.features, offsets)
            else:
                points[new] = metric.place(part.features)
            classes[new] = part.classes
            token_ranges[new] = part.token_ranges

        # Equal instances are stored once. The order of their hashes also shuffles them.
        _, kept = np.unique(_hashes(points.view(np.uint64), classes), return_index=True)
        points = points.take(kept, axis=0)
        rows, counts = thin(points, classes[kept], self.thinning)
        tree, order = build(points.take(rows, axis=0))
        kept = kept[rows[order]]
        return ValueMemory(
            metric=metric,
            tree=tree,
            layout=index.lay_out(tree),
            classes=classes[kept],
            counts=counts[order],
            token_ranges=token_ranges[kept],
            prior=_prior(classes[kept], self.width),
            parameters=self.parameters,
            network=network,
        )


def _prior(classes: Array, width: int) -> Array:
    """Share `_PRIOR_VOTE` out by the classes' frequency, with a little for those never seen."""
    counts = np.bincount(classes, minlength=width) + 1e-4 * (len(classes) + 1)
    return (_PRIOR_VOTE * counts / counts.sum()).astype(np.float32)


def _hashes(words: Array, classes: Array) -> Array:
    """Hash each instance's class and point, which is given as uint64 of shape (n, n_words)."""
    hashes = classes.astype(np.uint64)
    for column in (np.uint64(1), *words.T):
        hashes = ((hashes ^ (hashes >> np.uint64(29))) + column) * MIX
    return hashes


@kernel
def _vote(
    rows: Array,
    squares: Array,
    classes: Array,
    counts: Array,
    prior: Array,
    sharpness: float,
    weights: Array,
    shares: Array,
) -> None:
    """Fill in the neighbours' `weights`, and the classes' `shares` of shape (n_queries, n_classes).

    `rows` and `squares` are what `index.search` returns. `classes`, `counts` and `prior` are as in
    `ValueMemory`.
    """
    for query in range(len(rows)):
        # Distances count from the nearest, so that a query far from all still gets a full vote.
        nearest = np.int32(2**31 - 1)
        for rank in range(rows.shape[1]):
            nearest = min(nearest, squares[query, rank])

        total = np.float32(_PRIOR_VOTE)
        for label in range(len(prior)):
            shares[query, label] = prior[label]
        for rank in range(rows.shape[1]):
            row = rows[query, rank]
            further = int((squares[query, rank] - nearest) * sharpness)
            weight = element(_DECAY, min(further, len(_DECAY) - 1))
            weight *= _STRENGTH[element(counts, row)]
            weights[query, rank] = weight
            shares[query, element(classes, row)] += weight
            total += weight
        for label in range(len(prior)):
            shares[query, label] *= np.float32(1) / total
