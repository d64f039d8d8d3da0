"""Sums of short rows of float32, in the vectors of `lanes`, for the learners' training."""

import numpy as np

from chunkparse.kernels.compiled import Array, kernel_step
from chunkparse.kernels.lanes import load_wide, spread_wide, store


@kernel_step
def add_rows(pool: Array, firsts: Array, count: int, at: int, sums: Array) -> None:
    """Set `sums[at + i]` to the sum of `pool[first + at + i]` over the first `count` of `firsts`.

    That is done for each i below `WIDE_LANES`. `pool` is indexed as if it were flat.
    """
    total = spread_wide(np.float32(0))
    for row in range(count):
        total = total + load_wide(pool, firsts[row] + at)
    store(sums, at, total)


@kernel_step
def add_scaled(target: Array, at: int, source: Array, start: int, scale: float) -> None:
    """Add `scale * source[start + i]` to `target[at + i]`, for each i below `WIDE_LANES`."""
    store(target, at, load_wide(target, at) + load_wide(source, start) * scale)
