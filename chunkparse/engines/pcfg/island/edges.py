"""Small questions about the chart's edges and islands, for its kernel."""

from typing import Any

import numpy as np

from chunkparse.engines.pcfg.island.chart_arrays import RIGHT
from chunkparse.kernels.compiled import Array, kernel_step

# Records hold 32 bits. Passing on 64 alone means that each step is compiled once.
wide: Any = np.int64


@kernel_step
def edge_position(edge: np.record, side: int) -> int:
    """Return the position at which an `EDGE` ends on this side."""
    return wide(edge.end if side == RIGHT else edge.start)


@kernel_step
def needed_slot(edge: np.record, side: int) -> int:
    """Return the slot that an active `EDGE` must fill next on this side."""
    return wide(edge.right if side == RIGHT else edge.left - 1)


@kernel_step
def next_edge(edge: np.record, side: int) -> int:
    """Return the number of the edge after this one in its list for this side, or `NONE`."""
    return wide(edge.next_right if side == RIGHT else edge.next_left)


@kernel_step
def has_island(positions: Array, start: int, end: int) -> bool:
    """Beyond the sentence there is nothing to predict, as at an island."""
    return start < 0 or end >= len(positions) or positions[end].islands > positions[start].islands
