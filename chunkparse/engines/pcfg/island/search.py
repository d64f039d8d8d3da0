"""Sets a chart up for one sentence, and reads the result off it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from chunkparse.engines.pcfg.corners import Corners
from chunkparse.engines.pcfg.fragments import best_cover
from chunkparse.engines.pcfg.grammar import START, DerivationNode, StochasticGrammar, grouped
from chunkparse.engines.pcfg.island import chart_arrays
from chunkparse.engines.pcfg.island.chart import search
from chunkparse.engines.pcfg.island.chart_arrays import NONE, ChartArrays
from chunkparse.engines.pcfg.island.context import Context
from chunkparse.engines.pcfg.island.distances import Distances, neighbour_code, stride
from chunkparse.engines.pcfg.lexicon import Readings
from chunkparse.engines.pcfg.settings import IslandSettings
from chunkparse.kernels.compiled import Array

_NEVER = 2**31 - 1
_NO_DISTANCES = Distances(np.zeros(0, dtype=np.int64), np.zeros(0))
_GUIDES = {
    "bottom-up": chart_arrays.BOTTOM_UP,
    "top-down": chart_arrays.TOP_DOWN,
    "inside": chart_arrays.INSIDE,
    "local": chart_arrays.LOCAL,
}


@dataclass(frozen=True)
class Seeds:
    """Where a search starts."""

    words: Sequence[int]
    phrases: Sequence[tuple[str, int, int]] = ()
    """The label, start and end of islands that are whole phrases. Their words are in `words`."""


class Searcher:
    """The tables of one grammar that every sentence's chart shares."""

    def __init__(self, corners: Corners, counts: Array, distances: Distances | None) -> None:
        self.grammar = grammar = corners.grammar
        self.corners = corners
        self.context = Context.of(corners, counts)
        self.distances = distances or _NO_DISTANCES
        rules = grammar.slot_rules
        self.slots = slots = np.zeros(len(rules), dtype=chart_arrays.SLOT)
        slots["symbol"], slots["rule"], slots["lhs"] = grammar.rhs, rules, grammar.lhs[rules]
        slots["first"], slots["end"] = grammar.offsets[rules], grammar.offsets[rules + 1]
        slots["weight"] = np.log(grammar.probabilities)[rules]
        firsts, lasts = grammar.offsets[:-1], grammar.offsets[1:] - 1
        middles = np.setdiff1d(np.arange(len(rules)), np.concatenate([firsts, lasts]))
        kinds = [(firsts, "symbol"), (lasts, "symbol"), (middles, "symbol"), (firsts, "lhs")]
        index: list[Array] = []
        offsets, sums = [], []
        for chosen, key in kinds:
            order, bounds = grouped(slots[key][chosen], grammar.size)
            offsets.append(bounds + sum(map(len, index)))
            index.append(chosen[order])
            sums.append(
                np.bincount(slots[key][chosen], grammar.probabilities[rules[chosen]], grammar.size)
            )
        sums[chart_arrays.LOG_COUNT] = counts
        self.index = np.concatenate(index)
        self.offsets = np.array(offsets)
        self.symbols = _log(sums)
        self.phrase_rules = defaultdict(list)
        for (lhs, rhs), first in zip(grammar.rules, firsts.tolist(), strict=True):
            self.phrase_rules[grammar.labels[lhs], rhs].append(first)

    def run(
        self,
        words: Sequence[Readings],
        seeds: Seeds,
        settings: IslandSettings,
        *,
        floor: float = 0.0,
        traced: int = 0,
    ) -> ChartArrays:
        """The chart after the search, with the first `traced` steps in its trace.

        With a `floor` under their probabilities, edges that no parse can hold are built too.
        """
        length, size, budget = len(words), self.grammar.size, settings.max_edges
        scores = np.full((chart_arrays.WORD + 1, length + 1, size), -np.inf)
        scores[chart_arrays.CORNER + chart_arrays.RIGHT, :-1] = _log(
            self.corners.of_words(words, right=False)
        )
        scores[chart_arrays.CORNER + chart_arrays.LEFT, 1:] = _log(
            self.corners.of_words(words, right=True)
        )
        scores[chart_arrays.BEGINS_AFTER : chart_arrays.WORD] = self.context.of_words(words, floor)
        scores[chart_arrays.WORD, :-1] = self.grammar.log_readings(words)
        positions = self._positions(words, seeds.words, settings.neighbouring.limit)
        phrases = []
        for label, start, end in seeds.phrases:
            if math.prod(map(len, words[start:end])) <= 1000:
                for tags in product(*words[start:end]):
                    for first in self.phrase_rules.get((label, tags), ()):
                        phrases.append((first, start))
                        positions["chunked"][start:end] = end
        # Pages that a search never touches cost nothing, so the arrays have their full size.
        chart = ChartArrays(
            _run_record(self.grammar, settings, length),
            np.empty(budget, dtype=chart_arrays.EDGE),
            np.full(1 << (min(budget, 100 * length**2) // 2).bit_length(), NONE, dtype=np.int32),
            np.empty((3, 3 * budget), dtype=chart_arrays.ENTRY),
            np.zeros(3, dtype=np.int64),
            np.full((chart_arrays.PREDICTED + 2, length + 1, size), NONE, dtype=np.int32),
            scores,
            positions,
            self.slots,
            self.index,
            self.offsets,
            self.symbols,
            self.distances.keys,
            self.distances.probabilities,
            np.empty(size, dtype=np.int64),
            np.empty(traced, dtype=chart_arrays.STEP),
        )
        search(chart, np.array(phrases, dtype=np.int64).reshape(-1, 2))
        return chart

    def _positions(self, words: Sequence[Readings], islands: Sequence[int], limit: int) -> Array:
        length, size = len(words), self.grammar.size
        positions = np.zeros(length + 1, dtype=chart_arrays.POSITION)
        indices = np.arange(length + 1)
        positions["islands"] = before = np.searchsorted(np.array(islands, dtype=np.int64), indices)
        # An ambiguous island counts as its likeliest category, and the sentence's ends as islands.
        counts = np.exp(self.symbols[chart_arrays.LOG_COUNT])
        tags = [max(words[w], key=lambda s: words[w][s] * counts[s], default=size) for w in islands]
        where, what = np.array([-1, *islands, length]), np.array([size, *tags, size])
        for side, gaps, nearest in (
            ("right", where[before + 1] - indices, what[before + 1]),
            ("left", indices - 1 - where[before], what[before]),
        ):
            positions[f"{side}_gap"] = gaps
            pairs = zip(gaps.tolist(), nearest.tolist(), strict=True)
            positions[f"{side}_neighbour"] = [neighbour_code(*pair, size, limit) for pair in pairs]
        return positions


def _run_record(grammar: StochasticGrammar, settings: IslandSettings, length: int) -> Array:
    near, guide = settings.neighbouring, settings.guide
    run = np.zeros(1, dtype=chart_arrays.RUN)
    chosen = guide if settings.strategy == "island" else settings.strategy
    run["guide"] = _GUIDES.get(chosen, chart_arrays.NEIGHBOURING)
    run["length"], run["goal"], run["stride"] = length, NONE, stride(grammar, near.limit)
    automatic = settings.lookahead == "auto" and settings.strategy == "island"
    run["looks_ahead"] = automatic or settings.lookahead == "on"
    run["hidden_start"] = not grammar.labels[START]
    run["recursion_threshold"] = _log(near.recursion_threshold)
    run["local_filter"], run["limit"] = near.local_filter, near.limit
    run["back_off_cycles"] = near.cycles if guide == "cycles" else _NEVER
    run["back_off_words"] = (
        math.ceil(near.coverage * length / 100) if guide == "coverage" else _NEVER
    )
    if guide == "thresholds":
        for kind in ("lexical", "extension", "prediction", "gap"):
            run[f"{kind}_threshold"] = getattr(near, f"{kind}_threshold")
    return run


def _log(values: Array | list[Array] | float) -> Array:
    with np.errstate(divide="ignore"):
        return np.log(values)


def built_edges(chart: ChartArrays) -> Array:
    return chart.edges[: chart.run["edges"][0]]


def first_parse(chart: ChartArrays) -> list[DerivationNode] | None:
    """If the chart filled up while a parse waited in a heap, that parse counts."""
    edges = built_edges(chart)
    if (goal := int(chart.run["goal"][0])) != NONE:
        return _derivation(edges, [goal])
    whole = edges["end"] - edges["start"] == chart.run["length"][0]
    goals = np.flatnonzero(whole & (edges["left"] == NONE) & (edges["right"] == START))
    return _derivation(edges, goals.tolist()) or None


def best_fragments(chart: ChartArrays, priors: Array) -> list[DerivationNode]:
    edges = built_edges(chart)
    numbers = np.flatnonzero(edges["left"] == NONE)
    inactive = edges[numbers]
    scores = inactive["inside"] + priors[inactive["right"]]
    chosen = best_cover(int(chart.run["length"][0]), inactive["start"], inactive["end"], scores)
    return _derivation(edges, numbers[chosen].tolist())


def _derivation(edges: Array, roots: list[int]) -> list[DerivationNode]:
    nodes = []
    agenda = roots[::-1]
    while agenda:
        edge = edges[number := agenda.pop()]
        nodes.append(
            DerivationNode(*(int(edge[name]) for name in ("right", "start", "end", "rule")))
        )
        family = []
        while number != NONE and (child := edges["child"][number]) != NONE:
            family.append(child)
            number = edges["previous"][number]
        agenda += sorted(family, key=edges["start"].__getitem__, reverse=True)
    return nodes
