"""The neighbouring model: how often a category stands at some distance from an edge."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from chunkparse.engines.pcfg.grammar import LEXICAL, START, DerivationNode, StochasticGrammar
from chunkparse.engines.pcfg.lexicon import load_probabilities
from chunkparse.kernels.compiled import Array
from chunkparse.support.state import State, StateReader

_SAMPLES, _SAMPLE_NODES = 2000, 200


@dataclass(frozen=True)
class Distances:
    """A sparse table of P(a category at a distance | an edge, a side).

    The edge is a symbol if it is inactive, and else `grammar.size` plus the slot that it needs
    next. Distances over the limit count as one. The category `grammar.size` is the end of the
    sentence. A key is `(edge * 2 + side) * stride + neighbour_code(...)`; side 0 is the right.
    Both arrays have the shape (n_entries,), and the keys are sorted.
    """

    keys: Array
    probabilities: Array

    @classmethod
    def learn(
        cls, grammar: StochasticGrammar, trees: Iterable[Sequence[DerivationNode]], limit: int
    ) -> "Distances":
        met: Counter[int] = Counter()
        edges: Counter[int] = Counter()
        size, step = grammar.size, stride(grammar, limit)
        for nodes in trees:
            tags = [node.symbol for node in nodes if node.rule == LEXICAL]
            for edge, side, position, related in _sightings(grammar, nodes):
                gaps = ((position - 1 - w if side else w - position, tags[w]) for w in related)
                seen = {*gaps, (position if side else len(tags) - position, size)}
                row = edge * 2 + side
                edges[row] += 1
                met.update({row * step + neighbour_code(d, t, size, limit) for d, t in seen})
        keys = sorted(met)
        shares = [met[key] / edges[key // step] for key in keys]
        return cls(np.array(keys, dtype=np.int64), np.array(shares, dtype=np.float64))

    def state(self) -> State:
        return {"keys": self.keys, "probabilities": self.probabilities}

    @classmethod
    def load(cls, reader: StateReader) -> "Distances":
        keys = reader.array("keys", np.int64, (None,), least=0)
        reader.require((np.diff(keys) > 0).all(), "keys is not in order")
        return cls(keys, load_probabilities(reader, len(keys)))


def stride(grammar: StochasticGrammar, limit: int) -> int:
    return (limit + 2) * (grammar.size + 1)


def neighbour_code(distance: int, category: int, symbols: int, limit: int) -> int:
    return min(distance, limit + 1) * (symbols + 1) + category


def _sightings(
    grammar: StochasticGrammar, nodes: Sequence[DerivationNode]
) -> Iterator[tuple[int, int, int, Sequence[int]]]:
    """Each edge of a derivation and side, the position of that side, and the related words.

    In the island models paper, a word is related if it is a sibling (R1) or lies under one (R2),
    or, for an inactive edge, if it is the sibling of an ancestor (R3).
    """
    families: list[list[DerivationNode]] = [[] for _ in nodes]
    above = [-1] * len(nodes)
    path: list[int] = []
    for index, node in enumerate(nodes):
        while path and nodes[path[-1]].end <= node.start:
            path.pop()
        if path:
            above[index] = path[-1]
            families[path[-1]].append(node)
        path.append(index)
    uncles: list[list[int]] = []  # for each node, the words that hang from its ancestors
    for parent, family, up in zip(nodes, families, above, strict=True):
        words = [n.start for n in families[up] if n.rule == LEXICAL] if up >= 0 else []
        uncles.append(uncles[up] + words if up >= 0 else [])
        earlier = [word for word in uncles[-1] if word < parent.start]
        later = [word for word in uncles[-1] if word >= parent.end]
        for number, child in enumerate(family):
            right, left = range(child.end, parent.end), range(parent.start, child.start)
            yield child.symbol, 0, child.end, [*right, *later]
            yield child.symbol, 1, child.start, [*left, *earlier]
            if parent.rule >= 0:
                edge = grammar.size + int(grammar.offsets[parent.rule]) + number
                if right:
                    yield edge + 1, 0, child.end, right
                if left:
                    yield edge - 1, 1, child.start, left


def sample_derivations(grammar: StochasticGrammar, seed: int) -> Iterator[list[DerivationNode]]:
    """Random derivations, which stand in for the treebank that a hand-written grammar lacks."""
    options: dict[int, list[tuple[int, float]]] = defaultdict(list)
    for rule, (lhs, _) in enumerate(grammar.rules):
        options[lhs].append((rule, grammar.probabilities[rule]))
    for symbol in grammar.categories.tolist():
        options[symbol].append((LEXICAL, grammar.lexical_mass[symbol]))
    choices = {symbol: tuple(zip(*pairs, strict=True)) for symbol, pairs in options.items()}
    chance = random.Random(seed)
    for _ in range(_SAMPLES):
        nodes: list[DerivationNode] = []
        agenda, position = [START], 0  # symbols to rewrite, and ~index of nodes to close
        while agenda and len(nodes) < _SAMPLE_NODES:
            if (symbol := agenda.pop()) < 0:
                nodes[~symbol] = nodes[~symbol]._replace(end=position)
                continue
            (rule,) = chance.choices(*choices[symbol])
            nodes.append(DerivationNode(symbol, position, position + 1, rule))
            if rule == LEXICAL:
                position += 1
            else:
                agenda += [-len(nodes), *reversed(grammar.rules[rule][1])]
        if not agenda:
            yield nodes
