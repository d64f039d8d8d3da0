"""The four tagging representations of untyped chunks, as arrays, to and from brackets."""

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.trees.schemes import Scheme

# They start at 2 to stay apart from the padding code when a second pass reads them.
OUTSIDE = 2
INSIDE = 3
BOUNDARY = 4
"""O, I, and the B of IOB or the E of IOE."""


def to_tags(opens: Array, closes: Array, starts: Array, scheme: Scheme) -> Array:
    """Each word's tag, from whether a chunk opens and whether one closes there."""
    # A word is inside if more chunks have opened up to it than have closed before it.
    inside = np.cumsum(opens) > np.cumsum(closes) - closes
    boundary = opens if scheme.startswith("iob") else closes
    if scheme == "iob1":
        boundary = boundary & _previous(closes, starts, False)
    elif scheme == "ioe1":
        boundary = boundary & _next(opens, starts, False)
    return np.where(boundary, BOUNDARY, np.where(inside, INSIDE, OUTSIDE)).astype(np.int32)


def to_brackets(tags: Array, starts: Array, scheme: Scheme) -> tuple[Array, Array]:
    """Whether a chunk opens, and whether one closes, at each word. Any tags are readable."""
    inside = tags != OUTSIDE
    before = _previous(tags, starts, OUTSIDE)
    after = _next(tags, starts, OUTSIDE)
    if scheme.startswith("iob"):
        opens = (tags == BOUNDARY) | (before == OUTSIDE)
        closes = after != INSIDE
    else:
        opens = before != INSIDE
        closes = (tags == BOUNDARY) | (after == OUTSIDE)
    return inside & opens, inside & closes


def majority(streams: list[Array]) -> Array:
    """The brackets that more than half of the systems predict."""
    return 2 * np.sum(streams, axis=0) > len(streams)


def _previous(values: Array, starts: Array, beyond: int) -> Array:
    shifted = np.roll(values, 1)
    shifted[starts[:-1]] = beyond
    return shifted


def _next(values: Array, starts: Array, beyond: int) -> Array:
    shifted = np.roll(values, -1)
    shifted[starts[1:] - 1] = beyond
    return shifted
