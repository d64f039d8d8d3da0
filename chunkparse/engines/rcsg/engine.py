"""The engine of the recipe `rcsg`."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Annotated, Any, ClassVar, Self

from chunkparse.engines.protocol import EngineConfig, TrainingInput
from chunkparse.engines.rcsg.chart import Chart, OutOfStepsError
from chunkparse.engines.rcsg.checks import faults
from chunkparse.engines.rcsg.diagnosis import diagnose, unknown_words
from chunkparse.engines.rcsg.enumeration import analyses
from chunkparse.engines.rcsg.forest import Forest
from chunkparse.engines.rcsg.grammar import CompiledGrammar
from chunkparse.engines.rcsg.lexicon import Word
from chunkparse.engines.rcsg.notation import read_grammar
from chunkparse.engines.rcsg.paths import Paths
from chunkparse.engines.rcsg.rules import WrittenGrammar
from chunkparse.engines.rcsg.scanner import located
from chunkparse.engines.rcsg.trees import flat_tree, tree_of
from chunkparse.support.errors import GrammarWarning, UsageError
from chunkparse.support.files import TextFile
from chunkparse.support.settings import Between
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.tree import Sentence, Tree

_KEPT_STATES = 200_000


@dataclass(frozen=True)
class RcsgSettings:
    lowercase: bool = True
    max_steps: Annotated[int, Between(1_000, 10**12)] = 3_000_000


class RcsgParser:
    """The model holds the grammar's text, so reading it again is all the checking it needs."""

    Settings: ClassVar[type] = RcsgSettings
    takes: ClassVar[tuple[TrainingInput, ...]] = ("grammar",)

    def __init__(self, text: str, written: WrittenGrammar, settings: RcsgSettings) -> None:
        self.text, self.settings = text, settings
        self.grammar = CompiledGrammar(written)
        self.paths = Paths(self.grammar)

    @classmethod
    def train(cls, trees: Sequence[Tree], config: EngineConfig, context: TrainingContext) -> Self:
        raise UsageError("the recipe rcsg takes no treebank. Give it a grammar.")

    @classmethod
    def from_grammar(
        cls,
        file: TextFile,
        sentences: Sequence[Sentence],
        config: EngineConfig,
        context: TrainingContext,
    ) -> tuple[Self, Sequence[Sentence]]:
        written = read_grammar(file)
        for place, message in faults(written):
            # The level is that of the call to `chunkparse.train`.
            warnings.warn(located(file.name, place, message), GrammarWarning, stacklevel=4)
        return cls(file.text, written, config.settings), ()

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig) -> Self:
        text = reader.value("grammar", str)
        return cls(text, read_grammar(TextFile("its grammar", text)), config.settings)

    def state(self) -> State:
        return {"grammar": self.text}

    def parse_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        return [next(self.trees(sentence)) for sentence in sentences]

    def kbest_batch(
        self, sentences: Sequence[Sentence], k: int, beam: int | None
    ) -> list[list[Tree]]:
        """Up to `k` distinct trees for each sentence. Nothing is pruned, so there is no beam."""
        return [list(islice(self.trees(sentence), min(k, 2**62))) for sentence in sentences]

    def chunk_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        return [tree.base_chunks() for tree in self.parse_batch(sentences)]

    def trees(self, sentence: Sentence) -> Iterator[Tree]:
        """The distinct trees of a sentence, lazily; or one flat tree that tells why it has none."""
        settings, tags = self.settings, sentence.tags or [None] * len(sentence.tokens)
        words = [
            self.grammar.lexicon.look_up(token, tag, settings.lowercase)
            for token, tag in zip(sentence.tokens, tags, strict=True)
        ]
        if len(self.paths) > _KEPT_STATES:
            self.paths = Paths(self.grammar)
        details: dict[str, Any] = {"parse_count": 0 if unknown_words(words) else None}
        try:
            chart = Chart(self.paths, words, settings.max_steps)
            if not chart.roots(len(words)):
                details["parse_count"] = 0
                yield flat_tree(words, details | {"diagnosis": diagnose(chart, settings.max_steps)})
                return
        except OutOfStepsError:
            yield flat_tree(words, details | self._gave_up("The search", words))
            return
        forest = Forest(chart)
        try:
            details["parse_count"] = forest.count(settings.max_steps)
        except OutOfStepsError:
            details |= self._gave_up("Counting the analyses", words)
        if forest.cyclic:
            details["cyclic"] = True
        if details["parse_count"] is None:
            forest = Forest(chart, whole=False)
        for analysis in analyses(forest, words, settings.max_steps):
            yield tree_of(analysis, words, details)

    def _gave_up(self, stage: str, words: Sequence[Word]) -> dict[str, Any]:
        message = (
            f"{stage} was too much work. Split the sentence, or train with max_steps above "
            f"{self.settings.max_steps}."
        )
        unknown = unknown_words(words)
        found = {"message": message, "unknown_words": unknown, "position": None, "expected": []}
        return {"diagnosis": found}
