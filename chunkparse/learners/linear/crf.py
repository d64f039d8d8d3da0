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
_MANY_ITEMS, _MOST_VALUES = 1_000_000, 4_000_000  # so that memory has a bound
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
        alone = np.full((len(sparse),) * 2, kernels.DROPPED, dtype=np.uint32)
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
        self.rate, self.dropout, self.margin, self.smallest = rate, dropout, margin, smallest
        large = dataset.size > _MANY_ITEMS
        self._states = [
            new_training_state(width, np.float32) for _ in range(1 + (large and sharded))
        ]
        self._frequent = FrequentValues(dataset, 1, _MOST_VALUES) if large else None
        self._random, self._dense, self._jobs = np.random.RandomState(seed), dense, jobs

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
        count, sequences = len(self._states), len(examples.starts) - 1
        shards = for_shards(lambda shard: np.ascontiguousarray(examples.features[:, shard::count]))
        last: tuple[slice, Array] | None = None

        def update_and_score(items: slice, shard: int) -> Array:
            if last:
                self._descend(shard, shards[shard][last[0]], last[1])
            state = self._states[shard]
            return kernels.score(state.rows, shards[shard][items], state.width)

        for first in range(0, sequences, _BATCH * count):
            end = min(first + _BATCH * count, sequences)
            items = slice(examples.starts[first], examples.starts[end])
            scores = reduce(np.add, for_shards(partial(update_and_score, items)))
            gold = examples.classes[items]
            if self._dense and examples.dense_features is not None:
                scores += self._dense.forward(examples.dense_features[items])
            kernels.lower(scores, gold, self.margin)
            alone = softmax(scores) if self._dense else None
            gradient = examples.marginals(scores, first, end)
            if alone is not None:
                gradient = with_share_alone(gradient, alone)
            kernels.lower(gradient, gold, 1.0)
            if self._dense:
                self._dense.backward(gradient)
            last = items, gradient
        for_shards(partial(update_and_score, slice(0)))

    def _descend(self, shard: int, features: Array, gradient: Array) -> None:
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
