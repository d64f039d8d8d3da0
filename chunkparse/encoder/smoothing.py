"""Keeps an encoder accurate in 8 bits, by moving its inputs' outliers into its weights.

All the inputs of a product are rounded with one scale. In RoBERTa a few are 20 times as large as
the rest, which then keep only three or four bits. So each input is scaled down, and its column of
the matrix up, until the two share the loss. That is SmoothQuant (Xiao et al. 2023).
"""

from collections.abc import Sequence

import numpy as np

from chunkparse.encoder.runtime import product_inputs
from chunkparse.encoder.weights import EncoderWeights
from chunkparse.kernels.compiled import Array
from chunkparse.trees.tree import Tree

_SAMPLE = 100  # sentences that the inputs' sizes are measured in
_INTO_WEIGHTS = 0.65  # the share of the unevenness that the weights take on
_LEAST_OUTLIER = 6  # times the median; evener inputs are not worth the time of a multiplication


def input_scales(floats: EncoderWeights, trees: Sequence[Tree]) -> dict[str, Array]:
    """Choose `input_scales` for an encoder in floating point that will read such trees' words."""
    peaks: dict[str, Array] = {}
    for window in product_inputs(floats.quantised(), trees[:: len(trees) // _SAMPLE + 1]):
        for product, inputs in window.items():
            peaks[product] = np.maximum(peaks.get(product, 1e-4), np.abs(inputs).max(axis=0))
    scales = {}
    for product, peak in peaks.items():
        median = np.median(peak)
        if peak.max() >= _LEAST_OUTLIER * median:
            columns = np.abs(floats.arrays[f"{product}.matrix"]).max(axis=0) + 1e-4
            # An input that is quiet in the sample may not be so in other text.
            peak = np.maximum(peak, median / 2)
            scale = columns ** (1 - _INTO_WEIGHTS) / peak**_INTO_WEIGHTS
            scales[product] = (scale / np.median(scale)).clip(1e-3, 1e3).astype(np.float32)
    return scales


def smoothly_quantised(floats: EncoderWeights, trees: Sequence[Tree]) -> EncoderWeights:
    """Return the encoder in 8 bits, with input scales that suit these trees' words."""
    return floats.quantised(input_scales(floats, trees))
