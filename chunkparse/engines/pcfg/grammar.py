"""A stochastic context-free grammar (SCFG) as arrays, and derivations in it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from chunkparse.engines.pcfg.lexicon import Readings, StochasticLexicon, load_probabilities
from chunkparse.kernels.compiled import Array
from chunkparse.support.state import State, StateReader

START = 0
"""The start symbol."""
LEXICAL = -1
"""In the place of a rule: the symbol is a word's category."""

Rule: TypeAlias = tuple[int, tuple[int, ...]]


class DerivationNode(NamedTuple):
    """One step of a derivation, which lists its nodes parents first, left to right."""

    symbol: int
    start: int
    end: int
    rule: int


@dataclass(frozen=True, eq=False)
class StochasticGrammar:
    """Rule `r` rewrites `lhs[r]` as `rhs[offsets[r]:offsets[r + 1]]`, which is never empty.

    Words are in the lexicon alone. In a hand-written grammar, one symbol may have both rules
    and words.

    `lhs` and `probabilities` have the shape (n_rules,), `offsets` (n_rules + 1,) and `rhs`
    (n_slots,). All but the probabilities are integers.
    """

    names: Sequence[str]
    labels: Sequence[str]
    """What each symbol is called in a tree: NP for NP^S, and "" for one that trees leave out."""
    lhs: Array
    offsets: Array
    rhs: Array
    probabilities: Array
    lexicon: StochasticLexicon

    @classmethod
    def of(
        cls,
        names: Sequence[str],
        labels: Sequence[str],
        rules: Mapping[Rule, float],
        lexicon: StochasticLexicon,
    ) -> "StochasticGrammar":
        return cls(
            names,
            labels,
            np.array([lhs for lhs, _ in rules], dtype=np.int32),
            np.array([0, *accumulate(len(rhs) for _, rhs in rules)], dtype=np.int64),
            np.array([symbol for _, rhs in rules for symbol in rhs], dtype=np.int32),
            np.array(list(rules.values()), dtype=np.float64),
            lexicon,
        )

    @property
    def size(self) -> int:
        """The number of symbols."""
        return len(self.names)

    @property
    def induced(self) -> bool:
        """True if it comes from a treebank, and so can guess at unknown words."""
        return bool(self.lexicon.classes)

    @cached_property
    def rules(self) -> list[Rule]:
        rhs, bounds = self.rhs.tolist(), pairwise(self.offsets.tolist())
        return [(a, tuple(rhs[i:j])) for a, (i, j) in zip(self.lhs.tolist(), bounds, strict=True)]

    @cached_property
    def slot_rules(self) -> Array:
        """The rule of each slot, which is a position in `rhs`."""
        return np.repeat(np.arange(len(self.lhs)), np.diff(self.offsets))

    @cached_property
    def lexical_mass(self) -> Array:
        """For each symbol, the probability that it is rewritten as a word."""
        mass = np.zeros(self.size)
        for readings in (*self.lexicon.words.values(), *self.lexicon.classes.values()):
            for symbol, probability in readings.items():
                mass[symbol] += probability
        return np.where(np.bincount(self.lhs, minlength=self.size) > 0, mass, 1.0)

    @cached_property
    def categories(self) -> Array:
        """The symbols that can stand over a word: the island papers' terminals."""
        return np.flatnonzero(self.lexical_mass)

    @cached_property
    def tags(self) -> Mapping[str, Sequence[int]]:
        """The categories of each tag: several, if tags are annotated with their parents."""
        tags: dict[str, list[int]] = {}
        for symbol in self.categories.tolist():
            if self.labels[symbol]:
                tags.setdefault(self.labels[symbol], []).append(symbol)
        return tags

    def log_probability(self, nodes: Sequence[DerivationNode], words: Sequence[Readings]) -> float:
        return math.fsum(
            math.log(words[start][symbol] if rule == LEXICAL else self.probabilities[rule])
            for symbol, start, _, rule in nodes
        )

    def log_readings(self, words: Sequence[Readings]) -> Array:
        """log P(word | symbol), a row for each word."""
        table = np.full((len(words), self.size), -np.inf)
        for row, readings in zip(table, words, strict=True):
            for symbol, probability in readings.items():
                row[symbol] = math.log(probability)
        return table

    def state(self) -> State:
        return {
            "names": list(self.names),
            "labels": list(self.labels),
            "lhs": self.lhs,
            "offsets": self.offsets,
            "rhs": self.rhs,
            "probabilities": self.probabilities,
            "lexicon": self.lexicon.state(),
        }

    @classmethod
    def load(cls, reader: StateReader) -> "StochasticGrammar":
        names, labels = reader.strings("names"), reader.strings("labels")
        reader.require(len(names) == len(labels) > 0, "labels does not match names")
        lhs, rhs = (
            reader.array(side, np.int32, (None,), least=0, below=len(names))
            for side in ("lhs", "rhs")
        )
        offsets = reader.offsets("offsets", len(lhs), len(rhs))
        reader.require(np.diff(offsets).all(), "offsets holds an empty rule")
        lexicon = StochasticLexicon.load(reader.part("lexicon"), len(names))
        return cls(names, labels, lhs, offsets, rhs, load_probabilities(reader, len(lhs)), lexicon)


def grouped(keys: Array, groups: int) -> tuple[Array, Array]:
    """The order that sorts `keys`, and where each key's run starts in it, then the end."""
    order = np.argsort(keys, kind="stable")
    return order, np.searchsorted(keys[order], np.arange(groups + 1))
