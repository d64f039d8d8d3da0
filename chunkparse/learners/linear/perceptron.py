"""The averaged perceptron over sequences, with a weight for each class after another."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.learners.linear import kernels
from chunkparse.learners.linear.decoding import decode
from chunkparse.learners.linear.weight_table import WeightTable, new_training_state, with_capacity
from chunkparse.support.limits import MAX_TAGS
from chunkparse.support.state import State, StateReader

STEPS_IN_AN_UPDATE = 32  # a saved weight is a whole number of 32nds of one update
_SENTENCES_AT_ONCE = 200  # Python sees Ctrl-C only between calls of a kernel
_MOST_BEAM = 1000


@dataclass(frozen=True)
class Perceptron:
    """An averaged structured perceptron (Collins 2002), which gives each item a class.

    Attributes:
        transitions: float32 of shape (n_classes + 1, n_classes + 1), as `best_path` takes them.
        beam: The classes of an item that the search goes on from, or 0 for all.
    """

    table: WeightTable
    transitions: Array
    beam: int = 0

    @classmethod
    def fit(
        cls,
        features: Array,
        gold: Array,
        starts: Array,
        width: int,
        *,
        epochs: Iterable[Array],
        margin: float,
        seed: int,
        smallest: float = 0.125,
        beam: int = 0,
    ) -> "Perceptron":
        """Learn to put each gold sequence `margin` an item ahead of every other.

        Each epoch is the numbers of the sequences to train on in it.
        """
        state = new_training_state(width, np.float64)
        transitions = np.zeros((width + 1, width + 1), np.float32)
        transition_lags = np.zeros((width + 1, width + 1))
        random = np.random.RandomState(seed)  # unlike Generator, its stream is frozen
        for sentences in epochs:
            order = random.permutation(sentences)
            while len(order):
                done, rows, entries = kernels.learn(
                    state,
                    transitions,
                    transition_lags,
                    features,
                    gold,
                    starts,
                    order[:_SENTENCES_AT_ONCE],
                    margin,
                    beam or None,
                )
                order = order[done:]
                state = with_capacity(state, rows, entries)

        def average(weights: Array, lags: Array) -> Array:
            """An update at step t counts in the mean of n steps for (n - t) / n of its size."""
            mean = weights - lags / max(state.used[kernels.STEPS], 1)
            return np.rint(mean * STEPS_IN_AN_UPDATE).astype(np.float32)

        averaged = average(state.rows.weights, state.lags)
        table = WeightTable.of(state, averaged, smallest * STEPS_IN_AN_UPDATE)
        # This goes by rows, since the whole may be large.
        for weights, lags in zip(transitions, transition_lags, strict=True):
            weights[:] = average(weights, lags)
        return cls(table, transitions, beam)

    def decode(self, features: Array, starts: Array) -> Array:
        """The best sequence of classes for each sentence."""
        return decode(self.table.rows, self.transitions, self.beam or None, features, starts)

    def state(self) -> State:
        if not self.beam:
            return self.table.state() | {"transitions": self.transitions}
        pairs = np.flatnonzero(self.transitions)  # among many classes, most pairs never occur
        sparse = {"pairs": pairs, "pair_weights": self.transitions.flat[pairs]}
        return self.table.state() | sparse | {"beam": self.beam}

    @classmethod
    def load(cls, reader: StateReader, width: int) -> "Perceptron":
        table = WeightTable.load(reader, width)
        shape = (width + 1, width + 1)
        if not reader.has("beam"):
            return cls(table, reader.array("transitions", np.float32, shape, least=-1e9, below=1e9))
        beam = reader.value("beam", int)
        reader.require(0 < beam <= _MOST_BEAM, "beam is out of range")
        reader.require(width <= MAX_TAGS, "has too many classes")
        transitions = np.zeros(shape, np.float32)
        pairs = reader.array("pairs", np.int64, (None,), least=0, below=transitions.size)
        transitions.flat[pairs] = reader.array(
            "pair_weights", np.float32, pairs.shape, least=-1e9, below=1e9
        )
        return cls(table, transitions, beam)
