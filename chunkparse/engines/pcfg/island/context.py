"""For the inside guide: how well a symbol fits the words on either side of an edge.

The guide ranks an edge by an estimate of the probability that it is part of the parse. The
grammar gives the edge's inside probability, and a bigram model of categories stands in for all
that lies outside. Every table follows from the grammar, so a hand-written one has them too.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from chunkparse.engines.pcfg.corners import Corners, reach, steps
from chunkparse.engines.pcfg.grammar import START
from chunkparse.engines.pcfg.lexicon import Readings
from chunkparse.kernels.compiled import Array

_SMOOTHING = 1e-9


@dataclass(frozen=True)
class Context:
    """Tables of float64, of shape (n_categories + 1, n_symbols).

    The last category is the edge of the sentence. `categories` has the others' symbols, and
    `bigrams` has a row and a column for each.
    """

    categories: Array
    begins_after: Array
    """How many nodes of a symbol begin after one word of a category."""
    ends_before: Array
    """The probability of a category after the end of a symbol."""
    ends_with: Array
    """The right corner table, for each occurrence of the category."""
    begins_with: Array
    """The left corner table."""
    bigrams: Array

    @classmethod
    def of(cls, corners: Corners, counts: Array) -> "Context":
        grammar = corners.grammar
        rules = grammar.slot_rules
        slots = np.flatnonzero(rules[:-1] == rules[1:])
        uses = (counts[grammar.lhs] * grammar.probabilities)[rules[slots]]
        pairs = grammar.rhs[slots], grammar.rhs[slots + 1]
        siblings = sparse.csr_array((uses, pairs), shape=(grammar.size, grammar.size))
        left, right = (np.pad(table, ((0, 0), (0, 1))) for table in (corners.left, corners.right))
        after, before = siblings.T @ right, siblings @ left
        after[START, -1] = before[START, -1] = 1
        after = reach(steps(grammar, right=False).T, after)
        before = reach(steps(grammar, right=True).T, before) / counts[:, None]
        # The lexicon's probabilities already hold the choice of a word over a rule.
        mass = np.append(grammar.lexical_mass[grammar.categories], 1)
        words = np.append(counts[grammar.categories], 1) * mass
        bigrams = np.vstack([before[grammar.categories], left[START]]) / mass + _SMOOTHING
        tables = after / words, before / mass, right / words, left / mass
        begins_after, ends_before, ends_with, begins_with = (table.T.copy() for table in tables)
        return cls(grammar.categories, begins_after, ends_before, ends_with, begins_with, bigrams)

    def of_words(self, words: Sequence[Readings], floor: float = 0.0) -> Array:
        """The four tables as logs, by position and symbol, with the rest of the sentence in them.

        An edge's merit is one value for its left end, one for its right end and its inside
        probability. With no `floor`, minus infinity means that no parse can have the symbol there.
        """
        length = len(words)
        emitted = np.zeros((length + 1, len(self.bigrams)))
        for row, readings in zip(emitted, words, strict=False):
            row[np.searchsorted(self.categories, list(readings))] = list(readings.values())
            if not readings:
                row[-1] = 1  # nothing crosses an unknown word, so it is like the sentence's edge
        emitted[length, -1] = 1
        forward, backward = np.zeros_like(emitted), emitted.copy()
        forward[0, -1] = 1
        scales = np.ones(length + 1)
        for position in range(length):
            live = forward[position].nonzero()[0]
            ahead = forward[position, live] @ self.bigrams[live] * emitted[position]
            scales[position + 1] = ahead.sum()
            forward[position + 1] = ahead / ahead.sum()
        backward[length] /= forward[length] @ self.bigrams[:, -1]
        for position in range(length - 1, -1, -1):
            live = backward[position + 1].nonzero()[0]
            behind = self.bigrams[:, live] @ backward[position + 1, live]
            backward[position] *= behind / scales[position + 1]
        spent = np.cumsum(np.log(scales))[:, None]

        def scores(weights: Array, table: Array) -> Array:
            # Sparse, since a word has few categories, and so that BLAS starts no threads.
            with np.errstate(divide="ignore"):
                return np.log(sparse.csr_array(weights) @ table + floor * weights.sum(1)[:, None])

        return np.array(
            [
                scores(forward, self.begins_after) + spent,
                scores(backward, self.ends_before) - spent,
                scores(forward, self.ends_with) + spent,
                scores(backward, self.begins_with) - spent,
            ]
        )
