"""The most probable derivation, exactly: CKY in log space over a trie of right sides."""

from collections.abc import Sequence

import numpy as np

from chunkparse.engines.pcfg.fragments import best_cover
from chunkparse.engines.pcfg.grammar import LEXICAL, START, DerivationNode
from chunkparse.engines.pcfg.prefixes import PrefixTrie
from chunkparse.kernels.compiled import Array, kernel

MAX_ITEMS = 16_000_000
"""With 28 bytes each, this bounds the memory of one sentence."""

# The columns of an item. It was made from the item `_LEFT`, or none, and the symbol item `_RIGHT`.
_STATE, _RULE, _LEFT, _RIGHT, _SPAN = range(5)


def most_probable(
    trie: PrefixTrie, words: Array, can_start: Array, priors: Array
) -> tuple[list[DerivationNode], bool] | None:
    """The best parse and True, the best fragments and False, or None if the chart is too large.

    `words` holds log P(word | symbol), and `can_start` whether a symbol can start at a word.
    """
    length, symbols = words.shape
    spans = length * (length + 1) // 2
    if spans * symbols > 4 * MAX_ITEMS:
        return None
    room = min(spans * (len(trie.arc_offsets) - 1), MAX_ITEMS)
    items, scores = np.empty((room, 5), dtype=np.int32), np.empty(room)
    found = np.full((spans, symbols), -1, dtype=np.int32)
    count = _fill(trie, words, can_start, items, scores, found)
    if count < 0:
        return None
    if (goal := found[spans - length, START]) >= 0:
        return _derivation(items, [goal], symbols, length), True
    whole = np.flatnonzero(items[:count, _STATE] < symbols)
    starts, ends = np.divmod(items[whole, _SPAN], length + 1)
    chosen = best_cover(length, starts, ends, scores[whole] + priors[items[whole, _STATE]])
    return _derivation(items, whole[chosen].tolist(), symbols, length), False


def _derivation(
    items: Array, roots: Sequence[int], symbols: int, length: int
) -> list[DerivationNode]:
    nodes = []
    agenda = list(reversed(roots))
    while agenda:
        state, rule, left, right, span = items[agenda.pop()].tolist()
        if state < symbols:
            start, end = divmod(span, length + 1)
            nodes.append(DerivationNode(state, start, end, rule))
        agenda += [item for item in (right, left) if item >= 0]
    return nodes


@kernel
def _fill(
    trie: PrefixTrie, words: Array, can_start: Array, items: Array, scores: Array, found: Array
) -> int:
    """Fill the chart, and give the number of items, or -1 if there is no room for them."""
    arc_offsets, arc_symbols, arc_targets, rule_offsets, rules, lhs, weights = trie
    length, symbols = words.shape
    states = len(arc_offsets) - 1
    best = np.full(states, -np.inf)
    made = np.empty((states, 3), dtype=np.int64)  # the rule, left and right of each best
    stack, stacked = np.empty(symbols, dtype=np.int64), np.zeros(symbols, dtype=np.bool_)
    # The items that can go on with the next word stand together, span by span.
    first, last = np.zeros((2, length + 1, length + 1), dtype=np.int64)
    count = 0
    for end in range(1, length + 1):
        column = end * (end - 1) // 2
        for start in range(end - 1, -1, -1):
            if start == end - 1:
                for symbol in range(symbols):
                    best[symbol] = words[start, symbol]
                    made[symbol, 0], made[symbol, 1], made[symbol, 2] = LEXICAL, -1, -1
            for split in range(start + 1, end):
                for left in range(first[start, split], last[start, split]):
                    state = items[left, _STATE]
                    for arc in range(arc_offsets[state], arc_offsets[state + 1]):
                        right = found[column + split, arc_symbols[arc]]
                        if right >= 0:
                            target, score = arc_targets[arc], scores[left] + scores[right]
                            if score > best[target]:
                                best[target], made[target, 1], made[target, 2] = score, left, right
            for state in range(symbols, states):
                if best[state] > -np.inf:
                    for place in range(rule_offsets[state], rule_offsets[state + 1]):
                        rule = rules[place]
                        if best[state] + weights[rule] > best[lhs[rule]]:
                            best[lhs[rule]], made[lhs[rule], 0] = best[state] + weights[rule], rule
                            made[lhs[rule], 1], made[lhs[rule], 2] = made[state, 1], made[state, 2]
            _close_unary(trie, best, made, stack, stacked)
            first[start, end] = count
            for goes_on in (True, False):
                for state in range(states if goes_on else symbols):
                    if best[state] == -np.inf:
                        continue
                    fits = not goes_on
                    if goes_on and end < length:
                        for arc in range(arc_offsets[state], arc_offsets[state + 1]):
                            if can_start[end, arc_symbols[arc]]:
                                fits = True
                                break
                    if fits:
                        if count == len(items):
                            return -1
                        items[count, _STATE] = state
                        items[count, _SPAN] = start * (length + 1) + end
                        items[count, _RULE] = made[state, 0]
                        items[count, _LEFT], items[count, _RIGHT] = made[state, 1], made[state, 2]
                        scores[count] = best[state]
                        if state < symbols:
                            found[column + start, state] = count
                        count += 1
                    if fits or state >= symbols:
                        best[state] = -np.inf
                if goes_on:
                    last[start, end] = count
            for item in range(first[start, end], count):
                if items[item, _RIGHT] < -1:  # a unary rule's child has its item only now
                    items[item, _RIGHT] = found[column + start, -2 - items[item, _RIGHT]]
    return count


@kernel
def _close_unary(trie: PrefixTrie, best: Array, made: Array, stack: Array, stacked: Array) -> None:
    """Apply unary rules until none improves a symbol. A child is noted as -2 - symbol."""
    size = 0
    for symbol in range(len(stack)):
        if best[symbol] > -np.inf:
            stack[size], stacked[symbol] = symbol, True
            size += 1
    while size:
        size -= 1
        child = stack[size]
        stacked[child] = False
        for place in range(trie.rule_offsets[child], trie.rule_offsets[child + 1]):
            rule = trie.rules[place]
            parent, score = trie.lhs[rule], best[child] + trie.weights[rule]
            if score > best[parent]:
                best[parent] = score
                made[parent, 0], made[parent, 1], made[parent, 2] = rule, -1, -2 - child
                if not stacked[parent]:
                    stack[size], stacked[parent] = parent, True
                    size += 1
