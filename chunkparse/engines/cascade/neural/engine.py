"""The engine `neural`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.util import find_spec
from itertools import chain, pairwise
from typing import ClassVar, Self

import numpy as np

from chunkparse.encoder.weights import EncoderWeights
from chunkparse.engines.cascade.boundary_features import item_features
from chunkparse.engines.cascade.compression import head_rules, head_table
from chunkparse.engines.cascade.decoding.batch_search import SearchRequest, TaggedBatch
from chunkparse.engines.cascade.decoding.beam import CACHED_LEVELS, Beam, Stage
from chunkparse.engines.cascade.decoding.confidence import Calibration, correctness, logistic
from chunkparse.engines.cascade.decoding.history import Derivations
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.decoding.oracle import GoldSpans
from chunkparse.engines.cascade.decoding.parser import BeamParser
from chunkparse.engines.cascade.decoding.representations import bracket_costs
from chunkparse.engines.cascade.items import LABEL, LAST, START, Analyses, Tokens
from chunkparse.engines.cascade.neural.network import CascadeNetwork
from chunkparse.engines.cascade.neural.settings import NeuralSettings
from chunkparse.engines.cascade.neural.spans import SpanScores
from chunkparse.engines.protocol import EngineConfig
from chunkparse.kernels.compiled import Array
from chunkparse.kernels.compiling import compile_alongside
from chunkparse.learners.sequences import boundaries_before, sentence_starts
from chunkparse.support.errors import UsageError
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.tagging.alternatives import TagScores
from chunkparse.trees.explanation import Reason
from chunkparse.trees.tree import Sentence, Tree


@dataclass(frozen=True)
class EncodedBatch(TaggedBatch):
    """A batch after the encoder has read it.

    Attributes:
        item_rows: float32 of shape (n_boundaries * ITEM_BOUNDARIES, ITEM_WIDTH): what each boundary
            adds to an item in each of its roles.
        tag_scores: float32 of shape (n_tokens, n_tags).
        spans: The span scorer's opinion, if whole trees are wanted and it counts.
    """

    tag_scores: Array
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
        labels = network.inventory.labels
        uncalibrated = [Calibration.none(len(labels)) for _ in network.inventory.constraints]
        rules = head_table(head_rules(config), labels)
        return cls(config.settings, labels, rules, uncalibrated, network)

    def calibrated(self, trees: Sequence[Tree], context: TrainingContext) -> Self:
        """The same parser, with confidences that fit these trees, which it has not seen."""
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

    @property
    def constraints(self) -> list[LevelConstraints]:
        return self.network.inventory.constraints

    @property
    def encoder_weights(self) -> EncoderWeights:
        return self.network.weights

    @property
    def phrase_columns(self) -> slice:
        columns = self.network.output_layers.sizes.columns
        return slice(columns["span_start"].start, columns["span_end"].stop)

    def encode(self, sentences: Sequence[Sentence | Tree]) -> Array:
        return self.network.encoder(sentences)

    def _tagged(
        self, sentences: Sequence[Sentence], stages: int, vectors: Array | None = None
    ) -> EncodedBatch:
        layers = self.network.output_layers
        inventory = self.network.inventory
        projected = self.encode(sentences) if vectors is None else vectors
        starts = sentence_starts(sentences)

        # Each token gets its best tag, unless its sentence came with tags.
        tag_scores = layers.tags(projected, boundaries_before(starts))
        best = self.labels.decode(inventory.tags[tag_scores.argmax(axis=1)])
        places = zip(sentences, pairwise(starts.tolist()), strict=True)
        tags = [sentence.tags or tuple(best[first:end]) for sentence, (first, end) in places]
        tokens = Tokens.undescribed(starts, self.labels.encode(chain.from_iterable(tags)))

        spans = None
        if stages > 1 and self.settings.search.span_weight:
            n_codes = len(self.labels)
            spans = SpanScores.of(layers, projected, starts, inventory.span_labels, n_codes)
        return EncodedBatch(tags, tokens, tag_scores, layers.item_rows(projected), spans)

    def tag_scores(self, batch: EncodedBatch, number: int) -> TagScores:
        first, end = batch.tokens.starts[number : number + 2]
        names = self.labels.decode(self.network.inventory.tags)
        return TagScores(names, batch.tag_scores[first:end])

    def _beam(self, batch: EncodedBatch, stages: int, width: int, margin: float) -> Beam:
        search = self.settings.search

        def describe(analyses: Analyses) -> Array:
            return item_features(analyses, len(self.labels))

        def stage(number: int) -> Stage:
            constraints = self.constraints[number]
            costs = bracket_costs(constraints, search.bracket_cost, width)

            def score(features: Array) -> Array:
                return self.network.output_layers.items(number, batch.item_rows, features) - costs

            return Stage(constraints, describe, score)

        def span_gains(below: Analyses, parents: Array, above: Analyses) -> Array:
            assert batch.spans is not None
            return search.span_weight * batch.spans.gains(below, parents, above)

        return Beam.of_stages(
            [stage(number) for number in range(stages)],
            self.head_rules,
            width,
            margin,
            cached_levels=CACHED_LEVELS,
            rescore=span_gains if stages > 1 and batch.spans is not None else None,
        )

    def search(self, batch: EncodedBatch, request: SearchRequest) -> Derivations:
        if batch.spans is None or request.stages == 1:
            return super().search(batch, request)
        spans = batch.spans
        if request.given is not None:
            spans = spans.allowing(request.given.required.rows)
        found = super().search(replace(batch, spans=spans), request)

        # A bracket's probability is the mean of its level's and the span scorer's.
        odds = spans.of_phrases(*found.phrases[:, [START, LAST, LABEL]].T)
        marginal = (found.marginal + logistic(odds)) / 2
        return found._replace(marginal=marginal.astype(np.float32))

    def _reasons(self, batch: EncodedBatch, tree: Tree, phrases: Array) -> tuple[Reason, ...]:
        from chunkparse.engines.cascade.decoding.replay import taken_levels
        from chunkparse.engines.cascade.neural.explain import reasons

        network = self.network
        levels = taken_levels(phrases, batch.tokens, self.constraints, self.head_rules)
        return reasons(
            levels, tree.tokens, network.inventory, network.output_layers, batch.item_rows
        )

    def state(self) -> State:
        calibrations = [calibration.state() for calibration in self.calibrations]
        return self.network.state() | {"calibrations": calibrations}

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig) -> Self:
        compile_alongside("chunkparse.engines.cascade.precompile", "for_neural")
        parser = cls.of(CascadeNetwork.load(reader), config)
        parts = reader.parts("calibrations")
        reader.require(len(parts) == parser.stages, "calibrations does not match stages")
        calibrations = [Calibration.load(part, len(parser.labels)) for part in parts]
        return replace(parser, calibrations=calibrations)
