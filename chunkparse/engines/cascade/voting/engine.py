"""The engine of the recipes `memory` and `linear`."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import ClassVar, Self

from chunkparse.encoder.frozen import FrozenEncoder
from chunkparse.encoder.weights import EncoderWeights
from chunkparse.engines.cascade.boundary_features import dense_features
from chunkparse.engines.cascade.compression import head_rules, head_table
from chunkparse.engines.cascade.decoding.beam import Beam
from chunkparse.engines.cascade.decoding.confidence import Calibration
from chunkparse.engines.cascade.decoding.constraints import constraints_state, load_constraints
from chunkparse.engines.cascade.decoding.history import Derivations
from chunkparse.engines.cascade.decoding.parser import BeamParser, TaggedBatch
from chunkparse.engines.cascade.items import Tokens
from chunkparse.engines.cascade.labels import load_labels
from chunkparse.engines.cascade.voting.columns import label_kinds
from chunkparse.engines.cascade.voting.linear_search import LinearStage, linear_search, linear_stage
from chunkparse.engines.cascade.voting.settings import CascadeSettings
from chunkparse.engines.cascade.voting.sources import TrainingSentences
from chunkparse.engines.cascade.voting.voters import Chunker, VoterSpec, voter_specs
from chunkparse.engines.protocol import EngineConfig
from chunkparse.kernels.compiled import Array
from chunkparse.kernels.compiling import compile_alongside
from chunkparse.learners.dense.network import DenseNetwork
from chunkparse.learners.knn.index import EXACT
from chunkparse.learners.knn.memory import SearchParameters, ValueMemory
from chunkparse.learners.linear.crf import LinearScorer
from chunkparse.learners.linear.weight_table import WeightTable
from chunkparse.learners.protocol import Scorer
from chunkparse.learners.sequences import sentence_starts
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.tagging.tagger import Tagger
from chunkparse.trees.explanation import Reason
from chunkparse.trees.tree import Sentence, Tree


@dataclass(frozen=True)
class VotingBatch(TaggedBatch):
    chunkers: list[Chunker]  # over this batch's vectors, if there is an encoder


@dataclass(frozen=True)
class VotingCascade(BeamParser[VotingBatch]):
    Settings: ClassVar[type] = CascadeSettings

    settings: CascadeSettings
    tagger: Tagger
    chunkers: list[Chunker]  # the base's and, unless it was trained on chunks, the levels'
    sources: TrainingSentences | None
    encoder: FrozenEncoder | None = None

    @classmethod
    def check_config(cls, config: EngineConfig) -> None:
        if config.pretrained:
            config.pretrained()

    @classmethod
    def train(cls, trees: Sequence[Tree], config: EngineConfig, context: TrainingContext) -> Self:
        from chunkparse.engines.cascade.voting.training import Trainer

        trainer = Trainer(trees, config, context)
        chunkers, calibrations = trainer.chunkers(trainer.stage_data())
        sources = TrainingSentences.of(trees) if "memory" in config.settings.learners else None
        parts = (trainer.labels, trainer.heads, calibrations, trainer.tagger, chunkers, sources)
        trained = cls(config.settings, *parts, trainer.encoder)
        # Training always searches approximately; loading heeds memory.search.
        exact = config.settings.memory.search == "exact"
        return cls.load(StateReader(trained.state()), config) if exact else trained

    @property
    def encoder_weights(self) -> EncoderWeights | None:
        return self.encoder.weights if self.encoder else None

    @property
    def phrase_columns(self) -> slice:
        return slice(0, self.encoder.width if self.encoder else 0)

    def encode(self, sentences: Sequence[Sentence | Tree]) -> Array:
        assert self.encoder
        return self.encoder(sentences)

    def _tagged(
        self, sentences: Sequence[Sentence], stages: int, vectors: Array | None = None
    ) -> VotingBatch:
        described = self.tagger.lexicon.describe(sentences)
        if self.encoder and vectors is None:
            vectors = self.encode(sentences)
        tags = self.tagger.tag_described(sentences, described, vectors)
        codes = self.labels.encode(chain.from_iterable(tags))
        chunkers = [chunker.over(vectors) for chunker in self.chunkers[:stages]]
        return VotingBatch(tags, Tokens(sentence_starts(sentences), described, codes), chunkers)

    def _beam(self, batch: VotingBatch, stages: int, width: int, margin: float) -> Beam:
        voting = tuple(chunker.stage(batch.tokens, width) for chunker in batch.chunkers[:stages])
        return Beam(voting, self.heads, width, margin)

    def search(self, batch: VotingBatch, stages: int, width: int, k: int) -> Derivations:
        width, margin = self._limits(stages, width, k)
        if linear := self._linear_stages[width > 1][:stages]:
            return linear_search(linear, batch.tokens, self.heads, width, margin, k)
        return super().search(batch, stages, width, k)

    @cached_property
    def _linear_stages(self) -> list[list[LinearStage]]:
        """Without a beam and with one. There are none unless the chunkers are plain linear ones."""
        found = ((linear_stage(chunker, width) for chunker in self.chunkers) for width in (1, 2))
        return [list(filter(None, stages)) for stages in found]

    def _reasons(self, batch: VotingBatch, tree: Tree, found: Derivations) -> tuple[Reason, ...]:
        from chunkparse.engines.cascade.voting.explain import Replay

        replay = Replay(tree, batch.tokens, self.labels, self.tagger.lexicon, self.sources)
        return replay.reasons(found.phrases, batch.chunkers, self.heads)

    def state(self) -> State:
        return {
            "labels": self.labels.strings,
            "tagger": self.tagger.state(),
            "sources": self.sources.state() if self.sources else None,
            **({"encoder": self.encoder.state()} if self.encoder else {}),
            "stages": [
                {
                    **constraints_state(chunker.constraints),
                    "voters": [scorer.state() for _, scorer in chunker.voters],
                    "calibration": self.calibrations[number].state(),
                }
                for number, chunker in enumerate(self.chunkers)
            ],
        }

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig) -> Self:
        compile_alongside("chunkparse.engines.cascade.precompile", "for_voters")
        settings: CascadeSettings = config.settings
        labels, stages = load_labels(reader), reader.parts("stages")
        all_constraints = load_constraints(reader, labels)
        sources = (
            TrainingSentences.load(reader.part("sources"))
            if "memory" in settings.learners
            else None
        )
        memory = settings.memory
        budget = EXACT if memory.search == "exact" else memory.budget
        parameters = SearchParameters(memory.neighbours, budget, memory.sharpness)

        encoder = FrozenEncoder.load(reader.part("encoder")) if settings.encoder else None
        inputs = encoder.width if encoder else 0

        def scorer(spec: VoterSpec, part: StateReader, axes: int) -> Scorer:
            width, network = spec.representation.width, None
            if encoder:
                outputs = axes if spec.learner == "memory" else width
                features = dense_features(len(labels))
                network = DenseNetwork.load(part.part("network"), features, inputs, outputs)
            if sources and spec.learner == "memory":
                memory = ValueMemory.load(part, width, axes, len(sources.tokens), parameters)
                return replace(memory, network=network)
            return LinearScorer(WeightTable.load(part, width), network)

        def chunker(rooted: int) -> Chunker:
            stage, constraints = stages[rooted], all_constraints[rooted]
            parts = stage.parts("voters")
            wanted = voter_specs(config, constraints, label_kinds(labels.names))
            stage.require(len(parts) == len(wanted), "voters does not match the recipe")
            axes = memory.dimensions(constraints.rooted)
            voters = [(s, scorer(s, part, axes)) for s, part in zip(wanted, parts, strict=True)]
            return Chunker(constraints, voters, settings.search.bracket_cost)

        with ThreadPoolExecutor(1) as pool:  # the levels take longer than all the rest
            upper = pool.map(chunker, range(1, len(stages)))
            tagger = Tagger.load(reader.part("tagger"), config.files["tagger.features"], inputs)
            chunkers = [chunker(0), *upper]
        return cls(
            settings,
            labels,
            head_table(head_rules(config), labels),
            [Calibration.load(stage.part("calibration"), len(labels)) for stage in stages],
            tagger,
            chunkers,
            sources,
            encoder,
        )
