"""The tags and labels of a neural cascade, which decide the sizes of its heads."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chunkparse.encoder.heads import HeadSizes
from chunkparse.engines.cascade.boundary_features import symbol_count
from chunkparse.engines.cascade.decoding.constraints import level_constraints
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.labels import label_vocabulary
from chunkparse.kernels.compiled import Array
from chunkparse.support.vocabulary import Vocabulary
from chunkparse.trees.tree import Tree


@dataclass(frozen=True)
class Inventory:
    """The labels of a neural cascade.

    Attributes:
        tags: int32 of shape (n_tags,): the codes of those labels that are tags, rising.
    """

    labels: Vocabulary
    tags: Array
    constraints: list[LevelConstraints]

    @classmethod
    def of(cls, trees: Sequence[Tree]) -> "Inventory":
        labels = label_vocabulary(trees)
        tags = np.sort(labels.encode({tag for tree in trees for tag in tree.tags}))
        return cls(labels, tags, level_constraints(trees, labels))

    @property
    def span_labels(self) -> Array:
        """The codes of the phrase labels, rising."""
        return self.constraints[-1].labels[: -1 if self.constraints[-1].rooted else None]

    @property
    def sizes(self) -> HeadSizes:
        classes = tuple(4 * len(stage.labels) + 1 for stage in self.constraints)
        symbols = symbol_count(len(self.labels))
        return HeadSizes(len(self.tags), symbols, classes, len(self.span_labels))
