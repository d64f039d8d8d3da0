"""An encoder's weights, in floating point for tuning and in 8 bits for parsing and saving."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from chunkparse.encoder.splitters import load_splitter
from chunkparse.encoder.word_pieces import FEWEST_POSITIONS, SHAPES, WordPieces
from chunkparse.kernels.compiled import Array
from chunkparse.support.state import State, StateReader

MOST_LAYERS = 48
LARGEST = 6e4
"""No saved number is larger, so that each fits in 16 bits."""

# Without VNNI an x86 adds two products of bytes in 16 bits. Larger weights would overflow there,
# and a model would then give other trees on other machines.
_LARGEST_INT = 63


class QuantisedMatrix(NamedTuple):
    """Each row is whole numbers times its own scale."""

    int8_values: Array
    scales: Array

    @classmethod
    def of(cls, matrix: Array, most: int = _LARGEST_INT) -> "QuantisedMatrix":
        scales = (np.maximum(np.abs(matrix).max(axis=1), 1e-12) / most).astype(np.float32)
        return cls(np.rint(matrix / scales[:, None]).astype(np.int8), scales)

    def floats(self, rows: Array | slice = slice(None)) -> Array:
        return self.int8_values[rows] * self.scales[rows, None]

    @classmethod
    def load(cls, reader: StateReader, shape: tuple[int | None, int | None]) -> "QuantisedMatrix":
        int8_values = reader.array("int8_values", np.int8, shape)
        reader.require(int8_values.size, "int8_values is empty")
        return cls(
            int8_values,
            reader.array("scales", np.float32, int8_values.shape[:1], least=0, below=LARGEST),
        )


def read_floats(
    reader: StateReader, name: str, shape: tuple[int | None, ...], largest: float = LARGEST
) -> Array:
    found = reader.array(name, (np.float16, np.float32), shape, least=-largest, below=largest)
    return found.astype(np.float32)


@dataclass(frozen=True)
class EncoderWeights:
    """`array_shapes` names the arrays. A matrix has a row for each output."""

    word_pieces: WordPieces
    layers: int
    attention_heads: int
    epsilon: float
    arrays: Mapping[str, Array]
    matrices: Mapping[str, QuantisedMatrix]

    @property
    def positions(self) -> int:
        return len(self.arrays["positions"])

    @property
    def width(self) -> int:
        """Of a boundary's vector."""
        return len(self.arrays["boundary.bias"])

    @property
    def hidden(self) -> int:
        """The width of a piece's vector."""
        return self.arrays["positions"].shape[1]

    def floats(self) -> dict[str, Array]:
        return {**self.arrays, **{name: matrix.floats() for name, matrix in self.matrices.items()}}

    def lowest(self, layers: int) -> "EncoderWeights":
        """The encoder without its layers above so many."""
        dropped = tuple(f"{layer}." for layer in range(layers, self.layers))
        return replace(
            self,
            layers=min(layers, self.layers),
            arrays={n: array for n, array in self.arrays.items() if not n.startswith(dropped)},
            matrices={
                n: matrix for n, matrix in self.matrices.items() if not n.startswith(dropped)
            },
        )

    def with_changes(self, tuned: Mapping[str, Array]) -> dict[str, Array]:
        """Every array in floating point, with `tuned` in their place and its adapters added."""
        floats = {name: tuned.get(name, array) for name, array in self.floats().items()}
        for part in (name.removesuffix(".up") for name in tuned if name.endswith(".up")):
            change = tuned[f"{part}.up"] @ tuned[f"{part}.down"]
            floats[f"{part}.matrix"] = floats[f"{part}.matrix"] + change
        return floats

    def quantised(self, floats: Mapping[str, Array]) -> "EncoderWeights":
        """The same encoder with other values, and its matrices in 8 bits."""
        matrices = {
            name: QuantisedMatrix.of(array, 127 if name == "words" else _LARGEST_INT)
            for name, array in floats.items()
            if _is_quantised(name)
        }
        arrays = {name: array for name, array in floats.items() if name not in matrices}
        arrays["positions"] = arrays["positions"].astype(np.float16).astype(np.float32)
        sizes = (self.layers, self.attention_heads, self.epsilon)
        return EncoderWeights(self.word_pieces, *sizes, arrays, matrices)

    def state(self) -> State:
        return {
            "word_pieces": self.word_pieces.splitter.state(),
            "layers": self.layers,
            "attention_heads": self.attention_heads,
            "epsilon": self.epsilon,
            **dict(sorted(self.arrays.items())),
            "positions": self.arrays["positions"].astype(np.float16),
            **{name: matrix._asdict() for name, matrix in sorted(self.matrices.items())},
        }

    @classmethod
    def load(cls, reader: StateReader) -> "EncoderWeights":
        word_pieces = WordPieces(load_splitter(reader.part("word_pieces")))
        layers, heads = reader.value("layers", int), reader.value("attention_heads", int)
        epsilon = reader.value("epsilon", float)
        reader.require(0 < layers <= MOST_LAYERS, "layers is out of range")
        reader.require(0 < epsilon < 1, "epsilon is out of range")
        positions, hidden = read_floats(reader, "positions", (None, None)).shape
        reader.require(positions >= FEWEST_POSITIONS, "positions is too short")
        reader.require(0 < heads <= hidden and not hidden % heads, "attention_heads does not fit")
        ffn, width = (
            len(read_floats(reader, f"{name}.bias", (None,))) for name in ("0.ffn_in", "boundary")
        )
        shapes = array_shapes(word_pieces.splitter.size, positions, layers, hidden, ffn, width)
        matrices = {
            name: QuantisedMatrix.load(reader.part(name), (shape[0], shape[1]))
            for name, shape in shapes.items()
            if _is_quantised(name)
        }
        arrays = {n: read_floats(reader, n, s) for n, s in shapes.items() if n not in matrices}
        return cls(word_pieces, layers, heads, epsilon, arrays, matrices)


def _is_quantised(name: str) -> bool:
    return name == "words" or name.endswith(".matrix")


def array_shapes(
    pieces: int, positions: int, layers: int, hidden: int, ffn: int, width: int
) -> dict[str, tuple[int, ...]]:
    """Every array of an encoder of these sizes."""
    dense = {"boundary": (width, 2 * hidden)}
    norms = ["embedding_norm"]
    for layer in range(layers):
        dense[f"{layer}.attention"] = (3 * hidden, hidden)  # queries, keys and values
        dense[f"{layer}.attention_output"] = (hidden, hidden)
        dense[f"{layer}.ffn_in"] = (ffn, hidden)
        dense[f"{layer}.ffn_out"] = (hidden, ffn)
        norms += [f"{layer}.attention_norm", f"{layer}.output_norm"]
    return {
        "words": (pieces, hidden),
        "positions": (positions, hidden),
        "shapes": (SHAPES, hidden),
        **{f"{name}.matrix": shape for name, shape in dense.items()},
        **{f"{name}.bias": shape[:1] for name, shape in dense.items()},
        **{f"{name}.{part}": (hidden,) for name in norms for part in ("gain", "bias")},
    }
