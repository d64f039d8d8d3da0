"""An encoder's weights, in floating point for tuning and in 8 bits for parsing and saving."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

import numpy as np

from chunkparse.encoder.splitters import TokenizerSplitter, load_splitter
from chunkparse.encoder.word_pieces import FEWEST_POSITIONS, SHAPES, WordPieces
from chunkparse.kernels.compiled import Array
from chunkparse.support.state import State, StateReader

MOST_LAYERS = 48
LARGEST = 6e4
"""No saved number is larger, so that each fits in 16 bits."""

WHOLE_BYTE = 127
# Without VNNI an x86 adds two products of bytes in 16 bits. Larger weights would overflow there,
# and a model would then give other trees on other machines.
_SEVEN_BITS = 63
_ROWS_AT_ONCE = 4096

_Value = TypeVar("_Value")


class QuantisedMatrix(NamedTuple):
    """A matrix in which each row is whole numbers times its own scale.

    Attributes:
        int8_values: Of shape (n_rows, n_columns).
        scales: float32 of shape (n_rows,).
    """

    int8_values: Array
    scales: Array

    @classmethod
    def of(cls, matrix: Array, most: int = _SEVEN_BITS) -> "QuantisedMatrix":
        """Round a matrix, so that each row's largest number becomes `most` or minus that."""
        values = np.empty(matrix.shape, np.int8)
        scales = np.empty(len(matrix), np.float32)
        # A multilingual table of word pieces has 800 MB, and each step here makes a copy.
        for first in range(0, len(matrix), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            scales[rows] = np.maximum(np.abs(matrix[rows]).max(axis=1), 1e-12) / most
            values[rows] = np.rint(matrix[rows] / scales[rows, None])
        return cls(values, scales)

    def floats(self, rows: Array | slice = slice(None)) -> Array:
        return self.int8_values[rows] * self.scales[rows, None]

    @classmethod
    def load(cls, reader: StateReader, shape: tuple[int | None, int | None]) -> "QuantisedMatrix":
        values = reader.array("int8_values", np.int8, shape)
        reader.require(values.size, "int8_values is empty")
        scales = reader.array("scales", np.float32, values.shape[:1], least=0, below=LARGEST)
        return cls(values, scales)


def read_floats(
    reader: StateReader, name: str, shape: tuple[int | None, ...], largest: float = LARGEST
) -> Array:
    """Read an array that was saved in 16 or 32 bits, as float32."""
    found = reader.array(name, (np.float16, np.float32), shape, least=-largest, below=largest)
    return found.astype(np.float32)


@dataclass(frozen=True)
class EncoderWeights:
    """A transformer encoder, and a last layer that turns two words into a boundary's vector.

    `array_shapes` names the arrays. A product is a matrix, with a row for each output, and a bias.

    Attributes:
        epsilon: What each normalisation adds to the variance.
        arrays: Those in float32. Before `quantised`, these are all of them.
        matrices: Those in 8 bits.
        input_scales: For some products, float32 of shape (n_inputs,). Each input is multiplied by
            its scale, and the matrix's column has been divided by it. See `smoothing`.
    """

    word_pieces: WordPieces
    layers: int
    attention_heads: int
    epsilon: float
    arrays: Mapping[str, Array]
    matrices: Mapping[str, QuantisedMatrix]
    input_scales: Mapping[str, Array] = field(default_factory=dict)

    @property
    def positions(self) -> int:
        """The most pieces in a window."""
        return len(self.arrays["positions"])

    @property
    def hidden(self) -> int:
        """The width of a piece's vector."""
        return self.arrays["positions"].shape[1]

    @property
    def width(self) -> int:
        """The width of a boundary's vector."""
        return len(self.arrays["boundary.bias"])

    def floats(self) -> dict[str, Array]:
        """Return every array in float32, with the input scales multiplied back in."""
        found = {name: matrix.floats() for name, matrix in self.matrices.items()}
        for product, scales in self.input_scales.items():
            found[f"{product}.matrix"] *= scales
        return {**self.arrays, **found}

    def lowest(self, layers: int) -> "EncoderWeights":
        """Return the encoder without its layers above so many."""
        dropped = tuple(f"{layer}." for layer in range(layers, self.layers))

        def kept(named: Mapping[str, _Value]) -> dict[str, _Value]:
            return {name: value for name, value in named.items() if not name.startswith(dropped)}

        return replace(
            self,
            layers=min(layers, self.layers),
            arrays=kept(self.arrays),
            matrices=kept(self.matrices),
            input_scales=kept(self.input_scales),
        )

    def spaceless(self) -> "EncoderWeights":
        """Return the encoder with word pieces for a script that has no spaces, if it has any."""
        splitter = self.word_pieces.splitter
        if not isinstance(splitter, TokenizerSplitter):
            return self
        return replace(self, word_pieces=WordPieces(splitter.spaceless()))

    def with_changes(self, tuned: Mapping[str, Array]) -> "EncoderWeights":
        """Return the encoder in floating point, with `tuned` in place and its adapters added."""
        floats = {name: tuned.get(name, array) for name, array in self.floats().items()}
        for product in (name.removesuffix(".up") for name in tuned if name.endswith(".up")):
            change = tuned[f"{product}.up"] @ tuned[f"{product}.down"]
            floats[f"{product}.matrix"] = floats[f"{product}.matrix"] + change
        return replace(self, arrays=floats, matrices={}, input_scales={})

    def quantised(self, input_scales: Mapping[str, Array] | None = None) -> "EncoderWeights":
        """Return the encoder with its matrices in 8 bits, for inputs that are scaled so."""
        arrays = self.floats()
        input_scales = dict(input_scales or {})
        matrices = {}
        for name in list(filter(_is_quantised, arrays)):
            matrix = arrays.pop(name)
            scales = input_scales.get(name.removesuffix(".matrix"))
            if scales is not None:
                matrix = matrix / scales
            # The table of words is only looked up, and never multiplied, so it can have all 8 bits.
            most = WHOLE_BYTE if name == "words" else _SEVEN_BITS
            matrices[name] = QuantisedMatrix.of(matrix, most)
        # The file keeps these in 16 bits, and a model must give the same trees before it is saved.
        arrays["positions"] = arrays["positions"].astype(np.float16).astype(np.float32)
        return replace(self, arrays=arrays, matrices=matrices, input_scales=input_scales)

    def state(self) -> State:
        return {
            "word_pieces": self.word_pieces.splitter.state(),
            "layers": self.layers,
            "attention_heads": self.attention_heads,
            "epsilon": self.epsilon,
            **dict(sorted(self.arrays.items())),
            "positions": self.arrays["positions"].astype(np.float16),
            **{name: matrix._asdict() for name, matrix in sorted(self.matrices.items())},
            **{f"{name}.input_scales": array for name, array in sorted(self.input_scales.items())},
        }

    @classmethod
    def load(cls, reader: StateReader) -> "EncoderWeights":
        splitter = load_splitter(reader.part("word_pieces"))
        layers = reader.value("layers", int)
        heads = reader.value("attention_heads", int)
        epsilon = reader.value("epsilon", float)
        reader.require(0 < layers <= MOST_LAYERS, "layers is out of range")
        reader.require(0 < epsilon < 1, "epsilon is out of range")
        positions, hidden = read_floats(reader, "positions", (None, None)).shape
        reader.require(positions >= FEWEST_POSITIONS, "positions is too short")
        reader.require(0 < heads <= hidden and not hidden % heads, "attention_heads does not fit")
        ffn, width = (
            len(read_floats(reader, f"{name}.bias", (None,))) for name in ("0.ffn_in", "boundary")
        )
        shapes = array_shapes(splitter.size, positions, layers, hidden, ffn, width)
        matrices = {
            name: QuantisedMatrix.load(reader.part(name), (shape[0], shape[1]))
            for name, shape in shapes.items()
            if _is_quantised(name)
        }
        arrays = {n: read_floats(reader, n, s) for n, s in shapes.items() if n not in matrices}
        scales = read_input_scales(reader, shapes)
        return cls(WordPieces(splitter), layers, heads, epsilon, arrays, matrices, scales)


def read_input_scales(
    reader: StateReader, shapes: Mapping[str, tuple[int, ...]]
) -> dict[str, Array]:
    """Read the input scales of those products, among arrays of these shapes, that have any."""
    products = (name.removesuffix(".matrix") for name in shapes if name.endswith(".matrix"))
    return {
        product: read_floats(reader, f"{product}.input_scales", shapes[f"{product}.matrix"][1:])
        for product in products
        if reader.has(f"{product}.input_scales")
    }


def _is_quantised(name: str) -> bool:
    return name == "words" or name.endswith(".matrix")


def array_shapes(
    pieces: int, positions: int, layers: int, hidden: int, ffn: int, width: int
) -> dict[str, tuple[int, ...]]:
    """Return the name and shape of every array of an encoder of these sizes."""
    products = {"boundary": (width, 2 * hidden)}
    norms = ["embedding_norm"]
    for layer in range(layers):
        products[f"{layer}.attention"] = (3 * hidden, hidden)  # queries, keys and values
        products[f"{layer}.attention_output"] = (hidden, hidden)
        products[f"{layer}.ffn_in"] = (ffn, hidden)
        products[f"{layer}.ffn_out"] = (hidden, ffn)
        norms += [f"{layer}.attention_norm", f"{layer}.output_norm"]
    return {
        "words": (pieces, hidden),
        "positions": (positions, hidden),
        "shapes": (SHAPES, hidden),
        **{f"{name}.matrix": shape for name, shape in products.items()},
        **{f"{name}.bias": shape[:1] for name, shape in products.items()},
        **{f"{name}.{part}": (hidden,) for name in norms for part in ("gain", "bias")},
    }
