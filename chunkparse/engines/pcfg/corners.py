"""The reachability and corner tables, solved one strongly connected component at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from chunkparse.engines.pcfg.grammar import START, StochasticGrammar, grouped
from chunkparse.engines.pcfg.lexicon import Readings
from chunkparse.kernels.compiled import Array

_LEAK = 1e-12
"""Keeps the equations of a symbol that derives no sentence, as in A -> A B [1.0], solvable."""
_DEPTH = 200
_RARE = 1e-9


@dataclass(frozen=True)
class Corners:
    """How likely each symbol is to start, and to end, with each category of word.

    Attributes:
        left: float64 of shape (n_symbols, n_categories): `left[A, c]` is the probability that a
            tree under A starts with `grammar.categories[c]`.
        right: The same for the last word.
    """

    grammar: StochasticGrammar
    left: Array
    right: Array

    @classmethod
    def of(cls, grammar: StochasticGrammar) -> "Corners":
        words = np.zeros((grammar.size, len(grammar.categories)))
        share = grammar.lexical_mass / _totals(grammar)
        words[grammar.categories, np.arange(words.shape[1])] = share[grammar.categories]
        # By columns, since a sentence reads those of its words.
        left, right = (np.asfortranarray(reach(steps(grammar, r), words)) for r in (False, True))
        return cls(grammar, left, right)

    def of_words(self, words: Sequence[Readings], right: bool) -> Array:
        """The island papers' left_corner* or right_corner*: a row for each word, over its tags."""
        table = self.right if right else self.left
        columns = (np.searchsorted(self.grammar.categories, list(readings)) for readings in words)
        return np.array([table[:, column].sum(axis=1) for column in columns])


def steps(grammar: StochasticGrammar, right: bool) -> Any:
    """The sparse matrix of the probabilities that B is the first (or last) child of A."""
    corner = grammar.rhs[grammar.offsets[1:] - 1 if right else grammar.offsets[:-1]]
    return rule_matrix(grammar, np.arange(len(corner)), corner)


def rule_matrix(grammar: StochasticGrammar, rules: Array, columns: Array) -> Any:
    """The probabilities of some rules, summed by their left side and a symbol given for each."""
    lhs = grammar.lhs[rules]
    values = grammar.probabilities[rules] / _totals(grammar)[lhs]
    return sparse.csr_array((values, (lhs, columns)), shape=(grammar.size, grammar.size))


def reach(step: Any, targets: Array) -> Array:
    """The X in X = step @ X + targets. With the identity for targets, the reachability table.

    Each component is solved after those that it reaches, so no system is larger than one set of
    mutually recursive symbols. What cannot be reached is exactly zero.
    """
    step = sparse.csr_array(step) * (1 - _LEAK)
    count, component = connected_components(step, connection="strong")
    below: dict[int, set[int]] = {number: set() for number in range(count)}
    for upper, lower in zip(*(component[side].tolist() for side in step.nonzero()), strict=True):
        if upper != lower:
            below[upper].add(lower)
    order, bounds = grouped(component, count)
    loops = step.diagonal()
    solved = np.zeros(targets.shape)
    for number in TopologicalSorter(below).static_order():
        members = order[bounds[number] : bounds[number + 1]]
        if len(members) == 1:
            only = members[0]
            row = slice(step.indptr[only], step.indptr[only + 1])
            inflow = targets[only] + step.data[row] @ solved[step.indices[row]]
            solved[only] = inflow / (1 - loops[only])
        else:
            rows = step[members]
            inflow = targets[members] + rows @ solved
            system = splu(sparse.csc_array(sparse.eye_array(len(members)) - rows[:, members]))
            reached = inflow.any(axis=0)  # rounding must not turn a small value into none
            solved[members] = np.maximum(system.solve(inflow), 1e-100) * reached
    return solved


def expected_counts(grammar: StochasticGrammar) -> Array:
    """How often each symbol occurs in a tree, on average; never quite zero.

    The sum goes level by level, and levels are capped, since a hand-written grammar may
    expect infinite trees.
    """
    offspring = rule_matrix(grammar, grammar.slot_rules, grammar.rhs).T.tocsr()
    level = np.zeros(grammar.size)
    level[START] = 1
    counts = level + _RARE
    for depth in range(_DEPTH):
        level = offspring @ level
        level /= max(level.sum() / (50 * 0.9**depth), 1)
        counts += level
    return counts


def _totals(grammar: StochasticGrammar) -> Array:
    """A hand-written symbol's probabilities sum to 1 only roughly."""
    return np.bincount(grammar.lhs, grammar.probabilities, grammar.size) + grammar.lexical_mass
