"""The long step of a build: tuning adapters on xlm-roberta-base. Its result is kept in a file."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chunkparse import Tree
from chunkparse.engines.cascade.neural.training import tune
from chunkparse.kernels.compiled import Array
from chunkparse.models.large import XLM_ROBERTA_BASE, checked_download
from chunkparse.models.pretrained import EncoderLocation
from chunkparse.models.recipes import Recipe
from chunkparse.support.errors import InputError
from chunkparse.support.files import atomic_write
from chunkparse.support.threads import TrainingContext


class TunedArrays(NamedTuple):
    """The encoder's tuned arrays, with its adapters, and the output layers, in floating point."""

    encoder: dict[str, Array]
    output_layers: dict[str, Array]


def tuned_arrays(
    trees: Sequence[Tree], recipe: Recipe, kept: Path, context: TrainingContext
) -> TunedArrays:
    """Return what tuning gives. If the file `kept` has that already, it is only read."""
    digest = hashlib.sha256("\n".join(map(str, trees)).encode()).hexdigest()
    if not kept.exists():
        pinned = EncoderLocation(XLM_ROBERTA_BASE.name, checked_download(XLM_ROBERTA_BASE))
        tuned = tune(trees, replace(recipe.config, pretrained=pinned), context)
        arrays = {f"encoder/{name}": array for name, array in tuned.encoder.items()}
        arrays |= {f"output/{name}": array for name, array in tuned.output_layers.items()}
        with atomic_write(kept) as stream:
            np.savez(stream, trees=np.array(digest), **arrays)
    with np.load(kept) as saved:
        if str(saved["trees"]) != digest:
            raise InputError("this was tuned on other trees. Delete it to tune again.", kept)

        def under(prefix: str) -> dict[str, Array]:
            names = [name for name in saved.files if name.startswith(prefix)]
            return {name.removeprefix(prefix): saved[name] for name in names}

        return TunedArrays(under("encoder/"), under("output/"))
