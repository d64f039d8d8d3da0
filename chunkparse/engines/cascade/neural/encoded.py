"""What the cascades over a trained encoder, `neural` and `compact`, do alike."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import ClassVar, Self, TypeVar

from chunkparse.engines.cascade.decoding.batch_search import SearchRequest, TaggedBatch
from chunkparse.engines.cascade.decoding.confidence import Calibration, correctness
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.decoding.oracle import GoldSpans
from chunkparse.engines.cascade.decoding.parser import BeamParser
from chunkparse.engines.cascade.items import Tokens
from chunkparse.engines.cascade.neural.inventory import Inventory
from chunkparse.kernels.compiled import Array
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.tagging.alternatives import TagScores
from chunkparse.trees.tree import Sentence, Tree


@dataclass(frozen=True)
class ProjectedBatch(TaggedBatch):
    """A batch after the encoder has read it.

    Attributes:
        tag_scores: Of shape (n_tokens, n_tags).
        item_rows: Of shape (n_boundaries * ITEM_BOUNDARIES, the chunkers' width): what each
            boundary adds to an item in each of its roles.
    """

    tag_scores: Array
    item_rows: Array


_Batch = TypeVar("_Batch", bound=ProjectedBatch)


def tagged_tokens(
    sentences: Sequence[Sentence], starts: Array, tag_scores: Array, inventory: Inventory
) -> tuple[list[tuple[str, ...]], Tokens]:
    """Give each token its best tag, unless its sentence came with tags. Return names and codes."""
    codes = inventory.tags[tag_scores.argmax(axis=1)]
    best = inventory.labels.decode(codes)
    places = zip(sentences, pairwise(starts.tolist()), strict=True)
    tags = [sentence.tags or tuple(best[first:end]) for sentence, (first, end) in places]
    if any(sentence.tags for sentence in sentences):
        codes = inventory.labels.encode(chain.from_iterable(tags))
    return tags, Tokens.undescribed(starts, codes)


@dataclass(frozen=True)
class EncodedCascade(BeamParser[_Batch]):
    """A cascade whose tagger and chunkers were trained together with its encoder."""

    keeps_checkpoints: ClassVar[bool] = True

    @property
    @abstractmethod
    def inventory(self) -> Inventory:
        """Its tags and labels."""

    @property
    def constraints(self) -> list[LevelConstraints]:
        return self.inventory.constraints

    def tag_scores(self, batch: _Batch, number: int) -> TagScores:
        first, end = batch.tokens.starts[number : number + 2]
        return TagScores(self.labels.decode(self.inventory.tags), batch.tag_scores[first:end])

    def calibrated(self, trees: Sequence[Tree], context: TrainingContext) -> Self:
        """Return the same parser, with confidences that fit these trees, which it has not seen."""
        if not trees:
            return self
        # A chunk corpus comes with a tagger's tags, and a chunker will be given those.
        sentences = [Sentence(tree.tokens, tree.tags if tree.chunked else None) for tree in trees]
        batch = self._tagged(sentences, self.stages)
        gold = GoldSpans.of(trees, self.labels)
        gold_tags = self.labels.encode(tag for tree in trees for tag in tree.tags)
        punctuation = self.head_rules.punctuation[gold_tags]

        def fit(stages: int) -> Calibration:
            width = self.settings.search.beam if stages > 1 else 1
            found = self.search(batch, SearchRequest(stages, width, self.settings.search.margin))
            return Calibration.fit(found, correctness(found, gold, punctuation), len(self.labels))

        calibrations = context.map("Calibration", fit, range(1, self.stages + 1))
        return replace(self, calibrations=calibrations)

    def _calibrations_state(self) -> State:
        return {"calibrations": [calibration.state() for calibration in self.calibrations]}

    def _with_saved_calibrations(self, reader: StateReader) -> Self:
        parts = reader.parts("calibrations")
        reader.require(len(parts) == self.stages, "calibrations does not match stages")
        calibrations = [Calibration.load(part, len(self.labels)) for part in parts]
        return replace(self, calibrations=calibrations)
