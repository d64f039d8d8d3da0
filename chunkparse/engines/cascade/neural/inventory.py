"""The tags and labels of a neural cascade, which decide the sizes of its output layers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chunkparse.encoder.heads import HeadSizes
from chunkparse.engines.cascade.boundary_features import symbol_count
from chunkparse.engines.cascade.decoding.constraints import (
    constraints_state,
    level_constraints,
    load_constraints,
)
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints, phrase_label_count
from chunkparse.engines.cascade.labels import label_vocabulary, load_labels
from chunkparse.kernels.compiled import Array
from chunkparse.support.state import State, StateReader
from chunkparse.support.vocabulary import RESERVED, Vocabulary
from chunkparse.trees.tree import Tree


@dataclass(frozen=True)
class Inventory:
    """The labels of a neural cascade.

    Attributes:
        tags: int32 of shape (n_tags,): the codes of those labels that are tags, rising.
        constraints: What the base may do, and then what the levels above it may.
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
    def chunks_only(self) -> bool:
        """Whether the trees were only chunks, so that there are no levels above the base."""
        return len(self.constraints) == 1

    @property
    def span_labels(self) -> Array:
        """The codes of the phrase labels, rising."""
        highest = self.constraints[-1]
        return highest.labels[: phrase_label_count(highest)]

    @property
    def sizes(self) -> HeadSizes:
        classes = tuple(4 * len(stage.labels) + 1 for stage in self.constraints)
        symbols = symbol_count(len(self.labels))
        return HeadSizes(len(self.tags), symbols, classes, len(self.span_labels))

    def state(self) -> State:
        stages = [constraints_state(stage) for stage in self.constraints]
        return {"labels": self.labels.strings, "tags": self.tags, "stages": stages}

    @classmethod
    def load(cls, reader: StateReader) -> "Inventory":
        labels = load_labels(reader)
        tags = reader.array("tags", np.int32, (None,), least=RESERVED, below=len(labels))
        reader.require(len(tags), "tags is empty")
        return cls(labels, tags, load_constraints(reader, labels))
