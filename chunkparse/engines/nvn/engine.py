"""The engine of the recipe `nvn`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from chunkparse.engines.nvn.categories import read_categories
from chunkparse.engines.nvn.derivation import derive
from chunkparse.engines.nvn.patterns import read_patterns
from chunkparse.engines.nvn.reasons import reason
from chunkparse.engines.nvn.rules import Constituent
from chunkparse.engines.nvn.words import dictionary, require_jieba
from chunkparse.engines.protocol import EngineConfig, TrainingInput
from chunkparse.support.settings import FileIn
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.explanation import Explanation
from chunkparse.trees.roles import ROLES
from chunkparse.trees.span import Span
from chunkparse.trees.tree import Sentence, Tree


@dataclass(frozen=True)
class NvnSettings:
    categories: Annotated[str, FileIn("data/nvn", ".toml")] = "categories"
    patterns: Annotated[str, FileIn("data/nvn", ".txt")] = "patterns"
    main_clause: Literal["chain", "first"] = "chain"


class NvnParser:
    """All that it knows is in the recipe's two files, so it has no state of its own."""

    Settings: ClassVar[type] = NvnSettings
    takes: ClassVar[tuple[TrainingInput, ...]] = ()
    roles: ClassVar[tuple[str, ...]] = ROLES

    def __init__(self, config: EngineConfig) -> None:
        self.categories = read_categories(config.files["categories"])
        self.patterns = read_patterns(config.files["patterns"])
        self.last_of_chain = config.settings.main_clause == "chain"

    @classmethod
    def train(cls, trees: Sequence[Tree], config: EngineConfig, context: TrainingContext) -> Self:
        require_jieba()
        return cls(config)

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig) -> Self:
        return cls(config)

    def state(self) -> State:
        return {}

    def token_places(self, text: str) -> list[tuple[int, int]]:
        return dictionary().places(text)

    def parse_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        return [self._parse(sentence)[0] for sentence in sentences]

    def chunk_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        """The chunks are the three of Man et al.: the subject, the predicate and the object."""
        return list(map(_chunks, self.parse_batch(sentences)))

    def explain_batch(self, sentences: Sequence[Sentence]) -> list[Explanation]:
        return [
            Explanation(tree, tuple(reason(node, tree, kinds) for node in nodes))
            for tree, nodes, kinds in map(self._parse, sentences)
        ]

    def _parse(self, sentence: Sentence) -> tuple[Tree, list[Constituent], list[str]]:
        """The tree, the node behind each of its spans, and each word's class."""
        tokens = sentence.tokens
        own = tuple(map(dictionary().tag, tokens))
        tags = sentence.tags or own
        kinds = self.categories.classify(tokens, tags, own)
        derivation = derive(tokens, kinds, self.patterns, self.last_of_chain)
        nodes = list(derivation.root.descend()) if derivation.root else []
        details: dict[str, Any] = {"rules": [node.rule for node in nodes]}
        for role in ROLES:
            place = getattr(derivation.main, role, None)
            details[role] = place and _chunk(tokens, *place)
        spans = tuple([Span(node.category, node.start, node.end, node.head) for node in nodes])
        tree = Tree(tokens, tags, spans, fallback=derivation.main is None, details=details)
        return tree, nodes, kinds


def _chunk(tokens: Sequence[str], start: int, end: int) -> dict[str, Any]:
    return {"start": start, "end": end, "text": " ".join(tokens[start:end])}


def _chunks(tree: Tree) -> Tree:
    heads = {(span.start, span.end): span.head for span in tree.spans}
    spans = []
    for role in ROLES:
        if chunk := (tree.details or {})[role]:
            start, end = chunk["start"], chunk["end"]
            spans.append(Span(role.upper(), start, end, heads.get((start, end), start)))
    return Tree(tree.tokens, tree.tags, tuple(spans), chunked=True, fallback=tree.fallback)
