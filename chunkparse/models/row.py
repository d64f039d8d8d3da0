"""A model as a row of parts, and the one way in which a batch goes down it.

    text -> segmenter -> sentences -> encoder -> vectors -> parser -> trees -> annotators -> trees

The segmenter works before there is a batch, since it is what finds the sentences. Each later part
takes the batch, and returns it with its own results added.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from chunkparse.annotators.annotator import Annotator
from chunkparse.engines.protocol import (
    HasEncoder,
    IslandDriven,
    ObeysBrackets,
    Parser,
    Ranking,
    Segmenting,
    encoder_of,
    releases_gil,
)
from chunkparse.models.abilities import Abilities
from chunkparse.models.parts import Part
from chunkparse.models.recipes import Recipe
from chunkparse.models.shown_marks import ShownBatch
from chunkparse.segmenting.segmenter import GivenTokeniser, Segmenter
from chunkparse.segmenting.tokeniser import ENGLISH
from chunkparse.trees.batch import Batch
from chunkparse.trees.tree import Tree


@dataclass(frozen=True, eq=False)
class Row:
    """All that a model's file holds. Several threads may run batches down one row.

    Attributes:
        engine: The parser. An encoder is tuned together with its parser, so that keeps it too.
        recipe: What it was trained with.
        corpus: The sentences, tokens and phrases that it was trained on.
        language: The ISO 639-1 code of its language, if that is known.
        parts: A learnt segmenter, if there is one, and the annotators.
    """

    engine: Parser
    recipe: Recipe
    corpus: Mapping[str, int]
    language: str | None = None
    parts: tuple[Part, ...] = ()

    @cached_property
    def segmenter(self) -> Segmenter:
        """The learnt segmenter, or else one that the engine brings, or else the English rules."""
        for part in self.parts:
            if isinstance(part, Segmenter):
                return part
        if isinstance(self.engine, Segmenting):
            return GivenTokeniser(self.engine.token_places)
        return ENGLISH

    @cached_property
    def encoder(self) -> HasEncoder | None:
        return encoder_of(self.engine)

    @cached_property
    def annotators(self) -> dict[str, Annotator]:
        """Each annotator, by the name of what it gives."""
        return {part.gives: part for part in self.parts if isinstance(part, Annotator)}

    @cached_property
    def abilities(self) -> Abilities:
        engine = self.engine
        return Abilities(
            recipe=self.recipe.name,
            language=self.language,
            has_english_rules=self.segmenter.is_english,
            ranks=isinstance(self.engine, Ranking),
            releases_gil=releases_gil(self.engine),
            annotations=list(self.annotators),
            bracket_labels=engine.bracket_labels if isinstance(engine, ObeysBrackets) else None,
        )

    def run(self, batch: Batch, parse: Callable[[Batch], Batch] | None = None) -> Batch:
        """Send a batch down the row. `parse` is the parser's step, if a cache is round it."""
        parse = parse or self.parse
        # The encoder takes most of the time. If both the parser and an annotator read its
        # vectors, it must run before either, as a cache may leave the parser nothing to do.
        if self._annotators_read_vectors(batch):
            batch = self.encode(batch)
        return self.annotate(parse(batch))

    def encode(self, batch: Batch) -> Batch:
        """Add the vectors, unless the batch has them already or the model has no encoder."""
        if self.encoder is None or batch.vectors is not None:
            return batch
        if shown := self.shown(batch):
            vectors = self.encoder.encode(shown.sentences)[shown.typed_rows()]
        else:
            vectors = self.encoder.encode(batch.sentences)
        return replace(batch, vectors=vectors, phrase_columns=self.encoder.phrase_columns)

    def parse(self, batch: Batch) -> Batch:
        """Add the ranked trees. No sentence may be empty."""
        for sentence in batch.sentences:
            self.abilities.check_brackets(sentence, batch.options)
        batch = self.encode(batch)
        if shown := self.shown(batch):
            return replace(batch, ranked=shown.typed_trees(self._ranked(shown.batch())))
        return replace(batch, ranked=self._ranked(batch))

    def shown(self, batch: Batch) -> ShownBatch | None:
        """Return the batch with the marks that the parser knows, or None if it needs no others."""
        marks = self.segmenter.marks
        return ShownBatch(batch, marks) if marks else None

    def annotate(self, batch: Batch) -> Batch:
        """Give the ranked trees what the options ask for."""
        if self._annotators_read_vectors(batch):
            batch = self.encode(batch)
        for name in batch.options.annotations:
            batch = self.annotators[name].annotate(batch)
        return batch

    def _annotators_read_vectors(self, batch: Batch) -> bool:
        return any(self.annotators[name].reads_vectors for name in batch.options.annotations)

    def _ranked(self, batch: Batch) -> list[list[Tree]]:
        """Call the method of the engine that answers these options."""
        engine = self.engine
        sentences = batch.sentences
        options = batch.options
        if self.encoder:
            return self.encoder.parse_encoded(batch)
        if options.chunks_only:
            return _each_alone(engine.chunk_batch(sentences))
        if options.islands:
            assert isinstance(engine, IslandDriven)
            return _each_alone(engine.parse_from_islands(sentences, options.islands))
        if (options.k or options.beam) and isinstance(engine, Ranking):
            return engine.kbest_batch(sentences, options.k or 1, options.beam)
        return _each_alone(engine.parse_batch(sentences))


def _each_alone(trees: list[Tree]) -> list[list[Tree]]:
    return [[tree] for tree in trees]
