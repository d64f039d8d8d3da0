"""Tjong Kim Sang's bracket combination: from an open and a close stream to phrases."""

import numpy as np

from chunkparse.engines.cascade.item_batch import NO_BRACKET, Brackets
from chunkparse.engines.cascade.paper.settings import Pairing
from chunkparse.kernels.compiled import Array


def pair_brackets(opens: Array, closes: Array, starts: Array, pairing: Pairing) -> Brackets:
    """Keep an open bracket only if the very next bracket closes it, in the same sentence."""
    written = np.column_stack([opens, closes]).ravel()  # even ones open, odd ones close
    indices = np.flatnonzero(written != NO_BRACKET)

    # Look at each bracket together with the next.
    left = indices[:-1]
    right = indices[1:]
    sentences = np.searchsorted(starts, indices // 2, side="right")
    paired = (left % 2 == 0) & (right % 2 == 1) & (sentences[:-1] == sentences[1:])
    if pairing == "same-type":
        paired &= written[left] == written[right]
    typed = right if pairing == "close-type" else left
    return Brackets(left[paired] // 2, right[paired] // 2, written[typed[paired]])
