"""What `memory`, `linear` and `neural` do alike: from sentences, through the beam, to trees."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from chunkparse.engines.cascade.compression import HeadTable
from chunkparse.engines.cascade.decoding.beam import Beam
from chunkparse.engines.cascade.decoding.confidence import Calibration
from chunkparse.engines.cascade.decoding.history import Derivations
from chunkparse.engines.cascade.decoding.settings import MAX_BEAM
from chunkparse.engines.cascade.items import HEAD, LABEL, LAST, START, Tokens, token_rows
from chunkparse.kernels.compiled import Array
from chunkparse.support.vocabulary import Vocabulary
from chunkparse.trees.batch import Batch, boundary_rows, first_boundaries
from chunkparse.trees.explanation import Explanation, Reason
from chunkparse.trees.pieces import part_of, pieces, side_by_side
from chunkparse.trees.span import make_spans
from chunkparse.trees.tree import Sentence, Tree


@dataclass(frozen=True)
class TaggedBatch:
    tags: list[tuple[str, ...]]
    tokens: Tokens


_Batch = TypeVar("_Batch", bound=TaggedBatch)


@dataclass(frozen=True)
class BeamParser(ABC, Generic[_Batch]):
    """The parser that `memory`, `linear` and `neural` fill in with their own scores.

    In its methods, `stages` is 1 for base chunks alone, and 2 for whole trees.
    """

    releases_gil: ClassVar[bool] = True

    settings: Any
    labels: Vocabulary
    heads: HeadTable
    calibrations: list[Calibration]  # for the base alone and, unless it learnt chunks, for trees

    @abstractmethod
    def encode(self, sentences: Sequence[Sentence | Tree]) -> Array:
        """Return the encoder's vectors. It is called only if the model has an encoder."""

    @abstractmethod
    def _tagged(
        self, sentences: Sequence[Sentence], stages: int, vectors: Array | None = None
    ) -> _Batch:
        """Work out all that the search needs. Sentences that come without vectors are encoded."""

    @abstractmethod
    def _beam(self, batch: _Batch, stages: int, width: int, margin: float) -> Beam: ...

    @abstractmethod
    def _reasons(self, batch: _Batch, tree: Tree, found: Derivations) -> tuple[Reason, ...]:
        """The grounds for each bracket, in a batch of one sentence."""

    def parse_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        return [trees[0] for trees in self.kbest_batch(sentences, 1, None)]

    def parse_encoded(self, batch: Batch) -> list[list[Tree]]:
        options = batch.options
        if options.chunks_only:
            return self._analyse(batch.sentences, 1, 1, 1, batch.vectors)
        return self.kbest_batch(batch.sentences, options.k or 1, options.beam, batch.vectors)

    def kbest_batch(
        self, sentences: Sequence[Sentence], k: int, beam: int | None, vectors: Array | None = None
    ) -> list[list[Tree]]:
        """The trees of a sentence that is parsed in pieces differ in the first piece."""
        parts = list(map(self._pieces, sentences))
        if sum(map(len, parts)) == len(parts):
            return self._rank(sentences, k, beam, vectors)
        if vectors is not None:
            # A piece is read as a sentence of its own, so the whole one's vectors are of no use.
            whole = np.split(vectors, first_boundaries(sentences)[1:-1])
            pairs = zip(parts, whole, strict=True)
            vectors = np.vstack(
                [rows if len(own) == 1 else self.encode(own) for own, rows in pairs]
            )
        found = iter(self._rank(list(chain.from_iterable(parts)), k, beam, vectors))
        ranked = []
        for own in parts:
            firsts, rest = next(found), [next(found)[0] for _ in own[1:]]
            ranked.append([side_by_side([first, *rest]) for first in firsts] if rest else firsts)
        return ranked

    def _pieces(self, sentence: Sentence) -> list[Sentence]:
        """Cut up an overlong sentence, since the time grows with the square of a row's length."""
        most = self.settings.search.max_length
        if len(sentence.tokens) <= most or len(self.calibrations) == 1:
            return [sentence]
        return [part_of(sentence, piece) for piece in pieces(sentence.tokens, most)]

    def _rank(
        self, sentences: Sequence[Sentence], k: int, beam: int | None, vectors: Array | None
    ) -> list[list[Tree]]:
        width = max(beam or self.settings.search.beam, k)
        ranked = self._analyse(sentences, len(self.calibrations), width, k, vectors)
        # Several analyses can end in one tree, so a beam of k may give fewer than k.
        short = [number for number, trees in enumerate(ranked) if len(trees) < k]
        if short and width < min(4 * k, MAX_BEAM):
            own = None if vectors is None else vectors[boundary_rows(sentences, short)]
            again = self._rank([sentences[n] for n in short], k, min(4 * k, MAX_BEAM), own)
            for number, trees in zip(short, again, strict=True):
                ranked[number] = trees
        return ranked

    def chunk_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        return [trees[0] for trees in self._analyse(sentences, 1, 1, 1, None)]

    def explain_batch(self, sentences: Sequence[Sentence]) -> list[Explanation]:
        explanations = []
        for sentence in sentences:
            first, *rest = parts = list(map(self._explain, self._pieces(sentence)))
            tree = side_by_side([part.tree for part in parts]) if rest else first.tree
            explanations.append(Explanation(tree, tuple(r for p in parts for r in p.reasons)))
        return explanations

    def _explain(self, sentence: Sentence) -> Explanation:
        batch = self._tagged([sentence], stages := len(self.calibrations))
        found = self.search(batch, stages, self.settings.search.beam, 1)
        ((tree,),) = self._trees([sentence], batch, found, stages)
        return Explanation(tree, self._reasons(batch, tree, found))

    def _analyse(
        self, sentences: Sequence[Sentence], stages: int, width: int, k: int, vectors: Array | None
    ) -> list[list[Tree]]:
        batch = self._tagged(sentences, stages, vectors)
        return self._trees(sentences, batch, self.search(batch, stages, width, k), stages)

    def _limits(self, stages: int, width: int, k: int) -> tuple[int, float]:
        """The width and margin of a search for k trees. One level is decoded exactly."""
        return width if stages > 1 else k, self.settings.search.margin if k == 1 else math.inf

    def search(self, batch: _Batch, stages: int, width: int, k: int) -> Derivations:
        width, margin = self._limits(stages, width, k)
        start = token_rows(batch.tokens, np.arange(len(batch.tags)))
        return self._beam(batch, stages, width, margin).search(start, k)

    def _trees(
        self, sentences: Sequence[Sentence], batch: _Batch, found: Derivations, stages: int
    ) -> list[list[Tree]]:
        offsets = batch.tokens.starts[found.sentences].repeat(found.starts[1:] - found.starts[:-1])
        spans = make_spans(
            self.labels.decode(found.phrases[:, LABEL]),
            (found.phrases[:, START] - offsets).tolist(),
            (found.phrases[:, LAST] + 1 - offsets).tolist(),
            (found.phrases[:, HEAD] - offsets).tolist(),
            self.calibrations[stages - 1](found).tolist(),
        )
        ranked: list[list[Tree]] = [[] for _ in sentences]
        rows = (found.sentences.tolist(), found.scores.round(4).tolist())
        for number, score, (first, end) in zip(*rows, pairwise(found.starts.tolist()), strict=True):
            words, own = sentences[number].tokens, spans[first:end]
            ranked[number].append(
                Tree(words, batch.tags[number], own, stages == 1, details={"score": score})
            )
        return ranked
