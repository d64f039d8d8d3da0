"""Feature weights: how much a feature tells about the class."""

import math
from typing import Literal, TypeAlias

import numpy as np

from chunkparse.kernels.compiled import Array

Weighting: TypeAlias = Literal["gain-ratio", "information-gain", "none"]

_NOISE = 1e-12  # a gain below this is a rounding error


def feature_weights(features: Array, classes: Array, weighting: Weighting) -> Array:
    """One weight for each column of `features`, as TiMBL defines it.

    >>> feature_weights(np.array([[0, 5], [1, 5]]), np.array([0, 1]), "gain-ratio").tolist()
    [1.0, 0.0]
    """
    weights = np.ones(features.shape[1])
    if weighting == "none":
        return weights
    class_entropy = entropy(classes)
    n_classes = int(classes.max()) + 1
    for feature in range(features.shape[1]):
        values = features[:, feature].astype(np.int64)
        split_info = entropy(values)
        joint_entropy = entropy(values * n_classes + classes)
        gain = class_entropy + split_info - joint_entropy
        if gain < _NOISE:
            weights[feature] = 0.0
        else:
            weights[feature] = gain / split_info if weighting == "gain-ratio" else gain
    return weights


def entropy(values: Array) -> float:
    """Return the values' entropy in bits. No order or coding of them changes its last digit."""
    total = len(values)
    dense = values.max() < 8 * total
    counts = np.bincount(values) if dense else np.unique(values, return_counts=True)[1]
    # The terms depend only on how many values have each count, and `fsum` adds them exactly.
    sizes, repeats = np.unique(counts[counts > 0], return_counts=True)
    pairs = zip(sizes.tolist(), repeats.tolist(), strict=True)
    return math.fsum(repeat * size / total * math.log2(total / size) for size, repeat in pairs)
