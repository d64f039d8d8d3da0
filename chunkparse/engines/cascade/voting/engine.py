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
from chunkparse.engines.cascade.decoding.batch_search import TaggedBatch
from chunkparse.engines.cascade.decoding.beam import CACHED_LEVELS, Beam
from chunkparse.engines.cascade.decoding.confidence import Calibration
from chunkparse.engines.cascade.decoding.constraints import constraints_state, load_constraints
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.decoding.parser import BeamParser
from chunkparse.engines.cascade.items import Tokens
from chunkparse.engines.cascade.labels import load_labels
from chunkparse.engines.cascade.voting.columns import label_kinds
from chunkparse.engines.cascade.voting.linear_search import LinearStage, linear_beam, linear_stage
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
from chunkparse.support.vocabulary import Vocabulary
from chunkparse.tagging.alternatives import TagScores
from chunkparse.tagging.tagger import Tagger
from chunkparse.trees.explanation import Reason
from chunkparse.trees.tree import Sentence, Tree


@dataclass(frozen=True)
class VotingBatch(TaggedBatch):
    """A tagged batch.

    Attributes:
        vectors: The encoder's, of shape (n_boundaries, width), if there is an encoder.
        chunkers: The model's chunkers, over those vectors.
    """

    vectors: Array | None
    chunkers: list[Chunker]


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
        trained = cls(
            settings=config.settings,
            labels=trainer.labels,
            head_rules=trainer.head_rules,
            calibrations=calibrations,
            tagger=trainer.tagger,
            chunkers=chunkers,
            sources=sources,
            encoder=trainer.encoder,
        )
        if config.settings.memory.search == "exact":
            # Training always searches approximately, and only loading heeds this key.
            return cls.load(StateReader(trained.state()), config)
        return trained

    @property
    def constraints(self) -> list[LevelConstraints]:
        return [chunker.constraints for chunker in self.chunkers]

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
        tokens = Tokens(sentence_starts(sentences), described, codes)
        return VotingBatch(tags, tokens, vectors, chunkers)

    def tag_scores(self, batch: VotingBatch, number: int) -> TagScores:
        first, end = batch.tokens.starts[number : number + 2]
        vectors = batch.vectors
        if vectors is not None:
            # Each sentence before this one has one boundary more than it has tokens.
            vectors = vectors[first + number : end + number + 1]
        return self.tagger.opinion(batch.tokens.described[first:end], vectors)

    def _beam(self, batch: VotingBatch, stages: int, width: int, margin: float) -> Beam:
        linear = self._linear_stages[min(width, 2)][:stages]
        if linear:
            return linear_beam(linear, batch.tokens, self.head_rules, width, margin)
        voting = [chunker.stage(batch.tokens, width) for chunker in batch.chunkers[:stages]]
        return Beam.of_stages(voting, self.head_rules, width, margin, cached_levels=CACHED_LEVELS)

    @cached_property
    def _linear_stages(self) -> dict[int, list[LinearStage]]:
        """The chunkers as arrays, if they are plain linear ones: for a width of 1, and of more."""
        by_width = {}
        for width in (1, 2):
            stages = [linear_stage(chunker, width) for chunker in self.chunkers]
            by_width[width] = [stage for stage in stages if stage is not None]
        return by_width

    def _reasons(self, batch: VotingBatch, tree: Tree, phrases: Array) -> tuple[Reason, ...]:
        from chunkparse.engines.cascade.voting.explain import Replay

        replay = Replay(tree, batch.tokens, self.labels, self.tagger.lexicon, self.sources)
        return replay.reasons(phrases, batch.chunkers, self.head_rules)

    def state(self) -> State:
        state: State = {
            "labels": self.labels.strings,
            "tagger": self.tagger.state(),
            "sources": self.sources.state() if self.sources else None,
        }
        if self.encoder:
            state["encoder"] = self.encoder.state()
        state["stages"] = [
            {
                **constraints_state(chunker.constraints),
                "voters": [scorer.state() for _, scorer in chunker.voters],
                "calibration": calibration.state(),
            }
            for chunker, calibration in zip(self.chunkers, self.calibrations, strict=True)
        ]
        return state

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig) -> Self:
        compile_alongside("chunkparse.engines.cascade.precompile", "for_voters")
        settings: CascadeSettings = config.settings
        labels = load_labels(reader)
        stages = reader.parts("stages")
        constraints = load_constraints(reader, labels)
        sources = None
        if "memory" in settings.learners:
            sources = TrainingSentences.load(reader.part("sources"))
        encoder = FrozenEncoder.load(reader.part("encoder")) if settings.encoder else None
        vector_width = encoder.width if encoder else 0

        # The upper levels take longer to load than all the rest, so a second thread does them.
        loader = _ChunkerLoader(config, labels, sources, vector_width)
        with ThreadPoolExecutor(1) as pool:
            upper = pool.map(loader.chunker, stages[1:], constraints[1:])
            features = config.files["tagger.features"]
            tagger = Tagger.load(reader.part("tagger"), features, vector_width)
            chunkers = [loader.chunker(stages[0], constraints[0]), *upper]
        calibrations = [
            Calibration.load(stage.part("calibration"), len(labels)) for stage in stages
        ]
        return cls(
            settings=settings,
            labels=labels,
            head_rules=head_table(head_rules(config), labels),
            calibrations=calibrations,
            tagger=tagger,
            chunkers=chunkers,
            sources=sources,
            encoder=encoder,
        )


@dataclass(frozen=True)
class _ChunkerLoader:
    """Reads a saved stage, with what has been read of the model before it.

    Attributes:
        vector_width: The width of the encoder's vectors, or 0 if there is no encoder.
    """

    config: EngineConfig
    labels: Vocabulary
    sources: TrainingSentences | None
    vector_width: int

    def chunker(self, stage: StateReader, constraints: LevelConstraints) -> Chunker:
        parts = stage.parts("voters")
        specs = voter_specs(self.config, constraints, label_kinds(self.labels.names))
        stage.require(len(parts) == len(specs), "voters does not match the recipe")
        voters = [
            (spec, self._scorer(spec, part, constraints.rooted))
            for spec, part in zip(specs, parts, strict=True)
        ]
        return Chunker(constraints, voters, self.config.settings.search.bracket_cost)

    def _scorer(self, spec: VoterSpec, part: StateReader, rooted: bool) -> Scorer:
        n_classes = spec.representation.width
        if spec.learner == "linear":
            network = self._network(part, n_classes)
            return LinearScorer(WeightTable.load(part, n_classes), network)

        assert self.sources
        settings = self.config.settings.memory
        n_axes = settings.dimensions(rooted)
        network = self._network(part, n_axes)
        budget = EXACT if settings.search == "exact" else settings.budget
        search = SearchParameters(settings.neighbours, budget, settings.sharpness)
        memory = ValueMemory.load(part, n_classes, n_axes, len(self.sources.tokens), search)
        return replace(memory, network=network)

    def _network(self, part: StateReader, n_outputs: int) -> DenseNetwork | None:
        if not self.vector_width:
            return None
        features = dense_features(len(self.labels))
        return DenseNetwork.load(part.part("network"), features, self.vector_width, n_outputs)
