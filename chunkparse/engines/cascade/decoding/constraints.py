"""What each stage of a cascade may do: found in a treebank, saved and loaded."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from chunkparse.engines.cascade.decoding.lattice import LevelConstraints, phrase_label_count
from chunkparse.engines.cascade.decoding.oracle import ROOT
from chunkparse.support.state import State, StateReader
from chunkparse.support.vocabulary import RESERVED, Vocabulary
from chunkparse.trees.tree import Tree

_MOST_UNARIES = 1000


def level_constraints(trees: Sequence[Tree], labels: Vocabulary) -> list[LevelConstraints]:
    """The base's and, unless the trees are only chunks, those of the levels above it."""

    def codes(trees: Iterable[Tree]) -> list[int]:
        return sorted({labels.codes[span.label] for tree in trees for span in tree.spans})

    # No stack of brackets round the same tokens may be higher than the treebank's highest.
    stacks = (Counter((s.start, s.end) for s in tree.spans).values() for tree in trees)
    unaries = max(chain.from_iterable(stacks), default=1)
    base = np.array(codes(tree.base_chunks() for tree in trees), dtype=np.int32)
    if all(tree.chunked for tree in trees):
        return [LevelConstraints(base, False, unaries)]
    above = np.array([*codes(trees), ROOT], dtype=np.int32)
    return [LevelConstraints(base, False, unaries), LevelConstraints(above, True, unaries)]


def constraints_state(constraints: LevelConstraints) -> State:
    labels = constraints.labels[: phrase_label_count(constraints)]  # Loading adds the root again.
    return {"labels": labels, "most_unaries": constraints.most_unaries}


def load_constraints(reader: StateReader, labels: Vocabulary) -> list[LevelConstraints]:
    """Read the base's from the first part of `stages`, and the upper levels' from any second."""
    stages = reader.parts("stages")
    reader.require(len(stages) in (1, 2), "stages must have one or two parts")
    found = []
    for number, stage in enumerate(stages):
        codes = stage.array("labels", np.int32, (None,), least=RESERVED, below=len(labels))
        unaries = stage.value("most_unaries", int)
        stage.require(0 < unaries <= _MOST_UNARIES, "most_unaries is out of range")
        rooted = number > 0
        if rooted:
            codes = np.append(codes, ROOT)
        found.append(LevelConstraints(codes.astype(np.int32), rooted, unaries))
    return found
