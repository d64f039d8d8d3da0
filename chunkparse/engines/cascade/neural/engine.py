"""The engine `neural`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.util import find_spec
from typing import ClassVar, Self

import numpy as np

from chunkparse.encoder.weights import EncoderWeights
from chunkparse.engines.cascade.boundary_features import item_features
from chunkparse.engines.cascade.compression import head_rules, head_table
from chunkparse.engines.cascade.decoding.batch_search import SearchRequest
from chunkparse.engines.cascade.decoding.beam import CACHED_LEVELS, Beam, Stage
from chunkparse.engines.cascade.decoding.confidence import Calibration, logistic
from chunkparse.engines.cascade.decoding.history import Derivations
from chunkparse.engines.cascade.decoding.representations import bracket_costs
from chunkparse.engines.cascade.items import LABEL, LAST, START, Analyses
from chunkparse.engines.cascade.neural.encoded import EncodedCascade, ProjectedBatch, tagged_tokens
from chunkparse.engines.cascade.neural.inventory import Inventory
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
from chunkparse.trees.explanation import Reason
from chunkparse.trees.tree import Sentence, Tree


@dataclass(frozen=True)
class EncodedBatch(ProjectedBatch):
    """Its arrays are float32.

    Attributes:
        spans: The span scorer's opinion, if whole trees are wanted and it counts.
    """

    spans: SpanScores | None


@dataclass(frozen=True)
class NeuralCascade(EncodedCascade[EncodedBatch]):
    Settings: ClassVar[type] = NeuralSettings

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
        network = CascadeNetwork.of(tuned.inventory, encoder, tuned.output_layers)
        return cls.of(network, config).calibrated(tuned.held_out, context)

    @classmethod
    def of(cls, network: CascadeNetwork, config: EngineConfig) -> Self:
        """Make the parser of a trained network, with confidences that are not calibrated yet."""
        labels = network.inventory.labels
        uncalibrated = [Calibration.none(len(labels)) for _ in network.inventory.constraints]
        rules = head_table(head_rules(config), labels)
        return cls(config.settings, labels, rules, uncalibrated, network)

    @property
    def inventory(self) -> Inventory:
        return self.network.inventory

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

        tag_scores = layers.tags(projected, boundaries_before(starts))
        tags, tokens = tagged_tokens(sentences, starts, tag_scores, inventory)

        spans = None
        if stages > 1 and self.settings.search.span_weight:
            n_codes = len(self.labels)
            spans = SpanScores.of(layers, projected, starts, inventory.span_labels, n_codes)
        return EncodedBatch(tags, tokens, tag_scores, layers.item_rows(projected), spans)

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
        return self.network.state() | self._calibrations_state()

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig) -> Self:
        compile_alongside("chunkparse.engines.cascade.precompile", "for_neural")
        return cls.of(CascadeNetwork.load(reader), config)._with_saved_calibrations(reader)
