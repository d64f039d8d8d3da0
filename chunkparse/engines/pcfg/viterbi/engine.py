"""The engine of the recipe `viterbi`: the most probable parse."""

from collections.abc import Sequence
from typing import ClassVar

from chunkparse.engines.pcfg.engine import PIECE, GrammarEngine, ParseResult, shifted
from chunkparse.engines.pcfg.grammar import DerivationNode, StochasticGrammar
from chunkparse.engines.pcfg.lexicon import Readings
from chunkparse.engines.pcfg.prefixes import prefixes
from chunkparse.engines.pcfg.settings import ViterbiSettings
from chunkparse.engines.pcfg.viterbi.cky import most_probable
from chunkparse.trees.pieces import pieces
from chunkparse.trees.tree import Sentence


class ViterbiParser(GrammarEngine):
    releases_gil: ClassVar[bool] = True

    def __init__(self, grammar: StochasticGrammar, settings: ViterbiSettings) -> None:
        super().__init__(grammar, settings)
        self.trie = prefixes(grammar)

    def analyse(self, sentence: Sentence, words: Sequence[Readings]) -> ParseResult:
        if len(words) <= self.settings.max_length and (found := self.best(words)):
            return ParseResult(*found)
        nodes = []
        for piece in pieces(sentence.tokens, min(PIECE, self.settings.max_length)):
            if found := self.best(words[piece]):
                nodes += shifted(found[0], piece.start)
        return ParseResult(nodes, whole=False)

    def best(self, words: Sequence[Readings]) -> tuple[list[DerivationNode], bool] | None:
        can_start = self.corners.of_words(words, right=False) > 0
        return most_probable(self.trie, self.grammar.log_readings(words), can_start, self.priors)
