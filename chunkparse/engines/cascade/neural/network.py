"""The encoder and heads of a neural cascade, as they are saved."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chunkparse.encoder.runtime import Encoder
from chunkparse.encoder.weights import EncoderWeights, QuantisedMatrix, read_floats
from chunkparse.engines.cascade.decoding.constraints import constraints_state, load_constraints
from chunkparse.engines.cascade.labels import load_labels
from chunkparse.engines.cascade.neural.heads import LARGEST_WEIGHT, Heads
from chunkparse.engines.cascade.neural.inventory import Inventory
from chunkparse.kernels.compiled import Array
from chunkparse.support.state import State, StateReader
from chunkparse.support.vocabulary import RESERVED

_PROJECTION = "projection.matrix"


@dataclass(frozen=True)
class CascadeNetwork:
    inventory: Inventory
    weights: EncoderWeights
    projection: QuantisedMatrix
    heads: Heads

    @classmethod
    def of(
        cls, inventory: Inventory, weights: EncoderWeights, heads: Mapping[str, Array]
    ) -> "CascadeNetwork":
        """From heads in floating point, rounded now as they will be in the file."""
        rounded = {
            name: array.astype(np.float16).astype(np.float32)
            for name, array in heads.items()
            if name != _PROJECTION
        }
        projection = QuantisedMatrix.of(heads[_PROJECTION])
        return cls(inventory, weights, projection, Heads(inventory.sizes, rounded))

    @cached_property
    def encoder(self) -> Encoder:
        """It gives each boundary's projected row."""
        return Encoder(self.weights, self.projection, self.heads.arrays["projection.bias"])

    def state(self) -> State:
        heads = {name: a.astype(np.float16) for name, a in sorted(self.heads.arrays.items())}
        return {
            "labels": self.inventory.labels.strings,
            "tags": self.inventory.tags,
            "stages": list(map(constraints_state, self.inventory.constraints)),
            "encoder": self.weights.state(),
            "heads": {**heads, _PROJECTION: self.projection._asdict()},
        }

    @classmethod
    def load(cls, reader: StateReader) -> "CascadeNetwork":
        labels = load_labels(reader)
        tags = reader.array("tags", np.int32, (None,), least=RESERVED, below=len(labels))
        reader.require(len(tags), "tags is empty")
        inventory = Inventory(labels, tags, load_constraints(reader, labels))
        weights, heads = EncoderWeights.load(reader.part("encoder")), reader.part("heads")
        shapes = inventory.sizes.shapes(weights.width)
        rows, width = shapes.pop(_PROJECTION)
        arrays = {name: read_floats(heads, name, s, LARGEST_WEIGHT) for name, s in shapes.items()}
        projection = QuantisedMatrix.load(heads.part(_PROJECTION), (rows, width))
        return cls(inventory, weights, projection, Heads(inventory.sizes, arrays))
