"""Inside-outside: new probabilities for a grammar's rules and words, from plain sentences."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from chunkparse.engines.pcfg.corners import reach, rule_matrix
from chunkparse.engines.pcfg.grammar import START, StochasticGrammar
from chunkparse.engines.pcfg.lexicon import StochasticLexicon
from chunkparse.engines.pcfg.prefixes import PrefixTrie, prefixes
from chunkparse.kernels.compiled import Array, kernel
from chunkparse.support.errors import InputError
from chunkparse.support.threads import TrainingContext, ordered_map
from chunkparse.trees.tree import Sentence

_MAX_CELLS = 30_000_000
_CONVERGED = 1e-7
_KEPT = 1e-9
"""The count that the first grammar adds to each symbol, so that no rule or word is lost."""


def reestimate(
    grammar: StochasticGrammar,
    sentences: Sequence[Sentence],
    iterations: int,
    context: TrainingContext,
) -> tuple[StochasticGrammar, list[Sentence]]:
    """The new grammar, and the sentences that it learnt from: those that it can parse."""
    first, used, likelihood = grammar, list(sentences), -math.inf
    for _ in context.steps("Inside-outside", range(iterations)):
        rules = np.zeros(len(grammar.lhs))
        words: dict[tuple[str, int], float] = defaultdict(float)
        expect = partial(expected_uses, grammar, prefixes(grammar), unary_chains(grammar))
        parsed, total = [], 0.0
        for sentence, found in zip(used, ordered_map(expect, used, context.jobs), strict=True):
            if found is not None:
                parsed.append(sentence)
                total += found[0]
                rules += found[1]
                for position, symbol in np.argwhere(found[2]).tolist():
                    words[sentence.tokens[position], symbol] += found[2][position, symbol]
        if not parsed:
            raise InputError(
                "the grammar parses none of the sentences. Give one sentence a line, with "
                "spaces between its tokens, spelled as in the grammar."
            )
        grammar, used = _maximise(first, rules, words), parsed
        if total - likelihood <= _CONVERGED * abs(total):
            break
        likelihood = total
    return grammar, used


def _maximise(
    first: StochasticGrammar, rules: Array, words: dict[tuple[str, int], float]
) -> StochasticGrammar:
    rules = rules + _KEPT * first.probabilities
    totals = np.bincount(first.lhs, rules, first.size).astype(np.float64)
    counts = {
        word: {s: words.get((word, s), 0.0) + _KEPT * p for s, p in readings.items()}
        for word, readings in first.lexicon.words.items()
    }
    for row in counts.values():
        totals[list(row)] += list(row.values())
    lexicon = {word: {s: n / totals[s] for s, n in row.items()} for word, row in counts.items()}
    return replace(
        first, probabilities=rules / totals[first.lhs], lexicon=StochasticLexicon(lexicon, {})
    )


def unary_chains(grammar: StochasticGrammar) -> tuple[Array, Array, Array]:
    """Each pair of symbols that unary rules join, and the log probability of all its chains."""
    unary = np.flatnonzero(np.diff(grammar.offsets) == 1)
    step = rule_matrix(grammar, unary, grammar.rhs[grammar.offsets[unary]])
    closure = reach(step, np.eye(grammar.size))
    upper, lower = map(np.ascontiguousarray, closure.nonzero())
    return upper, lower, np.log(closure[upper, lower])


def expected_uses(
    grammar: StochasticGrammar,
    trie: PrefixTrie,
    chains: tuple[Array, Array, Array],
    sentence: Sentence,
) -> tuple[float, Array, Array] | None:
    """The sentence's log probability, and how often it uses each rule and each word's readings.

    None if it has no parse, or is too long for the memory.
    """
    length, states = len(sentence.tokens), len(trie.arc_offsets) - 1
    readings = list(map(grammar.lexicon.readings, sentence.tokens))
    if not all(readings) or length * (length + 1) * states > _MAX_CELLS:
        return None
    words = grammar.log_readings(readings)
    inside = np.full((length, length + 1, states), -np.inf)
    _inside(trie, chains, words, inside)
    if (total := inside[0, length, START]) == -np.inf:
        return None
    outside = np.full_like(inside, -np.inf)
    outside[0, length, START] = -total
    rules = np.zeros(len(grammar.lhs))
    _outside(trie, chains, inside, outside, rules, grammar.size)
    positions = np.arange(length)
    return total, rules, np.exp(outside[positions, positions + 1, : grammar.size] + words)


@kernel
def _inside(
    trie: PrefixTrie, chains: tuple[Array, Array, Array], words: Array, inside: Array
) -> None:
    """Fill in the log probability that each state of the trie derives each span.

    Parameters:
        chains: The upper symbol, the lower one and the log probability of each unary chain.
        words: float64 of shape (n_words, n_symbols): the log probability of each word's readings.
        inside: float64 of shape (n_words, n_words + 1, n_states), by start and end.
    """
    length, symbols = words.shape
    upper, lower, chain_weights = chains
    bare = np.empty(symbols)  # before unary rules
    for width in range(1, length + 1):
        for start in range(length - width + 1):
            end = start + width
            cell = inside[start, end]
            for symbol in range(symbols):
                bare[symbol] = words[start, symbol] if width == 1 else -np.inf
            for split in range(start + 1, end):
                for state in range(len(cell)):
                    left = inside[start, split, state]
                    if left == -np.inf:
                        continue
                    for arc in range(trie.arc_offsets[state], trie.arc_offsets[state + 1]):
                        right = inside[split, end, trie.arc_symbols[arc]]
                        _add(cell, trie.arc_targets[arc], left + right)
            for state in range(symbols, len(cell)):
                for place in range(trie.rule_offsets[state], trie.rule_offsets[state + 1]):
                    rule = trie.rules[place]
                    _add(bare, trie.lhs[rule], cell[state] + trie.weights[rule])
            for chain in range(len(upper)):
                _add(cell, upper[chain], chain_weights[chain] + bare[lower[chain]])


@kernel
def _outside(
    trie: PrefixTrie,
    chains: tuple[Array, Array, Array],
    inside: Array,
    outside: Array,
    uses: Array,
    symbols: int,
) -> None:
    """Fill in the outside log probabilities, and add up how often each rule is expected to be used.

    Parameters:
        outside: Of the shape of `inside`, with the start symbol's value over the sentence set.
        uses: float64 of shape (n_rules,).
    """
    length = len(inside)
    upper, lower, chain_weights = chains
    topmost = np.empty(symbols)  # as the highest node of a unary chain
    for width in range(length, 0, -1):
        for start in range(length - width + 1):
            end = start + width
            cell = outside[start, end]
            for symbol in range(symbols):
                topmost[symbol], cell[symbol] = cell[symbol], -np.inf
            for chain in range(len(upper)):
                _add(cell, lower[chain], topmost[upper[chain]] + chain_weights[chain])
            for state in range(len(cell)):
                for place in range(trie.rule_offsets[state], trie.rule_offsets[state + 1]):
                    rule = trie.rules[place]
                    above = cell[trie.lhs[rule]] + trie.weights[rule]
                    uses[rule] += math.exp(above + inside[start, end, state])
                    if state >= symbols:
                        _add(cell, state, above)
            for split in range(start + 1, end):
                for state in range(len(cell)):
                    left = inside[start, split, state]
                    if left == -np.inf:
                        continue
                    for arc in range(trie.arc_offsets[state], trie.arc_offsets[state + 1]):
                        symbol, above = trie.arc_symbols[arc], cell[trie.arc_targets[arc]]
                        right = inside[split, end, symbol]
                        if above + right > -np.inf:
                            _add(outside[start, split], state, above + right)
                            _add(outside[split, end], symbol, above + left)


@kernel
def _add(logs: Array, index: int, value: float) -> None:
    """Add a probability to `logs[index]`. Both are given as logs."""
    if value > -np.inf:
        logs[index] = np.logaddexp(logs[index], value)
