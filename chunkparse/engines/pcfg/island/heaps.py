"""The chart's heaps, compiled, and the record of what is taken from them."""

import numpy as np

from chunkparse.engines.pcfg.island.chart_arrays import ChartArrays
from chunkparse.engines.pcfg.island.edges import wide
from chunkparse.kernels.compiled import Array, kernel_step


@kernel_step
def note(chart: ChartArrays, heap: int, score: float, code: int) -> None:
    """Count a step of the search, and keep it in the trace if that has room."""
    run = chart.run[0]
    if run.steps < len(chart.trace):
        step = chart.trace[run.steps]
        step.heap, step.score, step.code = heap, score, code
    run.steps += 1


@kernel_step
def push(chart: ChartArrays, heap: int, score: float, code: int) -> None:
    """Add an entry to one of the heaps, or mark the run as full."""
    entries, at = chart.heaps, chart.sizes[heap]
    if at == entries.shape[1]:
        chart.run[0].full = 1
        return
    chart.sizes[heap] += 1
    while at and _precedes(score, code, entries[heap, (at - 1) // 2]):
        entries[heap, at] = entries[heap, (at - 1) // 2]
        at = (at - 1) // 2
    entries[heap, at].score, entries[heap, at].code = score, code


@kernel_step
def pop(entries: Array, sizes: Array, heap: int) -> tuple[float, int]:
    """Take the best entry's score and code from a heap. The arrays are those of `ChartArrays`."""
    top = entries[heap, 0].score, wide(entries[heap, 0].code)
    sizes[heap] -= 1
    size, at = sizes[heap], 0
    score, code = entries[heap, size].score, wide(entries[heap, size].code)
    while 2 * at + 1 < size:
        below = 2 * at + 1
        other = entries[heap, below + 1]
        if below + 1 < size and _precedes(other.score, wide(other.code), entries[heap, below]):
            below += 1
        if _precedes(score, code, entries[heap, below]):
            break
        entries[heap, at] = entries[heap, below]
        at = below
    entries[heap, at].score, entries[heap, at].code = score, code
    return top


@kernel_step
def _precedes(score: float, code: int, other: np.record) -> bool:
    """The higher score, and of equal ones the older edge."""
    return score > other.score or (score == other.score and (code < other.code))
