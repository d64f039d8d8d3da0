"""An encoder as its difference from a pretrained one: low-rank adapters, and its small arrays."""

from collections.abc import Mapping

import numpy as np

from chunkparse.encoder.splitters import SPACELESS
from chunkparse.encoder.weights import (
    WHOLE_BYTE,
    EncoderWeights,
    QuantisedMatrix,
    read_floats,
    read_input_scales,
)
from chunkparse.kernels.compiled import Array
from chunkparse.support.state import State, StateReader


def difference_state(
    tuned: Mapping[str, Array], input_scales: Mapping[str, Array], adapter_steps: int = WHOLE_BYTE
) -> State:
    """Return what `Tuner.arrays` gave for the encoder, in the form that `merged` reads.

    An adapter's numbers are rounded to so many steps on each side of zero. Fewer steps pack into a
    smaller file. They cost little, as the merged matrix is rounded too and is much the larger.
    """
    state: State = {f"{name}.input_scales": scales for name, scales in sorted(input_scales.items())}
    for name, array in sorted(tuned.items()):
        # Both halves of an adapter are kept with the rank as their columns.
        rows = array.T if name.endswith(".down") else array
        steps = adapter_steps if name.endswith((".up", ".down")) else WHOLE_BYTE
        state[name] = QuantisedMatrix.of(rows, steps)._asdict() if rows.ndim == 2 else rows
    return state


def merged(base: EncoderWeights, difference: StateReader) -> EncoderWeights:
    """Add a difference to the pretrained encoder, and return the result in 8 bits.

    Every machine gets the same bytes: an adapter's product is one of whole numbers, which is exact
    in whatever order a library adds them up.
    """
    if difference.has(SPACELESS):
        base = base.spaceless()
    changed = {}
    for name, array in base.arrays.items():
        product = name.removesuffix(".matrix")
        if difference.has(f"{product}.up"):
            # The matrix was frozen, and its adapter holds the change.
            up = QuantisedMatrix.load(difference.part(f"{product}.up"), (len(array), None))
            shape = (array.shape[1], up.int8_values.shape[1])
            down = QuantisedMatrix.load(difference.part(f"{product}.down"), shape)
            whole = up.int8_values.astype(np.float64) @ down.int8_values.T.astype(np.float64)
            changed[name] = array + (whole * up.scales[:, None] * down.scales).astype(np.float32)
        elif difference.has(name) and array.ndim == 2:
            # A matrix that the pretrained encoder lacks, such as the boundary layer's, is whole.
            rows, columns = array.shape
            changed[name] = QuantisedMatrix.load(difference.part(name), (rows, columns)).floats()
        elif difference.has(name):
            changed[name] = read_floats(difference, name, array.shape)
    shapes = {name: array.shape for name, array in base.arrays.items()}
    return base.with_changes(changed).quantised(read_input_scales(difference, shapes))
