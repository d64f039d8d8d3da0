"""The engine of the recipe `island`: choose the islands, and search to the first parse."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from chunkparse.engines.pcfg.engine import PIECE, GrammarEngine, ParseResult, shifted
from chunkparse.engines.pcfg.grammar import DerivationNode, StochasticGrammar
from chunkparse.engines.pcfg.induction import derivations
from chunkparse.engines.pcfg.island.chart_arrays import ChartArrays
from chunkparse.engines.pcfg.island.distances import Distances, sample_derivations
from chunkparse.engines.pcfg.island.search import Searcher, Seeds, best_fragments, first_parse
from chunkparse.engines.pcfg.island.trace import MAX_STEPS, describe
from chunkparse.engines.pcfg.lexicon import Readings
from chunkparse.engines.pcfg.settings import IslandSettings
from chunkparse.engines.protocol import EngineConfig
from chunkparse.support.state import State, StateReader
from chunkparse.trees.pieces import part_of, pieces
from chunkparse.trees.tree import Sentence, Tree

_NOUN_PHRASE = "NP"
_RANDOM_SHARE = 0.5
_FRAGMENT_EDGES = 2000
"""For each word, in the search for the fragments of a sentence that has no parse."""
_FRAGMENT_FLOOR = 1e-4


@dataclass(frozen=True, slots=True)
class _SeededSentence(Sentence):
    """A sentence with the islands that the caller chose."""

    islands: tuple[int, ...] = ()


def _given_islands(sentence: Sentence, piece: slice) -> list[int]:
    islands = sentence.islands if isinstance(sentence, _SeededSentence) else ()
    return [word - piece.start for word in islands if piece.start <= word < piece.stop]


class IslandParser(GrammarEngine):
    settings: IslandSettings

    def __init__(
        self,
        grammar: StochasticGrammar,
        settings: IslandSettings,
        distances: Distances | None = None,
    ) -> None:
        super().__init__(grammar, settings)
        self.distances = distances
        self.searcher = Searcher(self.corners, self.counts, distances)

    @classmethod
    def of(
        cls, grammar: StochasticGrammar, settings: IslandSettings, trees: Sequence[Tree]
    ) -> Self:
        if not settings.uses_distances:
            return cls(grammar, settings)
        examples = (
            derivations(trees, grammar, settings.grammar)
            if trees
            else sample_derivations(grammar, settings.seed)
        )
        return cls(
            grammar, settings, Distances.learn(grammar, examples, settings.neighbouring.limit)
        )

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig) -> Self:
        distances = (
            Distances.load(reader.part("distances")) if config.settings.uses_distances else None
        )
        return cls(StochasticGrammar.load(reader.part("grammar")), config.settings, distances)

    def state(self) -> State:
        return super().state() | ({"distances": self.distances.state()} if self.distances else {})

    def worth_retrying(self, tree: Tree) -> bool:
        """More tags would only fill the chart sooner."""
        edges = sum((tree.details or {})["edges"].values())
        return super().worth_retrying(tree) and edges < self.settings.max_edges

    def parse_from_islands(
        self, sentences: Sequence[Sentence], islands: tuple[int, ...]
    ) -> list[Tree]:
        return self.parse_batch(
            [_SeededSentence(s.tokens, s.tags, islands=islands) for s in sentences]
        )

    def trace(self, sentence: Sentence, islands: tuple[int, ...] = ()) -> str:
        """The search behind the sentence's tree, as text."""
        sentence = _SeededSentence(sentence.tokens, sentence.tags, islands=islands)
        (tree,) = self.parse_batch([sentence])
        for tried in (*self.tagged([sentence]), sentence):
            lines: list[str] = []
            words = self.readings(tried)
            analysis = self.analyse(tried, words, lines)
            if tree.fallback or analysis.whole:
                break
        seeds = ", ".join(f"{w} {tree.tokens[w]!r}" for w in analysis.details["islands"])
        edges = "{inactive:,} inactive and {active:,} active edges".format(
            **analysis.details["edges"]
        )
        outcome = "fragments" if tree.fallback else "first parse"
        return "\n".join(
            [f"islands: {seeds or 'none'}", *lines, f"{outcome} after {edges}: {tree}"]
        )

    def analyse(
        self, sentence: Sentence, words: Sequence[Readings], lines: list[str] | None = None
    ) -> ParseResult:
        """With `lines`, the trace is added to them."""
        settings, length = self.settings, len(words)
        whole = length <= settings.max_length
        nodes: list[DerivationNode] = []
        islands: list[int] = []
        active = total = 0
        for piece in pieces(sentence.tokens, length if whole else min(PIECE, settings.max_length)):
            part, tokens = words[piece], sentence.tokens[piece]
            seeds = self.seeds(part_of(sentence, piece), part, _given_islands(sentence, piece))
            share = max(
                settings.max_edges * len(part) // length, min(settings.max_edges, 200 * len(part))
            )
            traced = 0 if lines is None else max(MAX_STEPS - len(lines), 0)
            chart = self.searcher.run(
                part, seeds, replace(settings, max_edges=share), traced=traced
            )
            if lines is not None and traced:
                lines += describe(chart, self.grammar, tokens)
            if (found := first_parse(chart)) is None:
                found, whole = self.fragments(chart, part), False
            nodes += shifted(found, piece.start)
            if settings.strategy == "island":
                islands += [piece.start + word for word in seeds.words]
            active += int(chart.run["active"][0])
            total += int(chart.run["edges"][0])
        edges = {"active": active, "inactive": total - active}
        return ParseResult(nodes, whole, {"edges": edges, "islands": islands})

    def fragments(self, chart: ChartArrays, words: Sequence[Readings]) -> list[DerivationNode]:
        """A search that proves that there is no parse skips good fragments: look again."""
        if not chart.run["full"][0]:
            budget = min(len(chart.edges), _FRAGMENT_EDGES * len(words))
            settings = IslandSettings(max_edges=budget)
            chart = self.searcher.run(
                words, Seeds(range(len(words))), settings, floor=_FRAGMENT_FLOOR
            )
        return best_fragments(chart, self.priors)

    def seeds(
        self, sentence: Sentence, words: Sequence[Readings], given: Sequence[int] = ()
    ) -> Seeds:
        """The islands. If the criterion gives none, the least ambiguous word is one."""
        settings, everywhere = self.settings, range(len(words))
        if settings.strategy != "island":
            return Seeds(everywhere if settings.strategy == "bottom-up" else ())
        if given:
            return Seeds(given)
        chosen: Sequence[int] = ()
        phrases = []
        tags = [len({self.grammar.labels[symbol] for symbol in word}) for word in words]
        if settings.islands == "all":
            chosen = everywhere
        elif settings.islands == "unambiguous":
            chosen = [word for word in everywhere if tags[word] == 1]
        elif settings.islands == "random":
            # Seeded by the sentence, so that neither its place in a batch nor the threads matter.
            chance = random.Random(ascii((settings.seed, sentence.tokens)))
            chosen = [word for word in everywhere if chance.random() < _RANDOM_SHARE]
        elif settings.islands == "base-np" and self.chunker is not None:
            (chunked,) = self.chunker.chunk_batch([sentence])
            phrases = [(s.label, s.start, s.end) for s in chunked.spans if s.label == _NOUN_PHRASE]
            chosen = [word for _, start, end in phrases for word in range(start, end)]
        return Seeds(chosen or [min(everywhere, key=lambda w: (not tags[w], tags[w]))], phrases)
