"""The recurrent encoder as it is saved and run: a table of words, and bidirectional LSTM layers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chunkparse.encoder.recurrent.kernels import (
    GATES,
    STATE_BITS,
    biased_sums,
    boundary_vectors,
    run_lstm,
    word_vectors,
)
from chunkparse.encoder.recurrent.word_features import WordFeatures, forms_of
from chunkparse.encoder.weights import WHOLE_BYTE, QuantisedMatrix
from chunkparse.kernels.compiled import Array
from chunkparse.kernels.pair_products import PAIRS
from chunkparse.learners.dense.fixed_point import WEIGHT_BITS, FixedLayer, as_steps
from chunkparse.learners.sequences import sentence_starts
from chunkparse.support.state import State, StateReader
from chunkparse.trees.tree import Sentence, Tree

DIRECTIONS = ("forward", "backward")
MOST_LAYERS = 8

_GATE_FACTORS = (0.5, 0.5, 1.0, 0.5)
"""What the weights of each gate are multiplied by. `kernels._next_state` says why."""


def lstm_shapes(word_width: int, width: int, layers: int) -> dict[str, tuple[int, ...]]:
    """Return the name and shape of each array of the LSTMs.

    A matrix has a row for each output. Its columns are the layer's inputs, and then its own state.
    """
    shapes: dict[str, tuple[int, ...]] = {}
    for layer in range(layers):
        inputs = 2 * width if layer else word_width
        for direction in DIRECTIONS:
            shapes[f"{layer}.{direction}.matrix"] = (GATES * width, inputs + width)
            shapes[f"{layer}.{direction}.bias"] = (GATES * width,)
    return shapes


@dataclass(frozen=True, eq=False)
class RecurrentEncoder:
    """Gives each word boundary a vector. Several threads may call it at once.

    Attributes:
        features: Which rows of the table each word has.
        table: Of shape (features.size, the width of a word's vector).
        arrays: Those that `lstm_shapes` names, as int16 in the steps of weights.
    """

    features: WordFeatures
    table: QuantisedMatrix
    arrays: Mapping[str, Array]

    @classmethod
    def of(
        cls, features: WordFeatures, table: Array, arrays: Mapping[str, Array]
    ) -> "RecurrentEncoder":
        """Round a trained encoder, whose table and arrays are in floating point."""
        rounded = {}
        for name, array in arrays.items():
            factors = np.repeat(_GATE_FACTORS, len(array) // GATES)
            rounded[name] = as_steps((array.T * factors).T, WEIGHT_BITS)
        return cls(features, QuantisedMatrix.of(table, WHOLE_BYTE), rounded)

    @property
    def layers(self) -> int:
        return len(self.arrays) // (2 * len(DIRECTIONS))

    @property
    def width(self) -> int:
        """The width of a boundary's vector, which has a state of each direction."""
        return 2 * len(self.arrays["0.forward.bias"]) // GATES

    @cached_property
    def _laid_out(self) -> dict[str, FixedLayer]:
        """The layers for the kernels. The first is split into its words' share and its state's."""
        word_width = self.table.int8_values.shape[1]
        layers = {}
        for layer in range(self.layers):
            for direction in DIRECTIONS:
                matrix = self.arrays[f"{layer}.{direction}.matrix"]
                bias = self.arrays[f"{layer}.{direction}.bias"]
                if layer == 0:
                    of_words, matrix = np.split(matrix, [word_width], axis=1)
                    layers[f"words.{direction}"] = FixedLayer.of(of_words, bias, STATE_BITS)
                layers[f"{layer}.{direction}"] = FixedLayer.of(matrix, bias, STATE_BITS)
        return layers

    def __call__(self, sentences: Sequence[Sentence | Tree]) -> Array:
        """Return float32 of shape (n_boundaries, width), for each sentence's boundaries in turn."""
        starts = sentence_starts(sentences)
        order = np.argsort(starts[:-1] - starts[1:])
        words, vectors = self._distinct_words(sentences)
        first_row = np.zeros(len(words), np.int64)
        below = np.empty((len(words), 0), np.int16)
        for layer in range(self.layers):
            states = np.empty((len(words), self.width), np.int16)
            for direction in DIRECTIONS:
                own = self._laid_out[f"{layer}.{direction}"]
                if layer == 0:
                    # The first layer's input depends on the word alone, so each has it once.
                    sums = biased_sums(vectors, self._laid_out[f"words.{direction}"])
                    rows = words
                else:
                    sums = own.bias[None]
                    rows = first_row
                backward = direction == "backward"
                run_lstm(below, sums, rows, own.blocks, starts, order, backward, states)
            below = states
        return boundary_vectors(below, starts)

    def _distinct_words(self, sentences: Sequence[Sentence | Tree]) -> tuple[Array, Array]:
        """Return each token's number among the distinct words, and the vectors of those."""
        forms = list(forms_of(sentences))
        numbers = {form: number for number, form in enumerate(dict.fromkeys(forms))}
        words = np.fromiter(map(numbers.__getitem__, forms), np.int64, len(forms))
        rows = self.features.rows(numbers)
        return words, word_vectors(self.table.int8_values, self.table.scales, rows)

    def state(self) -> State:
        return {
            "features": self.features.state(),
            "table": self.table._asdict(),
            "layers": self.layers,
            **dict(sorted(self.arrays.items())),
        }

    @classmethod
    def load(cls, reader: StateReader) -> "RecurrentEncoder":
        features = WordFeatures.load(reader.part("features"))
        table = QuantisedMatrix.load(reader.part("table"), (features.size, None))
        layers = reader.value("layers", int)
        reader.require(0 < layers <= MOST_LAYERS, "layers is out of range")
        word_width = table.int8_values.shape[1]
        width = len(reader.array("0.forward.bias", np.int16, (None,))) // GATES
        # The kernels read inputs in pairs, and write outputs in whole blocks.
        reader.require(width and not width % PAIRS, "the layers have an unusable width")
        reader.require(not word_width % 2, "table has an odd width")
        shapes = lstm_shapes(word_width, width, layers)
        arrays = {name: reader.array(name, np.int16, shape) for name, shape in shapes.items()}
        return cls(features, table, arrays)
