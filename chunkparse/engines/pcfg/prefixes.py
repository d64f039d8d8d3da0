"""A grammar's right sides as a trie, which binarises it and changes no probability."""

from typing import NamedTuple

import numpy as np

from chunkparse.engines.pcfg.grammar import StochasticGrammar, grouped
from chunkparse.kernels.compiled import Array


class PrefixTrie(NamedTuple):
    """A state is the beginning of some right sides. The first states are the symbols.

    Attributes:
        arc_offsets: int64 of shape (n_states + 1,): where each state's arcs start.
        arc_symbols: int32 of shape (n_arcs,): the one more symbol that each arc reads.
        arc_targets: int32 of shape (n_arcs,): the state that it leads to.
        rule_offsets: int64 of shape (n_states + 1,): where each state's part of `rules` starts.
        rules: int64 of shape (n_rules,): the rules, by the state that is their whole right side.
            Those of a symbol are the unary rules.
        lhs: Integers of shape (n_rules,): each rule's left side.
        weights: float64 of shape (n_rules,): each rule's log probability.
    """

    arc_offsets: Array
    arc_symbols: Array
    arc_targets: Array
    rule_offsets: Array
    rules: Array
    lhs: Array
    weights: Array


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
