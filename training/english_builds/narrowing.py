"""Makes a tuned encoder faster, by dropping the least useful units of its feed-forward layers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from chunkparse import Tree
from chunkparse.encoder.runtime import product_inputs
from chunkparse.encoder.weights import EncoderWeights
from chunkparse.kernels.compiled import Array

_RIDGE = 1e-3  # of the mean variance, so that a unit which is quiet in the sample stays harmless
_DROPPED_AT_ONCE = 16


def narrowed(encoder: EncoderWeights, units: int, sample: Sequence[Tree]) -> EncoderWeights:
    """Return the encoder in floating point, with so many units in each feed-forward layer.

    The units that stay stand in for the others, by least squares on the sample's words.
    """
    floats = encoder.floats()
    seen: dict[str, list[Array]] = {f"{layer}.ffn_out": [] for layer in range(encoder.layers)}
    for window in product_inputs(encoder, sample):
        for product, rows in seen.items():
            rows.append(window[product])
    for product, rows in seen.items():
        activations = np.concatenate(rows)
        matrix = floats[f"{product}.matrix"]
        mean = activations.mean(axis=0)
        covariance = np.cov(activations, rowvar=False)
        covariance += _RIDGE * covariance.diagonal().mean() * np.eye(len(mean))
        kept, fitted = kept_units(matrix, covariance, units)
        floats[f"{product}.matrix"] = fitted
        floats[f"{product}.bias"] = floats[f"{product}.bias"] + matrix @ mean - fitted @ mean[kept]
        for part in ("matrix", "bias"):
            name = f"{product.replace('ffn_out', 'ffn_in')}.{part}"
            floats[name] = floats[name][kept]
    return replace(encoder, arrays=floats, matrices={}, input_scales={})


def kept_units(matrix: Array, covariance: Array, units: int) -> tuple[Array, Array]:
    """Drop the inputs of a product whose loss the others make up for best, a few at a time.

    Returns the inputs that stay, int64 of shape (units,), and their matrix, float32 of shape
    (n_outputs, units).

    Parameters:
        matrix: Of shape (n_outputs, n_inputs).
        covariance: The inputs', of shape (n_inputs, n_inputs).
        units: How many inputs stay.
    """
    kept = np.arange(len(covariance))
    with_outputs = matrix @ covariance
    while True:
        inverse = np.linalg.inv(covariance[np.ix_(kept, kept)])
        fitted = with_outputs[:, kept] @ inverse
        if len(kept) <= units:
            return kept, fitted.astype(np.float32)
        added_error = (fitted**2).sum(axis=0) / inverse.diagonal()
        kept = np.delete(kept, np.argsort(added_error)[: min(_DROPPED_AT_ONCE, len(kept) - units)])
