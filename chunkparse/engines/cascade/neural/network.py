"""The encoder and the output layers of a neural cascade, as they are saved."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chunkparse.encoder.runtime import Encoder
from chunkparse.encoder.weights import EncoderWeights, QuantisedMatrix, read_floats
from chunkparse.engines.cascade.neural.inventory import Inventory
from chunkparse.engines.cascade.neural.output_layers import LARGEST_WEIGHT, OutputLayers
from chunkparse.kernels.compiled import Array
from chunkparse.support.state import State, StateReader

_PROJECTION = "projection.matrix"


@dataclass(frozen=True)
class CascadeNetwork:
    """The whole network. The model's file has the last two parts under the key "heads".

    Attributes:
        projection: It turns a boundary's vector into all that the output layers read of it.
    """

    inventory: Inventory
    weights: EncoderWeights
    projection: QuantisedMatrix
    output_layers: OutputLayers

    @classmethod
    def of(
        cls, inventory: Inventory, weights: EncoderWeights, layers: Mapping[str, Array]
    ) -> "CascadeNetwork":
        """Make it from layers in floating point, rounded now as they will be in the file."""
        rounded = {
            name: array.astype(np.float16).astype(np.float32)
            for name, array in layers.items()
            if name != _PROJECTION
        }
        projection = QuantisedMatrix.of(layers[_PROJECTION])
        return cls(inventory, weights, projection, OutputLayers(inventory.sizes, rounded))

    @cached_property
    def encoder(self) -> Encoder:
        """It gives each boundary's projected row."""
        return Encoder(self.weights, self.projection, self.output_layers.arrays["projection.bias"])

    def state(self) -> State:
        arrays = self.output_layers.arrays
        halved = {name: arrays[name].astype(np.float16) for name in sorted(arrays)}
        return {
            **self.inventory.state(),
            "encoder": self.weights.state(),
            "heads": {**halved, _PROJECTION: self.projection._asdict()},
        }

    @classmethod
    def load(cls, reader: StateReader) -> "CascadeNetwork":
        inventory = Inventory.load(reader)
        weights = EncoderWeights.load(reader.part("encoder"))

        layers = reader.part("heads")
        shapes = inventory.sizes.shapes(weights.width)
        n_rows, width = shapes.pop(_PROJECTION)
        arrays = {
            name: read_floats(layers, name, shape, LARGEST_WEIGHT) for name, shape in shapes.items()
        }
        projection = QuantisedMatrix.load(layers.part(_PROJECTION), (n_rows, width))
        return cls(inventory, weights, projection, OutputLayers(inventory.sizes, arrays))
