"""The bidirectional chart, compiled: extension and prediction. See `chart_arrays.py`."""

import numpy as np

from chunkparse.engines.pcfg.grammar import LEXICAL, START
from chunkparse.engines.pcfg.island.chart_arrays import (
    ACTIONS,
    BACK_OFF,
    BEGINS_AFTER,
    BEGINS_WITH,
    BY_LHS,
    COMBINE,
    CORNER,
    ENDS_BEFORE,
    ENDS_WITH,
    FOUND,
    INSIDE,
    LEFT,
    LOCAL,
    NEIGHBOURING,
    NONE,
    PREDICT,
    PREDICTED,
    PREDICTION,
    RESERVE,
    RIGHT,
    TOP_DOWN,
    WAITING,
    WORD,
    ChartArrays,
)
from chunkparse.engines.pcfg.island.edges import (
    edge_position,
    has_island,
    needed_slot,
    next_edge,
    wide,
)
from chunkparse.engines.pcfg.island.guides import schedule
from chunkparse.engines.pcfg.island.heaps import note, pop, push
from chunkparse.kernels.compiled import Array, kernel, kernel_step


@kernel
def search(chart: ChartArrays, phrases: Array) -> None:
    """Work until the first parse, until the heaps are empty, or until the chart is full.

    `phrases` are islands of several words: the first slot of a rule, and the first word.
    """
    run = chart.run[0]
    _seed(chart, phrases)
    while run.goal == NONE and not run.full:
        heap = _next_heap(chart)
        if run.guide == NEIGHBOURING and (
            heap in (NONE, RESERVE)
            or run.grown >= run.back_off_words
            or (heap == PREDICTION and run.cycles >= run.back_off_cycles)
        ):
            _back_off(chart)
            continue
        if heap == NONE:
            break
        score, code = pop(chart.heaps, chart.sizes, heap)
        number, action = code // ACTIONS, code % ACTIONS
        edge = chart.edges[number]
        if edge.done >> action & 1:
            continue
        if heap == PREDICTION and run.guide != INSIDE:
            word = edge.end if action == PREDICT + RIGHT else edge.start - 1
            if chart.positions[word].covered:  # no longer next to a gap
                push(chart, RESERVE, score, code)
                continue
        note(chart, heap, score, code)
        if edge.left == NONE:
            _extend_inactive(chart, number, action)
        elif action < PREDICT:
            _extend_active(chart, number, action)
        else:
            side = action - PREDICT
            run.cycles += 1
            wanted = wide(chart.slots[needed_slot(edge, side)].symbol)
            _predict(chart, wanted, edge_position(edge, side), side)
        edge.done |= 1 << action


@kernel_step
def _seed(chart: ChartArrays, phrases: Array) -> None:
    """Put the islands in the chart; top-down, predict the start symbol instead."""
    run = chart.run[0]
    if run.guide == TOP_DOWN:
        _predict(chart, START, 0, RIGHT)
    for word in range(len(chart.positions) - 1):
        if has_island(chart.positions, word, word + 1):
            for symbol in range(chart.scores.shape[2]):
                if chart.scores[WORD, word, symbol] > -np.inf:
                    _scan(chart, word, symbol)
    for row in range(len(phrases)):
        first, start = phrases[row, 0], phrases[row, 1]
        number = NONE
        for slot in range(first, chart.slots[first].end):
            child = _scan(chart, start + slot - first, wide(chart.slots[slot].symbol))
            if child == NONE:
                break
            number = _combine(chart, number, child, slot)
            if number == NONE:
                break


@kernel_step
def _next_heap(chart: ChartArrays) -> int:
    """The island papers predict only when nothing extends. The inside guide takes the best."""
    chosen = NONE
    for heap in range(len(chart.sizes)):
        if chart.sizes[heap] and (
            chosen == NONE
            or (
                chart.run[0].guide == INSIDE
                and chart.heaps[heap, 0].score > chart.heaps[chosen, 0].score
            )
        ):
            chosen = heap
    return chosen


@kernel_step
def _back_off(chart: ChartArrays) -> None:
    """Go on with the local model: score all undone work anew, and lift the limit on predictions."""
    chart.run[0].guide = LOCAL
    note(chart, BACK_OFF, 0.0, 0)
    for heap in range(len(chart.sizes)):
        chart.sizes[heap] = 0
    for number in range(wide(chart.run[0].edges)):
        chart.edges[number].done &= (1 << PREDICT) - 1
        schedule(chart, number)


# The three operations: extension of an inactive edge, of an active one, and prediction.


@kernel_step
def _extend_inactive(chart: ChartArrays, number: int, action: int) -> None:
    """Combine a finished phrase with the edges that wait for it, and start rules from it."""
    edge, run = chart.edges[number], chart.run[0]
    symbol = edge.right
    if symbol == START and edge.end - edge.start == run.length:
        run.goal = number
        return
    if not edge.done >> COMBINE & 1:
        edge.done |= 1 << COMBINE
        edge.next_right = chart.lists[FOUND + RIGHT, edge.start, symbol]
        edge.next_left = chart.lists[FOUND + LEFT, edge.end, symbol]
        chart.lists[FOUND + RIGHT, edge.start, symbol] = number
        chart.lists[FOUND + LEFT, edge.end, symbol] = number
        for side in range(2):
            position = edge_position(edge, 1 - side)
            other = wide(chart.lists[WAITING + side, position, symbol])
            while other != NONE:
                _combine(chart, other, number, needed_slot(chart.edges[other], side))
                other = next_edge(chart.edges[other], side)
            if not has_island(chart.positions, position - side, position - side + 1):
                for at in range(chart.offsets[side, symbol], chart.offsets[side, symbol + 1]):
                    slot = chart.slot_index[at]
                    if chart.lists[PREDICTED + side, position, chart.slots[slot].lhs] != NONE:
                        _combine(chart, NONE, number, slot)
    if action != COMBINE:
        for at in range(chart.offsets[action, symbol], chart.offsets[action, symbol + 1]):
            _combine(chart, NONE, number, chart.slot_index[at])


@kernel_step
def _extend_active(chart: ChartArrays, number: int, side: int) -> None:
    """Combine the edge with what is there, and leave it waiting for what comes later."""
    edge = chart.edges[number]
    slot, position = needed_slot(edge, side), edge_position(edge, side)
    symbol = wide(chart.slots[slot].symbol)
    edge.next_right = edge.next_left = chart.lists[WAITING + side, position, symbol]
    chart.lists[WAITING + side, position, symbol] = number
    _combine_with_found(chart, number, slot, position, side)
    if chart.run[0].guide == TOP_DOWN and position < chart.run[0].length:
        _predict(chart, symbol, position, side)


@kernel_step
def _predict(chart: ChartArrays, wanted: int, position: int, side: int) -> None:
    """Go down from a symbol to the word next to `position`, and allow each rule on the way."""
    run = chart.run[0]
    word = position - side
    least = run.recursion_threshold if run.guide == NEIGHBOURING else -np.inf
    blind = run.guide == TOP_DOWN and not run.looks_ahead
    # The mark is the guide, so that what the threshold cut short is done again after the back-off.
    marks = chart.lists[PREDICTED + side, position]
    if marks[wanted] == run.guide:
        return
    marks[wanted], chart.stack[0], size = run.guide, wanted, 1
    while size:
        size -= 1
        symbol = chart.stack[size]
        if chart.scores[WORD, word, symbol] > -np.inf:
            _scan(chart, word, symbol)
        for at in range(chart.offsets[BY_LHS, symbol], chart.offsets[BY_LHS, symbol + 1]):
            slot = (
                chart.slot_index[at] if side == RIGHT else chart.slots[chart.slot_index[at]].end - 1
            )
            corner = chart.slots[slot].symbol
            _combine_with_found(chart, NONE, slot, position, side)
            likely = blind or chart.scores[CORNER + side, position, corner] > least
            if likely and marks[corner] != run.guide:
                marks[corner], chart.stack[size] = run.guide, corner
                size += 1


# Building edges.


@kernel_step
def _scan(chart: ChartArrays, word: int, symbol: int) -> int:
    """The inactive edge of a word in one of its categories."""
    chart.positions[word].covered = 1
    inside = chart.scores[WORD, word, symbol]
    return _build(chart, NONE, symbol, word, word + 1, LEXICAL, NONE, NONE, inside)


@kernel_step
def _combine_with_found(
    chart: ChartArrays, number: int, slot: int, position: int, side: int
) -> None:
    """Fill an active edge's slot with each finished phrase that stands next to it at `position`."""
    child = wide(chart.lists[FOUND + side, position, chart.slots[slot].symbol])
    while child != NONE:
        _combine(chart, number, child, slot)
        child = next_edge(chart.edges[child], side)


@kernel_step
def _combine(chart: ChartArrays, previous: int, child: int, slot: int) -> int:
    """The combination rule: `child` fills a slot of an active edge, or the first of a new one."""
    run, filler, rule = chart.run[0], chart.edges[child], chart.slots[slot]
    left, right, start, end = slot, slot + 1, wide(filler.start), wide(filler.end)
    inside = filler.inside + rule.weight
    if previous != NONE:
        edge = chart.edges[previous]
        left, right = min(left, edge.left), max(right, edge.right)
        start, end = min(start, edge.start), max(end, edge.end)
        inside = filler.inside + edge.inside
    if run.looks_ahead:
        # The look-ahead: with the words on either side, the edge may have no chance to go on.
        if right < rule.end:
            if chart.scores[BEGINS_WITH, end, chart.slots[right].symbol] == -np.inf:
                return NONE
        elif chart.scores[ENDS_BEFORE, end, rule.lhs] == -np.inf:
            return NONE
        if left > rule.first:
            if chart.scores[ENDS_WITH, start, chart.slots[left - 1].symbol] == -np.inf:
                return NONE
        elif chart.scores[BEGINS_AFTER, start, rule.lhs] == -np.inf:
            return NONE
    if left == rule.first and right == rule.end:
        if rule.lhs == START and run.hidden_start and end - start < run.length:
            return NONE
        left, right = NONE, rule.lhs
    return _build(chart, left, right, start, end, wide(rule.rule), previous, child, inside)


@kernel_step
def _build(
    chart: ChartArrays,
    left: int,
    right: int,
    start: int,
    end: int,
    rule: int,
    previous: int,
    child: int,
    inside: float,
) -> int:
    """Add an edge unless it is there. The inside guide keeps its more probable derivation."""
    run = chart.run[0]
    mixed = (((left * 1_000_003 + right) * 1009 + start) * 1009 + end) * 0x2545F4914F6CDD1D
    bucket = (mixed >> 32) & (len(chart.buckets) - 1)
    number = wide(chart.buckets[bucket])
    while number != NONE:
        edge = chart.edges[number]
        if edge.right == right and edge.left == left and edge.start == start and edge.end == end:
            if run.guide != INSIDE or inside <= edge.inside + 1e-9:
                return number
            break
        number = wide(edge.clash)
    if number == NONE:
        if run.edges == len(chart.edges):
            run.full = 1
            return NONE
        number = wide(run.edges)
        run.edges += 1
        run.active += left != NONE
        edge = chart.edges[number]
        edge.left, edge.right, edge.start, edge.end, edge.done = left, right, start, end, 0
        edge.clash, chart.buckets[bucket] = chart.buckets[bucket], number
        if run.guide == NEIGHBOURING and end - start > 1:
            for word in range(start, end):
                run.grown += 1 - chart.positions[word].grown
                chart.positions[word].grown = 1
        if run.guide != INSIDE and left == NONE and right == START and end - start == run.length:
            run.goal = number
    edge = chart.edges[number]
    edge.rule, edge.previous, edge.child, edge.inside = rule, previous, child, inside
    schedule(chart, number)
    return number
