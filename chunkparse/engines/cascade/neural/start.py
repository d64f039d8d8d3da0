"""Where tuning starts: from a pretrained BERT, or from a neural model and its heads."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from chunkparse.encoder.tuning.tuner import new_heads
from chunkparse.encoder.weights import EncoderWeights
from chunkparse.engines.cascade.boundary_features import LABEL_FEATURES
from chunkparse.engines.cascade.neural.inventory import Inventory
from chunkparse.engines.cascade.neural.network import CascadeNetwork
from chunkparse.engines.cascade.starting_encoder import read_encoder
from chunkparse.kernels.compiled import Array
from chunkparse.support.state import StateReader
from chunkparse.support.vocabulary import RESERVED


def starting_weights(
    source: Path | StateReader, inventory: Inventory, seed: int
) -> tuple[EncoderWeights, dict[str, Array]]:
    """A model's heads carry over for the tags and labels that it has by the same name."""
    if isinstance(source, Path) or not source.has("heads"):
        encoder = read_encoder(source, seed)
        return encoder, new_heads(inventory.sizes.shapes(encoder.width), seed)
    old = CascadeNetwork.load(source)
    heads = new_heads(inventory.sizes.shapes(old.weights.width), seed)
    arrays: Mapping[str, Array] = {
        **old.output_layers.arrays,
        "projection.matrix": old.projection.floats(),
    }
    theirs = _row_names(old.inventory)
    for name, ours in _row_names(inventory).items():
        if name in arrays:
            indices = {row: index for index, row in enumerate(theirs[name])}
            shared = [(index, indices[row]) for index, row in enumerate(ours) if row in indices]
            into, out_of = np.array(shared, np.int64).reshape(-1, 2).T
            heads[name][into] = arrays[name][out_of]
    return old.weights, heads


def _row_names(inventory: Inventory) -> dict[str, list[object]]:
    """For each array of the heads, what each of its rows stands for."""
    sizes = inventory.sizes
    names = [
        *range(RESERVED),
        *inventory.labels.strings,
    ]  # The reserved codes stand for themselves.
    symbols = [(feature, name) for feature in LABEL_FEATURES for name in names]
    rows: dict[str, list[object]] = {
        "projection": [
            *range(sizes.columns["tag_start"].start),
            *((side, names[code]) for side in ("start", "end") for code in inventory.tags),
        ],
        "spans.output": [names[code] for code in inventory.span_labels],
    }
    for stage, constraints in enumerate(inventory.constraints):
        joint = [(position, names[code]) for position in range(4) for code in constraints.labels]
        rows[f"{stage}.output"] = [*joint, "outside"]
        rows[f"{stage}.symbols"] = [*symbols, *range(sizes.symbols - len(symbols))]
    return {
        name: rows.get(name.removesuffix(".matrix").removesuffix(".bias"), [*range(shape[0])])
        for name, shape in sizes.shapes(1).items()
    }
