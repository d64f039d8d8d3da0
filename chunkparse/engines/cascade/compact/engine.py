"""The engine `compact`."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from typing import ClassVar, Self

import numpy as np

from chunkparse.encoder.recurrent.encoder import RecurrentEncoder
from chunkparse.engines.cascade.compact.chunkers import UNIT_BITS, CompactChunkers, compact_search
from chunkparse.engines.cascade.compact.network import CompactNetwork
from chunkparse.engines.cascade.compact.settings import CompactSettings
from chunkparse.engines.cascade.compression import head_rules, head_table
from chunkparse.engines.cascade.decoding.beam import Beam, search_plan
from chunkparse.engines.cascade.decoding.confidence import Calibration
from chunkparse.engines.cascade.decoding.representations import bracket_costs
from chunkparse.engines.cascade.neural.encoded import EncodedCascade, ProjectedBatch, tagged_tokens
from chunkparse.engines.cascade.neural.inventory import Inventory
from chunkparse.engines.protocol import EngineConfig
from chunkparse.kernels.compiled import Array
from chunkparse.kernels.compiling import compile_alongside
from chunkparse.learners.sequences import sentence_starts
from chunkparse.support.errors import UsageError
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.tagging.alternatives import TagScores
from chunkparse.trees.explanation import Reason
from chunkparse.trees.tree import Sentence, Tree

_CACHED_LEVELS = 4  # few, so that the score cache itself stays in the processor's
_UNIT_STEP = np.float32(2.0**-UNIT_BITS)


@dataclass(frozen=True)
class CompactCascade(EncodedCascade[ProjectedBatch]):
    """Its batches hold their tag scores and item rows as whole numbers of `_UNIT_STEP`."""

    Settings: ClassVar[type] = CompactSettings

    settings: CompactSettings
    network: CompactNetwork

    @classmethod
    def check_config(cls, config: EngineConfig) -> None:
        config.settings.compact.check()
        if not find_spec("torch"):
            raise UsageError(
                "training the recipe compact needs torch. Install chunkparse's extra 'neural', or "
                "train linear, which does not."
            )

    @classmethod
    def train(cls, trees: Sequence[Tree], config: EngineConfig, context: TrainingContext) -> Self:
        from chunkparse.engines.cascade.compact.training import train_network

        network, held_out = train_network(trees, config, context)
        return cls.of(network, config).calibrated(held_out, context)

    @classmethod
    def of(cls, network: CompactNetwork, config: EngineConfig) -> Self:
        """Make the parser of a trained network, with confidences that are not calibrated yet."""
        labels = network.inventory.labels
        uncalibrated = [Calibration.none(len(labels)) for _ in network.inventory.constraints]
        rules = head_table(head_rules(config), labels)
        return cls(config.settings, labels, rules, uncalibrated, network)

    @property
    def inventory(self) -> Inventory:
        return self.network.inventory

    @property
    def encoder_weights(self) -> RecurrentEncoder:
        return self.network.encoder

    @property
    def phrase_columns(self) -> slice:
        return slice(0, self.network.encoder.width)

    def encode(self, sentences: Sequence[Sentence | Tree]) -> Array:
        return self.network.encoder(sentences)

    def _tagged(
        self, sentences: Sequence[Sentence], stages: int, vectors: Array | None = None
    ) -> ProjectedBatch:
        if vectors is None:
            vectors = self.encode(sentences)
        starts = sentence_starts(sentences)
        tag_scores = self.network.tag_scores(vectors, starts)
        tags, tokens = tagged_tokens(sentences, starts, tag_scores, self.inventory)
        return ProjectedBatch(tags, tokens, tag_scores, self.network.item_rows(vectors))

    def tag_scores(self, batch: ProjectedBatch, number: int) -> TagScores:
        return super().tag_scores(batch, number)._replace(factor=float(_UNIT_STEP))

    def _beam(self, batch: ProjectedBatch, stages: int, width: int, margin: float) -> Beam:
        constraints = self.constraints[:stages]
        chunkers = [
            chunker._replace(costs=bracket_costs(own, self.settings.search.bracket_cost, width))
            for chunker, own in zip(self.network.chunkers, constraints, strict=False)
        ]
        scorer = CompactChunkers(batch.item_rows, len(self.labels), chunkers[0], chunkers[-1])
        plan = search_plan(constraints, self.head_rules, width, margin, _CACHED_LEVELS)
        return Beam(scorer, plan, compact_search)

    def _reasons(self, batch: ProjectedBatch, tree: Tree, phrases: Array) -> tuple[Reason, ...]:
        from chunkparse.engines.cascade.decoding.replay import taken_levels
        from chunkparse.engines.cascade.neural.explain import reasons

        levels = taken_levels(phrases, batch.tokens, self.constraints, self.head_rules)
        rows = batch.item_rows * _UNIT_STEP
        return reasons(levels, tree.tokens, self.inventory, self.network.in_floats, rows)

    def state(self) -> State:
        return self.network.state() | self._calibrations_state()

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig) -> Self:
        compile_alongside("chunkparse.engines.cascade.precompile", "for_voters")
        return cls.of(CompactNetwork.load(reader), config)._with_saved_calibrations(reader)
