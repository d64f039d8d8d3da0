"""What all cascades with a beam do alike: from sentences, through the beam, to trees."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from chunkparse.engines.cascade.compression import HeadTable
from chunkparse.engines.cascade.decoding.batch_search import BatchSearch, SearchRequest, TaggedBatch
from chunkparse.engines.cascade.decoding.beam import Beam
from chunkparse.engines.cascade.decoding.confidence import Calibration
from chunkparse.engines.cascade.decoding.history import Derivations
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints, phrase_label_count
from chunkparse.engines.cascade.decoding.long_sentences import Pieces
from chunkparse.engines.cascade.items import token_rows
from chunkparse.kernels.compiled import Array
from chunkparse.support.vocabulary import Vocabulary
from chunkparse.tagging.alternatives import TagScores
from chunkparse.trees.batch import Batch, first_boundaries
from chunkparse.trees.explanation import Explanation, Reason
from chunkparse.trees.given_brackets import BracketLabels
from chunkparse.trees.tree import Sentence, Tree

_Batch = TypeVar("_Batch", bound=TaggedBatch)


@dataclass(frozen=True)
class BeamParser(ABC, Generic[_Batch]):
    """The parser that `memory`, `linear`, `neural` and `compact` fill in with their own scores.

    In its methods, `stages` is 1 for base chunks alone, and 2 for whole trees.

    Attributes:
        calibrations: One for the base alone and, unless it learnt only chunks, one for trees.
    """

    releases_gil: ClassVar[bool] = True

    settings: Any
    labels: Vocabulary
    head_rules: HeadTable
    calibrations: list[Calibration]

    @property
    @abstractmethod
    def constraints(self) -> list[LevelConstraints]:
        """What the base may do and, unless it learnt only chunks, what the levels above it may."""

    @abstractmethod
    def encode(self, sentences: Sequence[Sentence | Tree]) -> Array:
        """Return the encoder's vectors. It is called only if the model has an encoder."""

    @abstractmethod
    def _tagged(
        self, sentences: Sequence[Sentence], stages: int, vectors: Array | None = None
    ) -> _Batch:
        """Work out all that the search needs. Sentences that come without vectors are encoded."""

    @abstractmethod
    def tag_scores(self, batch: _Batch, number: int) -> TagScores:
        """Return the tagger's opinion of one sentence of a batch."""

    @abstractmethod
    def _beam(self, batch: _Batch, stages: int, width: int, margin: float) -> Beam:
        """Set up a search with this engine's chunkers."""

    @abstractmethod
    def _reasons(self, batch: _Batch, tree: Tree, phrases: Array) -> tuple[Reason, ...]:
        """Return the grounds for each bracket, in a batch of one sentence.

        `phrases` are the tree's rows of `Derivations.phrases`.
        """

    @property
    def stages(self) -> int:
        """The stages that it has learnt."""
        return len(self.calibrations)

    @property
    def chunks_only(self) -> bool:
        """Whether it was trained on chunks, and so makes no whole trees."""
        return self.stages == 1

    @cached_property
    def bracket_labels(self) -> BracketLabels:
        def names(stage: LevelConstraints) -> list[str]:
            return self.labels.decode(stage.labels[: phrase_label_count(stage)])

        phrases = [] if self.chunks_only else names(self.constraints[1])
        return BracketLabels(names(self.constraints[0]), phrases)

    def knows_tag(self, tag: str) -> bool:
        return tag in self.labels.codes

    def parse_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        return [trees[0] for trees in self.kbest_batch(sentences, 1, None)]

    def chunk_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        return [trees[0] for trees in self._batch_search(sentences, 1, None, None).trees(1)]

    def parse_encoded(self, batch: Batch) -> list[list[Tree]]:
        options = batch.options
        if options.chunks_only:
            return self._batch_search(batch.sentences, 1, None, batch.vectors).trees(1)
        return self.kbest_batch(batch.sentences, options.k or 1, options.beam, batch.vectors)

    def kbest_batch(
        self, sentences: Sequence[Sentence], k: int, beam: int | None, vectors: Array | None = None
    ) -> list[list[Tree]]:
        """The trees of a sentence that is parsed in pieces differ in the first piece."""
        if not any(map(self._is_too_long, sentences)):
            return self._batch_search(sentences, self.stages, beam, vectors).trees(k)

        cut = [self._pieces(sentence) for sentence in sentences]
        if vectors is not None:
            # A piece is read as a sentence of its own, so the whole one's vectors are of no use.
            own_vectors = np.split(vectors, first_boundaries(sentences)[1:-1])
            for number, pieces in enumerate(cut):
                if len(pieces.sentences) > 1:
                    own_vectors[number] = self.encode(pieces.sentences)
            vectors = np.vstack(own_vectors)
        parts = [part for pieces in cut for part in pieces.sentences]
        found = iter(self._batch_search(parts, self.stages, beam, vectors).trees(k))

        ranked = []
        for pieces in cut:
            firsts = next(found)
            rest = [next(found)[0] for _ in pieces.sentences[1:]]
            ranked.append([pieces.joined([first, *rest]) for first in firsts])
        return ranked

    def explain_batch(self, sentences: Sequence[Sentence]) -> list[Explanation]:
        explanations = []
        for sentence in sentences:
            pieces = self._pieces(sentence)
            explanations.append(pieces.explained([self._explain(p) for p in pieces.sentences]))
        return explanations

    def search(self, batch: _Batch, request: SearchRequest) -> Derivations:
        """Run one search, with the tags that the batch has."""
        chosen = np.arange(len(batch.tags)) if request.chosen is None else request.chosen
        beam = self._beam(batch, request.stages, request.width, request.margin)
        rows = token_rows(batch.tokens, chosen)
        return beam.search(rows, request.most, request.given, request.least_scores)

    def _batch_search(
        self, sentences: Sequence[Sentence], stages: int, beam: int | None, vectors: Array | None
    ) -> BatchSearch:
        for sentence in sentences:
            if sentence.brackets:
                self.bracket_labels.check(sentence.brackets, sentence.tokens, stages == 1)
        batch = self._tagged(sentences, stages, vectors)
        search = self.settings.search
        return BatchSearch(self, sentences, batch, stages, beam or search.beam, search.margin)

    def _is_too_long(self, sentence: Sentence) -> bool:
        """Chunks take one level, so for them no sentence is."""
        return len(sentence.tokens) > self.settings.search.max_length and not self.chunks_only

    def _pieces(self, sentence: Sentence) -> Pieces:
        if not self._is_too_long(sentence):
            return Pieces([sentence])
        self.bracket_labels.check(sentence.brackets, sentence.tokens, chunks_only=False)
        return Pieces.of(sentence, self.settings.search.max_length, self.bracket_labels.phrases)

    def _explain(self, sentence: Sentence) -> Explanation:
        search = self._batch_search([sentence], self.stages, None, None)
        ((reading,),) = search.readings(1)
        # Given brackets may have changed a tag, and the grounds are those for the tags of the tree.
        batch: Any = search.with_tags([reading.tree.tags])
        return Explanation(reading.tree, self._reasons(batch, reading.tree, reading.phrases))
