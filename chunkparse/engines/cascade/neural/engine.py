"""The engine `neural`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec
from itertools import chain, pairwise
from typing import ClassVar, Self

import numpy as np

from chunkparse.encoder.weights import EncoderWeights
from chunkparse.engines.cascade.boundary_features import item_features
from chunkparse.engines.cascade.compression import head_rules, head_table
from chunkparse.engines.cascade.decoding.beam import Beam, Stage
from chunkparse.engines.cascade.decoding.confidence import Calibration, correctness, logistic
from chunkparse.engines.cascade.decoding.history import Derivations
from chunkparse.engines.cascade.decoding.oracle import GoldSpans
from chunkparse.engines.cascade.decoding.parser import BeamParser, TaggedBatch
from chunkparse.engines.cascade.decoding.representations import bracket_costs
from chunkparse.engines.cascade.items import LABEL, LAST, START, Analyses, Tokens
from chunkparse.engines.cascade.neural.network import CascadeNetwork
from chunkparse.engines.cascade.neural.settings import NeuralSettings
from chunkparse.engines.cascade.neural.spans import SpanScores
from chunkparse.engines.protocol import EngineConfig
from chunkparse.kernels.compiled import Array
from chunkparse.kernels.compiling import compile_alongside
from chunkparse.learners.score_cache import ScoreCache
from chunkparse.learners.sequences import boundaries_before, sentence_starts
from chunkparse.support.errors import UsageError
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.explanation import Reason
from chunkparse.trees.tree import Sentence, Tree


@dataclass(frozen=True)
class EncodedBatch(TaggedBatch):
    """A batch after the encoder has read it.

    Attributes:
        item_rows: float32 of shape (n_boundaries * ITEM_BOUNDARIES, ITEM_WIDTH): what each boundary
            adds to an item in each of its roles.
    """

    item_rows: Array
    spans: SpanScores | None


@dataclass(frozen=True)
class NeuralCascade(BeamParser[EncodedBatch]):
    Settings: ClassVar[type] = NeuralSettings
    keeps_checkpoints: ClassVar[bool] = True

    settings: NeuralSettings
    network: CascadeNetwork

    @classmethod
    def check_config(cls, config: EngineConfig) -> None:
        if not find_spec("torch"):
            raise UsageError(
                "training the recipe neural needs torch. Install chunkparse's extra 'neural', or "
                "train memory with --set encoder=english, which does not."
            )
        from chunkparse.engines.cascade.starting_encoder import read_encoder

        assert config.pretrained is not None
        read_encoder(config.pretrained(), 0)

    @classmethod
    def train(cls, trees: Sequence[Tree], config: EngineConfig, context: TrainingContext) -> Self:
        from chunkparse.encoder.smoothing import smoothly_quantised
        from chunkparse.engines.cascade.neural.training import tune

        tuned = tune(trees, config, context)
        encoder = smoothly_quantised(tuned.start.with_changes(tuned.encoder), trees)
        network = CascadeNetwork.of(tuned.inventory, encoder, tuned.heads)
        return cls.of(network, config).calibrated(tuned.held_out, context)

    @classmethod
    def of(cls, network: CascadeNetwork, config: EngineConfig) -> Self:
        """Make the parser of a trained network, with confidences that are not calibrated yet."""
        labels, stages = network.inventory.labels, network.inventory.constraints
        none = [Calibration.none(len(labels))] * len(stages)
        return cls(config.settings, labels, head_table(head_rules(config), labels), none, network)

    def calibrated(self, trees: Sequence[Tree], context: TrainingContext) -> Self:
        """The same parser, with confidences that fit these trees, which it has not seen."""
        if not trees:
            return self
        sentences = [Sentence(tree.tokens, tree.tags if tree.chunked else None) for tree in trees]
        batch = self._tagged(sentences, len(self.calibrations))
        gold = GoldSpans.of(trees, self.labels)
        punctuation = self.heads.punctuation[self.labels.encode(t for x in trees for t in x.tags)]

        def fit(stages: int) -> Calibration:
            found = self.search(batch, stages, self.settings.search.beam, 1)
            return Calibration.fit(found, correctness(found, gold, punctuation), len(self.labels))

        stages = range(1, len(self.calibrations) + 1)
        return replace(self, calibrations=context.map("Calibration", fit, stages))

    @property
    def encoder_weights(self) -> EncoderWeights:
        return self.network.weights

    @property
    def phrase_columns(self) -> slice:
        columns = self.network.heads.sizes.columns
        return slice(columns["span_start"].start, columns["span_end"].stop)

    def encode(self, sentences: Sequence[Sentence | Tree]) -> Array:
        return self.network.encoder(sentences)

    def _tagged(
        self, sentences: Sequence[Sentence], stages: int, vectors: Array | None = None
    ) -> EncodedBatch:
        heads = self.network.heads
        inventory = self.network.inventory
        projected = self.encode(sentences) if vectors is None else vectors
        starts = sentence_starts(sentences)
        before = boundaries_before(starts)
        own = self.labels.decode(inventory.tags[heads.tags(projected, before).argmax(axis=1)])
        places = zip(sentences, pairwise(starts.tolist()), strict=True)
        tags = [sentence.tags or tuple(own[first:end]) for sentence, (first, end) in places]
        codes = self.labels.encode(chain.from_iterable(tags))
        spans = None
        if stages > 1 and self.settings.search.span_weight:
            spans = SpanScores.of(heads, projected, starts, inventory.span_labels, len(self.labels))
        return EncodedBatch(
            tags, Tokens.undescribed(starts, codes), heads.item_rows(projected), spans
        )

    def _beam(self, batch: EncodedBatch, stages: int, width: int, margin: float) -> Beam:
        search, spans = self.settings.search, batch.spans

        def stage(number: int) -> Stage:
            constraints = self.network.inventory.constraints[number]
            costs = bracket_costs(constraints, search.bracket_cost, width)
            scores = partial(self.network.heads.items, number, batch.item_rows)
            cached = ScoreCache(scores) if number else scores

            def score(analyses: Analyses) -> Array:
                return cached(item_features(analyses, len(self.labels))) - costs

            return Stage(constraints, score)

        beam = Beam(tuple(map(stage, range(stages))), self.heads, width, margin)
        if spans is None or stages == 1:
            return beam
        return replace(beam, rescore=lambda *level: search.span_weight * spans.gains(*level))

    def search(self, batch: EncodedBatch, stages: int, width: int, k: int) -> Derivations:
        """A bracket's probability is the mean of its level's and the span scorer's."""
        found = super().search(batch, stages, width, k)
        if batch.spans is None or stages == 1:
            return found
        odds = batch.spans.of_phrases(*found.phrases[:, [START, LAST, LABEL]].T)
        return found._replace(marginal=((found.marginal + logistic(odds)) / 2).astype(np.float32))

    def _reasons(self, batch: EncodedBatch, tree: Tree, found: Derivations) -> tuple[Reason, ...]:
        from chunkparse.engines.cascade.decoding.replay import taken_levels
        from chunkparse.engines.cascade.neural.explain import reasons

        inventory = self.network.inventory
        levels = taken_levels(found.phrases, batch.tokens, inventory.constraints, self.heads)
        return reasons(levels, tree.tokens, inventory, self.network.heads, batch.item_rows)

    def state(self) -> State:
        return self.network.state() | {"calibrations": [c.state() for c in self.calibrations]}

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig) -> Self:
        compile_alongside("chunkparse.engines.cascade.precompile", "for_neural")
        network, parts = CascadeNetwork.load(reader), reader.parts("calibrations")
        labels, stages = network.inventory.labels, network.inventory.constraints
        reader.require(len(parts) == len(stages), "calibrations does not match stages")
        calibrations = [Calibration.load(part, len(labels)) for part in parts]
        return replace(cls.of(network, config), calibrations=calibrations)
