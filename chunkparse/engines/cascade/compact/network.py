"""The encoder and the output layers of a compact cascade, as they are saved and run."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from chunkparse.encoder.heads import HeadSizes
from chunkparse.encoder.recurrent.encoder import RecurrentEncoder
from chunkparse.encoder.recurrent.kernels import STATE_BITS, project
from chunkparse.engines.cascade.compact.chunkers import UNIT_BITS, FixedChunker
from chunkparse.engines.cascade.neural.inventory import Inventory
from chunkparse.engines.cascade.neural.output_layers import OutputLayers
from chunkparse.kernels.compiled import Array
from chunkparse.kernels.lanes import WIDE_LANES
from chunkparse.learners.dense.fixed_point import WEIGHT_BITS, FixedLayer, as_steps
from chunkparse.learners.sequences import boundaries_before
from chunkparse.support.state import State, StateReader


def compact_sizes(inventory: Inventory, chunker_width: int) -> HeadSizes:
    """Return the sizes of the output layers. A span scorer would take longer than all the rest."""
    return replace(inventory.sizes, item_width=chunker_width, has_span_scorer=False)


def _bits(name: str) -> int:
    """Return the bits after the point of an array. Symbols' rows are added to hidden units."""
    return UNIT_BITS if name.endswith(".symbols") else WEIGHT_BITS


@dataclass(frozen=True, eq=False)
class CompactNetwork:
    """All the weights of a compact cascade.

    In its methods, `vectors` is the encoder's output, float32 of shape (n_boundaries, width).

    Attributes:
        arrays: The output layers' arrays, as `HeadSizes.shapes` names them, in int16.
    """

    inventory: Inventory
    encoder: RecurrentEncoder
    arrays: Mapping[str, Array]

    @classmethod
    def of(
        cls, inventory: Inventory, encoder: RecurrentEncoder, arrays: Mapping[str, Array]
    ) -> "CompactNetwork":
        """Round trained output layers, which are in floating point."""
        rounded = {name: as_steps(array, _bits(name)) for name, array in arrays.items()}
        return cls(inventory, encoder, rounded)

    @cached_property
    def sizes(self) -> HeadSizes:
        return compact_sizes(self.inventory, len(self.arrays["0.hidden.bias"]))

    def _layer(self, name: str, input_bits: int, rows: slice = slice(None)) -> FixedLayer:
        matrix = self.arrays[f"{name}.matrix"][rows]
        return FixedLayer.of(matrix, self.arrays[f"{name}.bias"][rows], input_bits)

    @cached_property
    def _item_projection(self) -> FixedLayer:
        return self._layer("projection", STATE_BITS, self.sizes.columns["items"])

    @cached_property
    def _tag_projection(self) -> FixedLayer:
        columns = self.sizes.columns
        both = slice(columns["tag_start"].start, columns["tag_end"].stop)
        return self._layer("projection", STATE_BITS, both)

    @cached_property
    def chunkers(self) -> list[FixedChunker]:
        """The chunker of each stage, with no cost on any class."""
        return [
            FixedChunker(
                symbols=self.arrays[f"{stage}.symbols"],
                hidden=self._layer(f"{stage}.hidden", UNIT_BITS),
                output=self._layer(f"{stage}.output", UNIT_BITS),
                costs=np.zeros(n_classes, np.float32),
            )
            for stage, n_classes in enumerate(self.sizes.classes)
        ]

    def item_rows(self, vectors: Array) -> Array:
        """Return the `item_rows` of `CompactChunkers`."""
        n_outputs = self.sizes.columns["items"].stop
        rows = project(vectors, self._item_projection, n_outputs, UNIT_BITS)
        return rows.reshape(-1, self.sizes.item_width)

    def tag_scores(self, vectors: Array, starts: Array) -> Array:
        """Score each tag for each token, as int32 of shape (n_tokens, n_tags), in steps of units.

        The boundary before a token gives one share of a score, and the one after it the other.
        """
        n_tags = self.sizes.tags
        shares = project(vectors, self._tag_projection, 2 * n_tags, UNIT_BITS)
        before = boundaries_before(starts)
        return np.add(shares[before, :n_tags], shares[before + 1, n_tags:], dtype=np.int32)

    @cached_property
    def in_floats(self) -> OutputLayers:
        """The same output layers in floating point, which can tell what each feature adds."""
        floats = {
            name: array * np.float32(2.0 ** -_bits(name)) for name, array in self.arrays.items()
        }
        return OutputLayers(self.sizes, floats)

    def state(self) -> State:
        return self.inventory.state() | {
            "recurrent_encoder": self.encoder.state(),
            "output_layers": dict(sorted(self.arrays.items())),
        }

    @classmethod
    def load(cls, reader: StateReader) -> "CompactNetwork":
        inventory = Inventory.load(reader)
        encoder = RecurrentEncoder.load(reader.part("recurrent_encoder"))
        saved = reader.part("output_layers")
        width = len(saved.array("0.hidden.bias", np.int16, (None,)))
        saved.require(width and not width % WIDE_LANES, "the chunkers have an unusable width")
        shapes = compact_sizes(inventory, width).shapes(encoder.width)
        arrays = {name: saved.array(name, np.int16, shape) for name, shape in shapes.items()}
        return cls(inventory, encoder, arrays)
