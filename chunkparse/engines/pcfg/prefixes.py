"""A grammar's right sides as a trie, which binarises it and changes no probability."""

from typing import NamedTuple

import numpy as np

from chunkparse.engines.pcfg.grammar import StochasticGrammar, grouped
from chunkparse.kernels.compiled import Array


class PrefixTrie(NamedTuple):
    """A state is the beginning of some right sides. The first states are the symbols."""

    arc_offsets: Array
    """By state: its arcs, each of which reads one more symbol."""
    arc_symbols: Array
    arc_targets: Array
    rule_offsets: Array
    """By state: the rules whose right side it is. Those of a symbol are the unary rules."""
    rules: Array
    lhs: Array
    weights: Array
    """Log probabilities, by rule like `lhs`."""


def prefixes(grammar: StochasticGrammar) -> PrefixTrie:
    arcs: dict[tuple[int, int], int] = {}
    finals = []
    for _, (state, *rest) in grammar.rules:
        for symbol in rest:
            state = arcs.setdefault((state, symbol), grammar.size + len(arcs))
        finals.append(state)
    states = grammar.size + len(arcs)
    sources, symbols = np.array(list(arcs), dtype=np.int32).reshape(-1, 2).T
    order, arc_offsets = grouped(sources, states)
    rules, rule_offsets = grouped(np.array(finals, dtype=np.int32), states)
    return PrefixTrie(
        arc_offsets,
        symbols[order],
        (order + grammar.size).astype(np.int32),
        rule_offsets,
        rules,
        grammar.lhs,
        np.log(grammar.probabilities),
    )
