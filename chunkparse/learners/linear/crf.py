"""The linear learner: a conditional random field, trained by AdaGrad with a softmax margin."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import Any

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.learners.dense.network import (
    BoundNetwork,
    DenseLearner,
    DenseNetwork,
    softmax,
    with_share_alone,
    without_dense,
)
from chunkparse.learners.linear import kernels
from chunkparse.learners.linear.weight_table import WeightTable, new_training_state, with_capacity
from chunkparse.learners.protocol import Dataset, Examples, one_epoch
from chunkparse.learners.value_counts import FrequentValues
from chunkparse.support.state import State

_STEPS = 128  # a saved weight is a whole number of 128ths
WEIGHT_STEP = 1 / _STEPS
_MANY_ITEMS = 1_000_000
_MOST_VALUES = 4_000_000  # that get weights among so many items, so that memory has a bound
_BATCH = 16  # sequences between updates, for each shard


@dataclass(frozen=True)
class LinearScorer:
    table: WeightTable
    network: DenseNetwork | None = None
    """It adds scores from the dense features."""
    _bound: BoundNetwork | None = None

    def over(self, vectors: Array) -> "LinearScorer":
        return replace(self, _bound=self.network.over(vectors)) if self.network else self

    def score(self, features: Array) -> Array:
        scores = self.table.score(without_dense(features, self.network), WEIGHT_STEP)
        if self._bound:
            scores += self._bound(features)
        return scores

    def contributions(self, features: Array) -> Array:
        """What each of one item's features adds to each class. The dense ones count as one."""
        (sparse,) = without_dense(features[None], self.network)
        # Score as many items as there are features, each with only one of them.
        alone = np.full((len(sparse), len(sparse)), kernels.DROPPED, dtype=np.uint32)
        np.fill_diagonal(alone, sparse)
        found = self.table.score(alone, WEIGHT_STEP)
        return np.vstack([found, self._bound(features[None])]) if self._bound else found

    def state(self) -> State:
        return self.table.state() | ({"network": self.network.state()} if self.network else {})


class LinearLearner:
    """Trains a `LinearScorer`.

    With `sharded`, a large dataset's features are dealt out to two tables. Two threads can then
    score and update at once without a lock, and with the same result as one.
    """

    def __init__(
        self,
        dataset: Dataset,
        width: int,
        *,
        rate: float,
        dropout: float,
        margin: float,
        smallest: float,
        seed: int,
        dense: DenseLearner | None = None,
        sharded: bool = False,
        jobs: int = 1,
    ) -> None:
        self.rate = rate
        self.dropout = dropout
        self.margin = margin
        self.smallest = smallest
        large = dataset.size > _MANY_ITEMS
        n_shards = 2 if large and sharded else 1
        self._states = [new_training_state(width, np.float32) for _ in range(n_shards)]
        self._frequent = FrequentValues(dataset, 1, _MOST_VALUES) if large else None
        self._random = np.random.RandomState(seed)
        self._dense = dense
        self._jobs = jobs

    def partial_fit(self, dataset: Dataset, epochs: Iterable[int]) -> None:
        with ThreadPoolExecutor(1) as pool:

            def for_shards(task: Callable[[int], Any]) -> list[Any]:
                if self._jobs == 1 or len(self._states) == 1:
                    return list(map(task, range(len(self._states))))
                second = pool.submit(task, 1)
                return [task(0), second.result()]

            for _ in epochs:
                for part in one_epoch(dataset, self._random):
                    self._fit_part(part, for_shards)

    def _fit_part(self, examples: Examples, for_shards: Callable[..., list[Any]]) -> None:
        if self._frequent:
            self._frequent.hide_others(examples.features, kernels.DROPPED)
        kernels.drop(examples.features, self.dropout, self._random.randint(1 << 30))
        n_shards = len(self._states)
        n_sequences = len(examples.starts) - 1
        shards = for_shards(lambda n: np.ascontiguousarray(examples.features[:, n::n_shards]))

        # A shard makes one batch's update and scores the next in one task, so that the threads
        # wait for each other only once a batch.
        pending: tuple[slice, Array] | None = None

        def update_and_score(items: slice, shard: int) -> Array:
            if pending:
                earlier_items, gradient = pending
                self._descend(shard, shards[shard][earlier_items], gradient)
            state = self._states[shard]
            return kernels.score(state.rows, shards[shard][items], state.width)

        for first in range(0, n_sequences, _BATCH * n_shards):
            end = min(first + _BATCH * n_shards, n_sequences)
            items = slice(examples.starts[first], examples.starts[end])
            scores = reduce(np.add, for_shards(partial(update_and_score, items)))
            pending = items, self._gradient(examples, first, end, scores)
        for_shards(partial(update_and_score, slice(0)))  # the last batch's update

    def _gradient(self, examples: Examples, first: int, end: int, scores: Array) -> Array:
        """Return the gradient of some sequences' scores. Any network learns from it here."""
        items = slice(examples.starts[first], examples.starts[end])
        gold = examples.classes[items]
        if self._dense and examples.dense_features is not None:
            scores += self._dense.forward(examples.dense_features[items])

        # The right classes are held back by the margin, so that they learn to lead by as much.
        kernels.lower(scores, gold, self.margin)
        alone = softmax(scores) if self._dense else None

        # The gradient is each class's probability, less 1 for the right one.
        gradient = examples.marginals(scores, first, end)
        if alone is not None:
            gradient = with_share_alone(gradient, alone)
        kernels.lower(gradient, gold, 1.0)
        if self._dense:
            self._dense.backward(gradient)
        return gradient

    def _descend(self, shard: int, features: Array, gradient: Array) -> None:
        """Update one shard. The kernel stops when its arrays are full, and they grow here."""
        done = kernels.descend(self._states[shard], features, gradient, self.rate, 0)
        while done < len(features):
            self._states[shard] = with_capacity(self._states[shard], features.shape[1])
            done = kernels.descend(self._states[shard], features, gradient, self.rate, done)

    def scorer(self, dataset: Dataset) -> LinearScorer:
        tables = [
            WeightTable.of(state, state.rows.weights * np.float32(_STEPS), self.smallest * _STEPS)
            for state in self._states
        ]
        network = self._dense.network() if self._dense else None
        if network:  # without dropout the sparse scores grow, and the two must stay in proportion
            network = network.scaled(1 / (1 - self.dropout))
        return LinearScorer(WeightTable.interleaved(tables), network)
