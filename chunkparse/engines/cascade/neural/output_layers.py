"""The trained layers above the encoder, as parsing runs them: tagger, chunkers and span scorer."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chunkparse.encoder.heads import ITEM_BOUNDARIES, ITEM_WIDTH, HeadSizes
from chunkparse.kernels.compiled import Array
from chunkparse.kernels.lanes import MANY_LANES
from chunkparse.learners.dense.kernels import affine, summed_rows

LARGEST_WEIGHT = 1e3


@dataclass(frozen=True)
class OutputLayers:
    """The layers' arrays in float32, as `HeadSizes.shapes` names them, but for the projection.

    In its methods, `projected` is the encoder's output, float32 of shape (n_boundaries, width), and
    `rows` are the `item_rows` of that.
    """

    sizes: HeadSizes
    arrays: Mapping[str, Array]

    @cached_property
    def _transposed(self) -> dict[str, Array]:
        return {name: np.ascontiguousarray(array.T) for name, array in self.arrays.items()}

    def layer(self, name: str) -> tuple[Array, Array]:
        """A matrix with a row for each input, and a bias."""
        return self._transposed[f"{name}.matrix"], self.arrays[f"{name}.bias"]

    @cached_property
    def span_layer(self) -> tuple[Array, Array]:
        """The span scorer's output layer, with outputs of 0 added up to the fastest number."""
        matrix, bias = self.layer("spans.output")
        spare = max(MANY_LANES - len(bias), 0)
        return np.pad(matrix, ((0, 0), (0, spare))), np.pad(bias, (0, spare))

    def tags(self, projected: Array, before: Array) -> Array:
        """Score each tag for the tokens after these boundaries, in shape (n_tokens, n_tags)."""
        columns = self.sizes.columns
        return projected[before, columns["tag_start"]] + projected[before + 1, columns["tag_end"]]

    def item_rows(self, projected: Array) -> Array:
        """The rows that an item's boundary features name."""
        return projected[:, self.sizes.columns["items"]].reshape(-1, ITEM_WIDTH)

    def items(self, stage: int, rows: Array, features: Array) -> Array:
        """Score the joint classes of items with these `item_features`: (n_items, n_classes)."""
        _, second = self._hidden(stage, rows, features)
        return affine(second, *self.layer(f"{stage}.output"))

    def contributions(self, stage: int, rows: Array, features: Array) -> Array:
        """Return what each of one item's features adds to each class: (n_features, n_classes).

        Round one input a rectified network is linear, so these and the biases sum to its scores.
        """
        first, second = self._hidden(stage, rows, features[None])
        boundaries, symbols = np.split(features, [ITEM_BOUNDARIES])
        inputs = np.vstack([rows[boundaries], self.arrays[f"{stage}.symbols"][symbols]])
        hidden_matrix, _ = self.layer(f"{stage}.hidden")
        output_matrix, _ = self.layer(f"{stage}.output")

        # Each feature passes through just the units that are active for the whole item.
        through_first = inputs * (first[0] > 0)
        through_second = through_first @ hidden_matrix * (second[0] > 0)
        return through_second @ output_matrix

    def _hidden(self, stage: int, rows: Array, features: Array) -> tuple[Array, Array]:
        """Return a chunker's two hidden layers, each rectified and with a row for each item."""
        first = summed_rows(rows, self.arrays[f"{stage}.symbols"], features, ITEM_BOUNDARIES)
        second = affine(first, *self.layer(f"{stage}.hidden"))
        return first, np.maximum(second, 0, out=second)
