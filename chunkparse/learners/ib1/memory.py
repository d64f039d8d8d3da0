"""IB1-IG: the training instances themselves, and a vote among those nearest to a query."""

from collections.abc import Sequence

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.learners.ib1 import search
from chunkparse.learners.ib1.weighting import Weighting, entropy, feature_weights
from chunkparse.support.state import State, StateReader

MAX_K = 1000

_NARROW = np.iinfo(np.uint16).max


class Memory:
    """One table of instances that answers one or more questions about them.

    Each *target* is a column of classes with its own feature weights. Classifiers that see the
    same features, such as the open and the close classifier of a level, share the table.

    Parameters:
        instances: uint16 or uint32 of shape (n_instances, n_features): the codes of their values.
        counts: int32 of shape (n_instances,): how many training instances each stands for.
        classes: int32 of shape (n_targets, n_instances).
        weights: float64 of shape (n_targets, n_features).
    """

    def __init__(self, instances: Array, counts: Array, classes: Array, weights: Array) -> None:
        self.index = search.make_index(instances)
        self.counts = counts
        self.classes = classes
        self.weights = weights
        self._metrics = [search.make_metric(row) for row in weights]
        self._priors = [np.bincount(row, counts).astype(np.int64) for row in classes]

    @classmethod
    def fit(cls, features: Array, targets: Sequence[Array], weighting: Weighting) -> "Memory":
        """Store instances, equal ones merged. Nothing stored depends on their order."""
        # The top 16-bit code stays free, to stand for any wider value in a query.
        features = features.astype(np.uint16 if features.max() < _NARROW else np.uint32)
        classes = np.array(targets, dtype=np.int32)
        weights = np.array([feature_weights(features, row, weighting) for row in classes])

        # Once they are sorted, equal instances stand in a run, of which the first is kept.
        order = _sorting_order(features, classes, weights)
        features = features[order]
        classes = classes[:, order]
        differs = (features[1:] != features[:-1]).any(axis=1)
        differs |= (classes[:, 1:] != classes[:, :-1]).any(axis=0)
        firsts = np.flatnonzero(np.r_[True, differs])
        counts = np.diff(np.r_[firsts, len(features)]).astype(np.int32)
        return cls(features[firsts], counts, np.ascontiguousarray(classes[:, firsts]), weights)

    def classify(self, queries: Array, k: int, target: int = 0, exact_match: bool = False) -> Array:
        """The class of each row, by the instances at its k nearest distances."""
        return self.vote(queries, k, target, exact_match)[0]

    def vote(
        self, queries: Array, k: int, target: int = 0, exact_match: bool = False
    ) -> tuple[Array, Array]:
        """The class of each row, and the number of neighbours that each class had."""
        return search.classify(
            self.index,
            self._metrics[target],
            self.classes[target],
            self.counts,
            self._priors[target],
            self._coded(queries),
            k,
            exact_match,
        )

    def neighbours(self, query: Array, k: int, target: int = 0) -> tuple[Array, Array]:
        """The stored rows at the k nearest distances, nearest first, and their distances."""
        metric = self._metrics[target]
        rows, distances = search.neighbours(self.index, metric, self._coded(query), k).T
        order = np.lexsort((rows, distances))
        return rows[order], distances[order] * metric.scale

    def _coded(self, queries: Array) -> Array:
        """Return the queries in the stored type. A code too large for it then matches nothing."""
        _, features, _ = self.index.values.shape
        if queries.shape[-1] != features:
            raise ValueError(f"a query has {queries.shape[-1]} features, the memory {features}")
        kind = self.index.values.dtype
        return np.minimum(queries.astype(np.uint32), np.iinfo(kind).max).astype(kind, order="C")

    def state(self) -> State:
        return {
            # By feature, since sorted columns compress well.
            "instances": search.index_rows(self.index).T,
            "counts": self.counts,
            "classes": self.classes,
            "weights": self.weights,
        }

    @classmethod
    def load(cls, reader: StateReader, features: int, targets: int, classes: int) -> "Memory":
        instances = reader.array("instances", (np.uint16, np.uint32), (features, None))
        size = instances.shape[1]
        reader.require(size > 0, "instances is empty")
        return cls(
            instances.T,
            reader.array("counts", np.int32, (size,), least=1),
            reader.array("classes", np.int32, (targets, size), least=0, below=classes),
            reader.array("weights", np.float64, (targets, features), least=0, below=np.inf),
        )


def _sorting_order(features: Array, classes: Array, weights: Array) -> Array:
    """Sort first by features of high weight and few values, which bound the blocks best."""
    spread = np.array([entropy(column) for column in features.T])
    worth = weights.sum(axis=0) / (spread + 1)
    keys = [features[:, feature] for feature in np.argsort(worth, kind="stable")]
    return np.lexsort([*classes, *keys])
