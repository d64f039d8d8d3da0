"""What both engines share: getting a grammar, reading words, and turning derivations to trees."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

from chunkparse.engines.pcfg.corners import Corners, expected_counts
from chunkparse.engines.pcfg.fragments import fragment_priors
from chunkparse.engines.pcfg.grammar import LEXICAL, DerivationNode, StochasticGrammar
from chunkparse.engines.pcfg.induction import induce
from chunkparse.engines.pcfg.lexicon import Readings
from chunkparse.engines.pcfg.notation import read_grammar, to_nltk
from chunkparse.engines.pcfg.reestimation import reestimate
from chunkparse.engines.protocol import EngineConfig, Parser, TrainingInput
from chunkparse.support.errors import UsageError
from chunkparse.support.files import TextFile
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.tagging.tagger import Tagger
from chunkparse.trees.escapes import lookup_forms
from chunkparse.trees.span import Span
from chunkparse.trees.tree import NO_LABEL, Sentence, Tree

PIECE = 40
"""The most words in a piece of a sentence that is too long to parse whole."""
_UNSEEN = 1e-6
"""P(word | tag) for a given tag that the treebank never has on the word."""


@dataclass(frozen=True)
class ParseResult:
    """A derivation, or several side by side if it is not `whole`."""

    nodes: Sequence[DerivationNode]
    whole: bool
    details: dict[str, Any] = field(default_factory=dict)


class GrammarEngine(ABC):
    """`composed.py` sets the tagger and the chunker, where the settings call for them."""

    takes: ClassVar[tuple[TrainingInput, ...]] = ("treebank", "grammar", "sentences")

    tagger: Tagger | None = None
    chunker: Parser | None = None

    def __init__(self, grammar: StochasticGrammar, settings: Any) -> None:
        self.grammar = grammar
        self.settings = settings
        self.corners = Corners.of(grammar)
        self.counts = expected_counts(grammar)
        self.priors = fragment_priors(grammar, self.counts)

    @classmethod
    def train(cls, trees: Sequence[Tree], config: EngineConfig, context: TrainingContext) -> Self:
        context.progress("Grammar", 0, 0)
        return cls.of(induce(trees, config.settings.grammar), config.settings, trees)

    @classmethod
    def from_grammar(
        cls,
        file: TextFile,
        sentences: Sequence[Sentence],
        config: EngineConfig,
        context: TrainingContext,
    ) -> tuple[Self, Sequence[Sentence]]:
        if config.settings.uses_chunker:
            raise UsageError("base-np islands need a treebank to train on. Choose other islands.")
        grammar = read_grammar(file)
        if sentences:
            grammar, sentences = reestimate(
                grammar, sentences, config.settings.grammar.iterations, context
            )
        return cls.of(grammar, config.settings, ()), sentences

    @classmethod
    def of(cls, grammar: StochasticGrammar, settings: Any, trees: Sequence[Tree]) -> Self:
        """The engine for a grammar, which was induced from `trees` if there are any."""
        return cls(grammar, settings)

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig) -> Self:
        return cls(StochasticGrammar.load(reader.part("grammar")), config.settings)

    def state(self) -> State:
        return {"grammar": self.grammar.state()}

    def nltk_grammar(self) -> Any:
        return to_nltk(self.grammar)

    @abstractmethod
    def analyse(self, sentence: Sentence, words: Sequence[Readings]) -> ParseResult: ...

    def parse_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        trees = []
        for given, sentence in zip(sentences, self.tagged(sentences), strict=True):
            tree = self.parse(sentence)
            if tree.fallback and sentence.tags != given.tags and self.worth_retrying(tree):
                second = self.parse(given)  # the tagger may have ruled out every parse
                tree = tree if second.fallback else second
            trees.append(tree)
        return trees

    def worth_retrying(self, tree: Tree) -> bool:
        return len(tree.tokens) <= self.settings.max_length

    def chunk_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        return [tree.base_chunks() for tree in self.parse_batch(sentences)]

    def tagged(self, sentences: Sequence[Sentence]) -> Sequence[Sentence]:
        if self.tagger is None:
            return sentences
        pairs = zip(sentences, self.tagger.tag(sentences), strict=True)
        return [replace(sentence, tags=tags) for sentence, tags in pairs]

    def readings(self, sentence: Sentence) -> list[Readings]:
        """The categories that each word may take: its tag if it has one, else all that it can."""
        lexicon, induced = self.grammar.lexicon, self.grammar.induced
        forms = lookup_forms(sentence.tokens) if induced else sentence.tokens
        words = list(map(lexicon.readings, forms))
        for position, tag in enumerate(sentence.tags or ()):
            known = words[position]
            if symbols := self.grammar.tags.get(tag):
                # A word that a rule spells out has no tag, so it stays whatever the tag is.
                kept = {s: p for s, p in known.items() if self.grammar.labels[s] in (tag, "")}
                words[position] = kept or dict.fromkeys(symbols, _UNSEEN if induced else 1.0)
            elif not induced:  # the grammar's terminals may be tags
                words[position] = lexicon.words.get(tag, known)
        return words

    def parse(self, sentence: Sentence) -> Tree:
        words = self.readings(sentence)
        return self.tree(sentence, words, self.analyse(sentence, words))

    def tree(self, sentence: Sentence, words: Sequence[Readings], analysis: ParseResult) -> Tree:
        grammar, given = self.grammar, sentence.tags
        likeliest = (max(w, key=lambda s: w[s] * self.counts[s], default=None) for w in words)
        tags = [NO_LABEL if symbol is None else grammar.labels[symbol] for symbol in likeliest]
        spans, whole = [], analysis.whole
        for symbol, start, end, rule in analysis.nodes:
            label = grammar.labels[symbol]
            if rule != LEXICAL:
                spans.append(Span(label, start, end))
            elif not given or label in ("", given[start]):
                tags[start] = label
            elif not grammar.induced and given[start] in grammar.lexicon.words:
                spans.append(Span(label, start, end))  # as in NP -> 'PRP': the tag was the word
            else:
                whole = False  # the grammar lacks the given tag, and a guess stood in for it
        details = dict(analysis.details)
        if whole:
            details["log_probability"] = grammar.log_probability(analysis.nodes, words)
        named = given or tuple(tag or NO_LABEL for tag in tags)
        shown = tuple(span for span in spans if span.label)
        return Tree(sentence.tokens, named, shown, fallback=not whole, details=details)


def shifted(nodes: Sequence[DerivationNode], by: int) -> list[DerivationNode]:
    return [
        DerivationNode(symbol, start + by, end + by, rule) for symbol, start, end, rule in nodes
    ]
