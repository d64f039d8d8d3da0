"""IB1-IG as a scikit-learn classifier."""

import math
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Self, get_args

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from chunkparse.kernels.compiled import Array
from chunkparse.learners.ib1.memory import MAX_K, Memory
from chunkparse.learners.ib1.search import index_rows
from chunkparse.learners.ib1.weighting import Weighting
from chunkparse.support.vocabulary import Vocabulary

_BATCH = 4096


class MemoryClassifier(ClassifierMixin, BaseEstimator):
    """Nearest neighbours over symbolic features, as TiMBL's IB1 finds them.

    Every column is categorical: strings, numbers, None and NaN are equal or not, and no more.

    Parameters:
        k: How many of the nearest distances count. All instances at them vote.
        weighting: Of the features: "gain-ratio", "information-gain" or "none".
        n_jobs: Cores to search on; -1 is all of them.

    Example:
        >>> from chunkparse import MemoryClassifier
        >>> X, y = [["the", "DT"], ["cat", "NN"], ["dog", "NN"]], ["B", "I", "I"]
        >>> MemoryClassifier(weighting="none").fit(X, y).score(X, y)
        1.0
    """

    def __init__(
        self, k: int = 1, weighting: Weighting = "gain-ratio", n_jobs: int | None = -1
    ) -> None:
        self.k = k
        self.weighting = weighting
        self.n_jobs = n_jobs

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.categorical = True
        tags.input_tags.string = True
        tags.input_tags.allow_nan = True
        return tags

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Store the instances. Sets `classes_` and `feature_weights_`.

        Parameters:
            X: A row of features for each instance.
            y: The class of each.

        Example:
            >>> from chunkparse import MemoryClassifier
            >>> X, y = [["the", "DT"], ["cat", "NN"], ["dog", "NN"]], ["B", "I", "I"]
            >>> MemoryClassifier().fit(X, y).classes_.tolist()
            ['B', 'I']
        """
        _check_k(self.k)
        if self.weighting not in get_args(Weighting):
            raise ValueError(f"weighting is {self.weighting!r}; choose from {get_args(Weighting)}")
        table, labels = validate_data(self, _keep_types(X), y, dtype=None, ensure_all_finite=False)
        check_classification_targets(labels)
        self.classes_, classes = np.unique(labels, return_inverse=True)
        self._vocabularies = [Vocabulary.count(_symbols(column)) for column in table.T]
        codes = self._encode(table)
        self._memory = Memory.fit(codes, [classes], self.weighting)
        self.feature_weights_ = self._memory.weights[0]
        self._examples = _merged_examples(self._memory, codes, classes)
        return self

    def predict(self, X: ArrayLike) -> Array:
        """The class that wins the vote of each query's neighbours.

        Parameters:
            X: A row of features for each query.

        Example:
            >>> from chunkparse import MemoryClassifier
            >>> X, y = [["the", "DT"], ["cat", "NN"], ["dog", "NN"]], ["B", "I", "I"]
            >>> MemoryClassifier().fit(X, y).predict([["cow", "NN"]]).tolist()
            ['I']
        """
        winners, _ = self._vote(X)
        return self.classes_[winners]

    def predict_proba(self, X: ArrayLike) -> Array:
        """Each class's share of the vote. The winner of a tie gets a billionth of a vote more.

        Parameters:
            X: A row of features for each query.

        Example:
            >>> from chunkparse import MemoryClassifier
            >>> X, y = [["the", "DT"], ["cat", "NN"], ["dog", "NN"]], ["B", "I", "I"]
            >>> MemoryClassifier().fit(X, y).predict_proba([["cow", "NN"]]).tolist()
            [[0.0, 1.0]]
        """
        winners, counts = self._vote(X)
        votes = counts.astype(float)
        # scikit-learn expects the class of `predict` to have the greatest probability.
        rows = np.flatnonzero(votes.argmax(axis=1) != winners)
        votes[rows, winners[rows]] += 1e-9
        return votes / votes.sum(axis=1, keepdims=True)

    def kneighbors(self, X: ArrayLike, k: int | None = None) -> tuple[list[Array], list[Array]]:
        """For each query, the distances and training indices of its neighbours, nearest first.

        Their number varies, since every instance at the k nearest distances is a neighbour.

        Parameters:
            X: A row of features for each query.
            k: With None, the classifier's own.

        Example:
            >>> from chunkparse import MemoryClassifier
            >>> X, y = [["the", "DT"], ["cat", "NN"], ["dog", "NN"]], ["B", "I", "I"]
            >>> distances, indices = MemoryClassifier().fit(X, y).kneighbors([["cow", "NN"]])
            >>> indices[0].tolist()
            [1, 2]
        """
        k = _check_k(self.k if k is None else k)
        distances = []
        indices = []
        for query in self._queries(X):
            rows, measured = self._memory.neighbours(query, k)
            # A stored row stands for all the equal training instances.
            measured = np.repeat(measured, self._memory.counts[rows])
            examples = np.concatenate([self._examples[row] for row in rows])
            order = np.lexsort((examples, measured))
            distances.append(measured[order])
            indices.append(examples[order])
        return distances, indices

    def _vote(self, X: ArrayLike) -> tuple[Array, Array]:
        queries = self._queries(X)
        k = _check_k(self.k)
        batches = [queries[start : start + _BATCH] for start in range(0, len(queries), _BATCH)]
        threads = Parallel(min(effective_n_jobs(self.n_jobs), len(batches)), backend="threading")
        results = threads(delayed(self._memory.vote)(batch, k) for batch in batches)
        winners, votes = zip(*results, strict=True)
        return np.concatenate(winners), np.concatenate(votes)

    def _queries(self, X: ArrayLike) -> Array:
        check_is_fitted(self)
        return self._encode(
            validate_data(self, _keep_types(X), dtype=None, ensure_all_finite=False, reset=False)
        )

    def _encode(self, table: Array) -> Array:
        pairs = zip(self._vocabularies, table.T, strict=True)
        return np.column_stack([known.encode(_symbols(column)) for known, column in pairs])


def _check_k(k: Any) -> int:
    if not isinstance(k, Integral) or not 1 <= int(k) <= MAX_K:
        raise ValueError(f"k is {k!r}; it must be a whole number from 1 to {MAX_K}")
    return int(k)


def _keep_types(X: ArrayLike) -> ArrayLike:
    """numpy would turn the numbers in a mixed list into strings."""
    return np.array(X, dtype=object) if isinstance(X, list | tuple) else X


def _symbols(column: Array) -> list[str]:
    return list(map(_symbol, column.tolist()))


def _symbol(value: Any) -> str:
    """Equal numbers are one symbol whatever their types, as 1 and 1.0 are, and "1" is another."""
    if isinstance(value, str):
        return f"'{value}"
    if isinstance(value, np.generic):
        value = value.item()  # as it would come out of an array of its own type
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, Real | Decimal):
        if math.isfinite(value) and value == math.floor(value):
            return str(math.floor(value))
        if value == float(value):
            return str(float(value))
    return str(value)


def _merged_examples(memory: Memory, codes: Array, classes: Array) -> list[Array]:
    """For each stored row, the indices of the training instances that were merged into it."""
    # Sorted alike, the instances fall into one run for each stored row.
    stored = np.lexsort([memory.classes[0], *index_rows(memory.index).T])
    given = np.lexsort([classes, *codes.T])
    groups = np.split(given, np.cumsum(memory.counts[stored])[:-1])
    return [groups[rank] for rank in np.argsort(stored)]
