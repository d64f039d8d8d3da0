"""The five chunk representations, each tied to the joint classes that the lattice decodes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chunkparse.engines.cascade.decoding.lattice import (
    BOTH,
    CLOSES,
    OPENS,
    OUTSIDE,
    LevelConstraints,
)
from chunkparse.kernels.compiled import Array
from chunkparse.trees.schemes import Scheme


@dataclass(frozen=True)
class Representation:
    """One way to tag chunks with `count` labels, tied to the joint classes of the lattice.

    "brackets" is the joint classes themselves. In the other four, label l has the classes
    l (B or E) and count + l (I), and the last class is O.
    """

    scheme: Scheme
    count: int

    @property
    def width(self) -> int:
        return (4 if self.scheme == "brackets" else 2) * self.count + 1

    def classes(self, joint: Array, starts: Array) -> Array:
        """Convert joint classes, of shape (n_items,), to this one's. `starts` delimits rows."""
        if self.scheme == "brackets" or not self.count:
            return joint
        positions, labels = np.divmod(joint, self.count)
        opening = self.scheme.startswith("iob")
        marked = (positions == BOTH) | (positions == (OPENS if opening else CLOSES))
        if self.scheme.endswith("1"):  # only between two chunks of one type
            beside = np.roll(np.where(positions == OUTSIDE, -1, labels), 1 if opening else -1)
            beside[starts[:-1] if opening else starts[1:] - 1] = -1
            marked &= beside == labels
        classes = np.where(positions == OUTSIDE, 2 * self.count, labels + self.count * ~marked)
        return classes.astype(np.int32)

    def joint_scores(self, scores: Array) -> Array:
        """From log shares of this representation's classes, a score for each joint class."""
        if self.scheme == "brackets":
            return scores
        edge, inner, outside = np.split(scores, [self.count, 2 * self.count], axis=1)
        if self.scheme.endswith("1"):
            edge = np.log(np.exp(edge) + np.exp(inner))
        ends = (edge, inner) if self.scheme.startswith("iob") else (inner, edge)
        return np.hstack([ends[0], inner, ends[1], edge, outside])

    def names(self, labels: Sequence[str]) -> list[str]:
        prefixes = ("[", "I", "]", "[]") if self.scheme == "brackets" else (self.scheme[2], "I")
        return [f"{prefix.upper()}-{label}" for prefix in prefixes for label in labels] + ["O"]


def bracket_costs(constraints: LevelConstraints, cost: float, beam: int) -> Array:
    """What to take from the score of each joint class, so that each bracket pays once.

    A beam tends to end with too many brackets. The greedy search does not, and pays nothing.
    """
    cost = cost if beam > 1 else 0
    positions = np.arange(4 * len(constraints.labels) + 1) // max(len(constraints.labels), 1)
    return (cost * ((positions == OPENS) | (positions == BOTH))).astype(np.float32)
