"""What every engine offers, and what it is given to train with."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Literal, Protocol, Self, TypeAlias, runtime_checkable

from chunkparse.support.files import TextFile
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.batch import Batch
from chunkparse.trees.explanation import Explanation
from chunkparse.trees.given_brackets import BracketLabels
from chunkparse.trees.tree import Sentence, Tree

TrainingInput: TypeAlias = Literal["treebank", "grammar", "sentences"]
"""What `train` can be given: a treebank, or a grammar, and after a grammar plain sentences.

An engine lists what it accepts in the class attribute `takes`. Without one it takes a treebank.
With an empty one it needs no PATH, and its `train` gets no trees.
"""


@dataclass(frozen=True)
class EngineConfig:
    """A recipe as an engine sees it: its own settings, and files by the key that names them."""

    settings: Any
    files: Mapping[str, TextFile]
    sub_engines: "SubEngineFactory | None" = field(default=None, compare=False)
    pretrained: "Pretrained | None" = field(default=None, compare=False)


class Pretrained(Protocol):
    """For training, what the key `encoder` names."""

    @property
    def path(self) -> Path | None: ...

    def __call__(self) -> Path | StateReader:
        """A folder of weights, or the saved engine of a model that has an encoder."""
        ...


class Parser(Protocol):
    """An engine. `parse`, `evaluate` and the reports know no more of one than this."""

    Settings: ClassVar[type]
    """The frozen dataclass that declares the engine's recipe keys."""

    @classmethod
    def train(
        cls, trees: Sequence[Tree], config: EngineConfig, context: TrainingContext
    ) -> Self: ...

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig) -> Self: ...

    def state(self) -> State: ...

    def parse_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        """One tree for each sentence, with all its tokens and any given tags. None is empty.

        Several threads may call this at once.
        """
        ...

    def chunk_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        """The same, but with base chunks only."""
        ...


@dataclass(frozen=True)
class SubEngine:
    """An engine that works inside another, and its recipe as it is saved."""

    engine: Parser
    recipe: State


class SubEngineFactory(Protocol):
    """Gives an engine the engine of a shipped recipe, since it may not import one."""

    def train(
        self,
        recipe: str,
        settings: Mapping[str, Any],
        trees: Sequence[Tree],
        context: TrainingContext,
    ) -> SubEngine: ...

    def load(self, recipe: str, saved_recipe: StateReader, saved_engine: StateReader) -> SubEngine:
        """Refuses any other engine than the one that `recipe` names."""
        ...


def releases_gil(engine: Parser) -> bool:
    """Whether threads speed an engine up, as its class attribute of this name says.

    An engine without one is taken for plain Python, and gets child processes.
    """
    return getattr(engine, "releases_gil", False)


def check_config(engine: type[Parser], config: EngineConfig) -> None:
    """Before any long work, let an engine with a class method of this name refuse its recipe."""
    if check := getattr(engine, "check_config", None):
        check(config)


def keeps_checkpoints(engine: Parser) -> bool:
    """Whether its training writes to `TrainingContext.checkpoint`, as this class attribute says."""
    return getattr(engine, "keeps_checkpoints", False)


class FromGrammar(Protocol):
    """An engine that takes a "grammar"."""

    @classmethod
    def from_grammar(
        cls,
        file: TextFile,
        sentences: Sequence[Sentence],
        config: EngineConfig,
        context: TrainingContext,
    ) -> tuple[Parser, Sequence[Sentence]]:
        """The engine, and those of the sentences that it could learn from."""
        ...


@runtime_checkable
class HasGrammar(Protocol):
    """An engine that can show its rules."""

    def nltk_grammar(self) -> Any: ...


@runtime_checkable
class IslandDriven(Protocol):
    """An engine that can start from given token positions, and tell each step of its search."""

    def parse_from_islands(
        self, sentences: Sequence[Sentence], islands: tuple[int, ...]
    ) -> list[Tree]:
        """`parse_batch`, from these positions, which rise and lie within every sentence."""
        ...

    def trace(self, sentence: Sentence, islands: tuple[int, ...] = ()) -> str: ...


@runtime_checkable
class Ranking(Protocol):
    """An engine that can give several trees for a sentence."""

    def kbest_batch(
        self, sentences: Sequence[Sentence], k: int, beam: int | None
    ) -> list[list[Tree]]:
        """From one to k distinct trees for each, the best first. A beam of None is its own."""
        ...


@runtime_checkable
class ObeysBrackets(Protocol):
    """An engine whose trees obey each sentence's `brackets`."""

    @property
    def bracket_labels(self) -> BracketLabels: ...

    def knows_tag(self, tag: str) -> bool:
        """Whether a given tag means anything to it."""
        ...


@runtime_checkable
class Explaining(Protocol):
    """An engine that can give the grounds for each bracket."""

    def explain_batch(self, sentences: Sequence[Sentence]) -> list[Explanation]: ...


@runtime_checkable
class HasEncoder(Protocol):
    """An engine that may read sentences through an encoder, which it then saves and loads."""

    @property
    def encoder_weights(self) -> Any:
        """Its encoder's weights, or None if this model has none."""
        ...

    @property
    def phrase_columns(self) -> slice:
        """The columns of the vectors that annotators may read, with both ends stated."""
        ...

    def encode(self, sentences: Sequence[Sentence | Tree]) -> Any:
        """Return the `vectors` of a batch, an array of shape (n_boundaries, width)."""
        ...

    def parse_encoded(self, batch: Batch) -> list[list[Tree]]:
        """Return what the batch's options ask for, from the vectors that the batch has."""
        ...


def encoder_of(engine: Parser) -> HasEncoder | None:
    """Return the engine if this model of it has an encoder."""
    if isinstance(engine, HasEncoder) and engine.encoder_weights is not None:
        return engine
    return None


def phrase_width_of(engine: Parser) -> int | None:
    """Return the number of the engine's `phrase_columns`, or None if it has no encoder."""
    encoder = encoder_of(engine)
    if encoder is None:
        return None
    return encoder.phrase_columns.stop - encoder.phrase_columns.start


def phrase_vectors_of(engine: Parser) -> Callable[[Sequence[Tree]], Any] | None:
    """Return a function that encodes trees for an annotator to learn from, if there is an encoder.

    It gives the `phrase_columns` alone, as an array of shape (n_boundaries, n_columns).
    """
    encoder = encoder_of(engine)
    if encoder is None:
        return None
    return lambda trees: encoder.encode(trees)[:, encoder.phrase_columns]


@runtime_checkable
class Segmenting(Protocol):
    """An engine that finds the tokens of raw text itself."""

    def token_places(self, text: str) -> list[tuple[int, int]]: ...


@runtime_checkable
class FindsRoles(Protocol):
    """An engine that finds the subject, predicate and object, which CoNLL-U files score."""

    roles: ClassVar[tuple[str, ...]]
    """The keys of `Tree.details` that hold them: see `trees.roles`."""
