"""The five chunk representations, each tied to the joint classes that the lattice decodes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.items import BOTH, CLOSES, OPENS, OUTSIDE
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
        roles, labels = np.divmod(joint, self.count)

        # IOB marks a chunk's first item, and IOE its last.
        marks_first = self.scheme.startswith("iob")
        marked = (roles == BOTH) | (roles == (OPENS if marks_first else CLOSES))

        # IOB1 and IOE1 do so only where a chunk with the same label touches it on that side.
        if self.scheme.endswith("1"):
            chunk_labels = np.where(roles == OUTSIDE, -1, labels)
            if marks_first:
                beside = np.roll(chunk_labels, 1)
                beside[starts[:-1]] = -1
            else:
                beside = np.roll(chunk_labels, -1)
                beside[starts[1:] - 1] = -1
            marked &= beside == labels
        in_chunk = np.where(marked, labels, self.count + labels)
        return np.where(roles == OUTSIDE, 2 * self.count, in_chunk).astype(np.int32)

    def joint_scores(self, scores: Array) -> Array:
        """From log shares of this representation's classes, a score for each joint class."""
        if self.scheme == "brackets":
            return scores
        edge, inner, outside = np.split(scores, [self.count, 2 * self.count], axis=1)
        if self.scheme.endswith("1"):  # There, most chunks have I at their edge too.
            edge = np.log(np.exp(edge) + np.exp(inner))
        marks_first = self.scheme.startswith("iob")
        opens = edge if marks_first else inner
        closes = inner if marks_first else edge
        return np.hstack([opens, inner, closes, edge, outside])

    def names(self, labels: Sequence[str]) -> list[str]:
        prefixes = ("[", "I", "]", "[]") if self.scheme == "brackets" else (self.scheme[2], "I")
        return [f"{prefix.upper()}-{label}" for prefix in prefixes for label in labels] + ["O"]


def bracket_costs(constraints: LevelConstraints, cost: float, beam: int) -> Array:
    """What to take from the score of each joint class, so that each bracket pays once.

    A beam tends to end with too many brackets. The greedy search does not, and pays nothing.
    """
    n_labels = len(constraints.labels)
    costs = np.zeros(4 * n_labels + 1, np.float32)
    if beam > 1:
        for role in (OPENS, BOTH):
            costs[role * n_labels : (role + 1) * n_labels] = cost
    return costs
