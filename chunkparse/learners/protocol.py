"""What the cascade asks of a learner, and what it gives one to learn from."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Protocol

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.support.state import State

_FEWEST_ITEMS = 15_000  # that an epoch should have
_MOST_PASSES = 20


class Examples(NamedTuple):
    """Sequences of items to learn from, end to end.

    Attributes:
        features: uint32 of shape (n_items, n_features): each feature's value.
        classes: int32 of shape (n_items,): the right classes.
        starts: int64 of shape (n_sequences + 1,): each sequence's first item, and then `n_items`.
        sentences: Integers of shape (n_items,): each item's training sentence.
        token_ranges: Integers of shape (n_items, 2): its first and last token in the training data.
        marginals: Takes the scores of the items of a range of sequences, and the range. Gives the
            probability of each class.
        dense_features: uint32 of shape (n_items, n_columns), as `DenseFeatures` describes them.
    """

    features: Array
    classes: Array
    starts: Array
    sentences: Array
    token_ranges: Array
    marginals: Callable[[Array, int, int], Array]
    dense_features: Array | None = None


class Dataset(Protocol):
    """Training data. It comes in parts, because all its features would not fit in memory."""

    @property
    def size(self) -> int:
        """The number of items."""
        ...

    def parts(self, random: np.random.RandomState | None = None) -> Iterator[Examples]:
        """Every sequence once: shuffled, or in a fixed order."""
        ...


class Scorer(Protocol):
    def score(self, features: Array) -> Array:
        """For each item and class, a log probability up to a constant for the item."""
        ...

    def over(self, vectors: Array) -> "Scorer":
        """The scorer for a batch whose boundaries have these vectors, if it has dense features."""
        ...

    def state(self) -> State: ...


class Learner(Protocol):
    """Learns by passes over data, and can give a scorer between any two of them."""

    def partial_fit(self, dataset: Dataset, epochs: Iterable[int]) -> None: ...

    def scorer(self, dataset: Dataset) -> Scorer:
        """What has been learnt so far. A memory-based learner stores this dataset's items."""
        ...


def one_epoch(dataset: Dataset, random: np.random.RandomState) -> Iterator[Examples]:
    """The dataset, shuffled. A tiny one comes many times, or it would give too few updates."""
    for _ in range(min(_FEWEST_ITEMS // max(dataset.size, 1) + 1, _MOST_PASSES)):
        yield from dataset.parts(random)
