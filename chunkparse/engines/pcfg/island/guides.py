"""The guides, compiled: which work on an edge goes into which heap, and with what score."""

import math

import numpy as np

from chunkparse.engines.pcfg.grammar import LEXICAL
from chunkparse.engines.pcfg.island.chart_arrays import (
    ACTIONS,
    BEGINS_AFTER,
    BEGINS_WITH,
    BOTH,
    COMBINE,
    CORNER,
    ENDS_BEFORE,
    ENDS_WITH,
    EXTENSION,
    INSIDE,
    LEFT,
    LOCAL,
    LOG_COUNT,
    NONE,
    PREDICT,
    PREDICTION,
    RESERVE,
    RIGHT,
    TOP_DOWN,
    ChartArrays,
)
from chunkparse.engines.pcfg.island.edges import edge_position, has_island, needed_slot, wide
from chunkparse.engines.pcfg.island.heaps import push
from chunkparse.kernels.compiled import kernel_step

_LOCAL_BEYOND = 2
"""Over this distance from the next island, predictions are scored by the local model."""
_RESERVE_PENALTY = 5.0
"""The inside guide compares all heaps, and takes this many nats off the reserve's entries."""


@kernel_step
def schedule(chart: ChartArrays, number: int) -> None:
    """Enter in the heaps what is still to be done with an edge."""
    edge, run = chart.edges[number], chart.run[0]
    guide, code = run.guide, number * ACTIONS
    if guide < INSIDE:  # word by word from the left, and the oldest first
        action = COMBINE if guide == TOP_DOWN and edge.left == NONE else RIGHT
        push(chart, EXTENSION, -float(edge.end), code + action)
        return
    # The parts of a base NP stay in reserve, for when the chunker is wrong.
    chunk = chart.positions[edge.start].chunked
    part = chunk and edge.end <= chunk and (edge.left != NONE or edge.rule == LEXICAL)
    heap = RESERVE if part else EXTENSION
    if edge.left != NONE:
        # One side is enough, as the edge that results takes the other: so no work is doubled.
        rule = chart.slots[edge.left]
        side = RIGHT if edge.right < rule.end else LEFT
        if side == RIGHT and edge.left > rule.first:
            side = wide(_local(chart, number, LEFT) > _local(chart, number, side))
        _offer(chart, heap, number, side)
        word = edge_position(edge, side) - side
        if not has_island(chart.positions, word, word + 1):
            _offer(chart, RESERVE if part else PREDICTION, number, PREDICT + side)
        return
    extended = False
    if has_island(chart.positions, edge.start, edge.end):
        gap_before = chart.positions[edge.start].islands < edge.start
        gap_after = (
            chart.positions[run.length].islands - chart.positions[edge.end].islands
            < run.length - edge.end
        )
        for action in range(BOTH + 1):
            # Without a gap on its side, a rule's outermost child is an island and starts the rule.
            needless = (action == BOTH and not (gap_before and gap_after)) or (
                action == LEFT and guide == INSIDE and not gap_before
            )
            if chart.symbols[action, edge.right] > -np.inf and not needless:
                spare = action == BOTH and guide != INSIDE
                _offer(chart, RESERVE if spare else heap, number, action)
                extended |= not spare
    if not extended:
        _offer(chart, heap, number, COMBINE)


@kernel_step
def _offer(chart: ChartArrays, heap: int, number: int, action: int) -> None:
    """Score one entry. One that the neighbouring model gives zero waits for the back-off."""
    edge, guide = chart.edges[number], chart.run[0].guide
    if edge.done >> action & 1:
        return
    if guide == INSIDE:
        score = _merit(chart, number) - _RESERVE_PENALTY * (heap == RESERVE)
    elif action == COMBINE:
        score = np.inf  # what a prediction finds goes straight up to the edges that asked for it
    elif guide == LOCAL or action == BOTH:
        score = _local(chart, number, action % PREDICT)
    elif action >= PREDICT:
        score = _neighbouring_prediction(chart, number, action)
    else:
        score = _neighbouring(chart, number, action)
    if score > -np.inf:
        push(chart, heap, score, number * ACTIONS + action)


@kernel_step
def _local(chart: ChartArrays, number: int, side: int) -> float:
    """The local model: the rules that an inactive edge can start, or an active edge's corner."""
    edge = chart.edges[number]
    if edge.left == NONE:
        return chart.symbols[side, edge.right]
    return chart.scores[
        CORNER + side, edge_position(edge, side), chart.slots[needed_slot(edge, side)].symbol
    ]


@kernel_step
def _neighbouring_prediction(chart: ChartArrays, number: int, action: int) -> float:
    """The island models paper's limits on predictions: the local model as a filter, and Tp."""
    run, side = chart.run[0], action - PREDICT
    if run.local_filter and _local(chart, number, side) == -np.inf:
        return -np.inf
    score = _neighbouring(chart, number, action)
    position = chart.positions[edge_position(chart.edges[number], side)]
    if position.left_gap + position.right_gap > run.limit and math.exp(score) < run.gap_threshold:
        return -np.inf
    return score


@kernel_step
def _neighbouring(chart: ChartArrays, number: int, action: int) -> float:
    """The neighbouring model: the probability of the next island, at the distance where it is."""
    edge, run, side = chart.edges[number], chart.run[0], action % PREDICT
    position = chart.positions[edge_position(edge, side)]
    if action >= PREDICT and (position.left_gap if side else position.right_gap) > _LOCAL_BEYOND:
        return _local(chart, number, side)
    row = edge.right if edge.left == NONE else chart.scores.shape[2] + needed_slot(edge, side)
    key = (row * 2 + side) * run.stride + (
        position.left_neighbour if side else position.right_neighbour
    )
    low, high = 0, len(chart.distance_keys)
    while low < high:
        middle = (low + high) // 2
        if chart.distance_keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    known = low < len(chart.distance_keys) and chart.distance_keys[low] == key
    probability = chart.distance_probabilities[low] if known else 0.0
    threshold = run.lexical_threshold if edge.rule == LEXICAL else run.extension_threshold
    if probability < (run.prediction_threshold if action >= PREDICT else threshold):
        return _local(chart, number, side)
    return math.log(probability) if known else -np.inf


@kernel_step
def _merit(chart: ChartArrays, number: int) -> float:
    """The inside guide: the edge's inside probability, times an estimate of its outside."""
    edge, scores = chart.edges[number], chart.scores
    if edge.left == NONE:
        before = scores[BEGINS_AFTER, edge.start, edge.right]
        return before + edge.inside + scores[ENDS_BEFORE, edge.end, edge.right]
    rule = chart.slots[edge.left]
    before = scores[BEGINS_AFTER, edge.start, rule.lhs]
    after = scores[ENDS_BEFORE, edge.end, rule.lhs]
    if edge.left > rule.first:
        before = scores[ENDS_WITH, edge.start, chart.slots[edge.left - 1].symbol]
        before += chart.symbols[LOG_COUNT, rule.lhs]
    if edge.right < rule.end:
        after = scores[BEGINS_WITH, edge.end, chart.slots[edge.right].symbol]
    return before + edge.inside + after
