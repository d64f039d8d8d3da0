"""Trains the voting cascade: on jack-knifed tags, on its own mistakes, and with calibration."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from chunkparse.encoder.frozen import FrozenEncoder, without_tuning
from chunkparse.engines.cascade.boundary_features import dense_features
from chunkparse.engines.cascade.compression import head_rules, head_table
from chunkparse.engines.cascade.decoding.beam import CACHED_LEVELS, Beam
from chunkparse.engines.cascade.decoding.confidence import Calibration, correctness
from chunkparse.engines.cascade.decoding.constraints import level_constraints
from chunkparse.engines.cascade.decoding.oracle import GoldSpans
from chunkparse.engines.cascade.decoding.stage_data import StageData, fingerprints, gold_analyses
from chunkparse.engines.cascade.items import Analyses, Tokens, token_rows
from chunkparse.engines.cascade.labels import label_vocabulary
from chunkparse.engines.cascade.starting_encoder import read_encoder
from chunkparse.engines.cascade.voting.columns import label_kinds
from chunkparse.engines.cascade.voting.datasets import VoterDataset
from chunkparse.engines.cascade.voting.settings import CascadeSettings
from chunkparse.engines.cascade.voting.voters import Chunker, VoterSpec, voter_specs
from chunkparse.engines.protocol import EngineConfig
from chunkparse.kernels.compiled import Array
from chunkparse.learners.curriculum import Curriculum
from chunkparse.learners.dense.network import DenseLearner
from chunkparse.learners.knn.memory import MemoryLearner, SearchParameters
from chunkparse.learners.knn.metric_learning import MetricLearner, MetricParameters
from chunkparse.learners.linear.crf import LinearLearner
from chunkparse.learners.protocol import Learner, Scorer
from chunkparse.learners.sequences import fold_bounds
from chunkparse.support.threads import TrainingContext
from chunkparse.tagging.tagger import Tagger, TaggerDataset
from chunkparse.trees.tree import Tree

_FEWEST_TO_SPLIT = 40  # sentences; with fewer, nothing is held out
_RUN = 20  # consecutive sentences are held out together, as they tend to share a text
_HELD_OUT_SHARE, _MOST_HELD_OUT = 10, 1500
_MOST_FOR_MISTAKES = 20_000  # trees that the quick cascades learn from
_MOST_WITH_MISTAKES = 80_000  # trees that they parse
_PARSE_BATCH = 200
_FEW_WORDS = 100_000  # the memory of so small a treebank is quick, and needs all its items
_LEVEL_DAMPING = 100  # an item comes again at each level, and would be learnt by heart


class Trainer:
    """Each step of training, in the order that `VotingCascade.train` takes them."""

    def __init__(
        self, trees: Sequence[Tree], config: EngineConfig, context: TrainingContext
    ) -> None:
        self.trees, self.config, self.context = trees, config, context
        self.settings: CascadeSettings = config.settings
        self.curriculum = Curriculum.checked(len(trees), self.settings.training.background)
        self.labels = label_vocabulary(trees)
        self.head_rules = head_table(head_rules(config), self.labels)
        self.gold = GoldSpans.of(trees, self.labels)
        self.constraints = level_constraints(trees, self.labels)
        kinds = label_kinds(self.labels.names)
        self.specs = [voter_specs(config, constraints, kinds) for constraints in self.constraints]
        self.sentences = np.arange(len(trees))
        self.encoder = _frozen_encoder(config, trees)
        self.vectors = self.encoder.of_treebank(trees, context) if self.encoder else None
        self.tagger, self.tokens = self._tag()

    def _tag(self) -> tuple[Tagger, Tokens]:
        """The chunkers learn from tags as wrong as those that they will be given.

        The tags of a chunk corpus are a tagger's already, and are what it will be tested with.
        """
        features, background = self.config.files["tagger.features"], self.curriculum.background
        dataset = TaggerDataset(self.trees, self.settings.tagger, features, background)
        if self.vectors is not None:
            dataset.add_hints(self.vectors, self.context)
        count = self.settings.training.tag_folds
        jackknife = count > 1 and len(self.trees) >= _FEWEST_TO_SPLIT and len(self.constraints) > 1
        folds = list(pairwise(fold_bounds(len(self.trees), count))) if jackknife else []
        tasks: list[Callable[[], Any]] = [partial(dataset.tagger, range(dataset.settings.epochs))]
        tasks += [partial(dataset.held_out_tags, fold) for fold in folds]
        tagger, *guesses = self.context.map("Tagger", lambda task: task(), tasks)
        tags = self.labels.encode(dataset.tags)[np.concatenate(guesses) if folds else dataset.gold]
        return tagger, Tokens(dataset.starts, dataset.described, tags)

    def stage_data(self) -> list[StageData]:
        """The base's training data and, for trees, that of the levels above."""
        base = StageData.of(token_rows(self.tokens, self.sentences), self.gold, self.constraints[0])
        if len(self.constraints) == 1:
            return [base]
        levels = gold_analyses(base, self.gold, self.constraints[1], self.head_rules)
        stage_data = [base, StageData.of(Analyses.join(levels), self.gold, self.constraints[1])]
        if not self.settings.training.mistakes or len(self.trees) < _FEWEST_TO_SPLIT:
            return stage_data
        del levels
        halves = self.context.map("Mistakes", partial(self._mistakes, stage_data), (0, 1))
        analyses = Analyses.join([stage_data.pop().analyses, *chain(*halves)])
        return [base, StageData.of(analyses, self.gold, self.constraints[1])]

    def _mistakes(self, stage_data: list[StageData], half: int) -> list[Analyses]:
        """The wrong analyses that a cascade makes of one half, after a short look at the other."""
        runs = self.sentences // (_RUN * (5 if len(self.trees) > 1000 else 1))
        parsed = runs % 2 == half
        seen = ~parsed & (runs // 2 % (len(self.trees) // _MOST_FOR_MISTAKES + 1) == 0)
        chunkers = []
        for data, stage_specs in zip(stage_data, self.specs, strict=True):
            # One voter alone errs in much the same way as all.
            spec = stage_specs[0 if stage_specs[0].learner == "linear" else -1]
            dataset = self._dataset(data, spec, seen)
            learner = self._learner(spec, dataset, 0)
            learner.partial_fit(dataset, range((self._epochs(spec, data) + 1) // 2))
            voter = (spec._replace(weight=1.0), learner.scorer(dataset))
            chunkers.append(Chunker(data.constraints, [voter], 0.0))
        right = np.sort(fingerprints(stage_data[1].analyses))
        wrong = []
        parsed &= runs // 2 % (len(self.trees) // _MOST_WITH_MISTAKES + 1) == 0
        for batch in np.array_split(self.sentences[parsed], parsed.sum() // _PARSE_BATCH + 1):
            for rows in self._beam(chunkers, 1).levels(token_rows(self.tokens, batch)):
                marks = fingerprints(rows)
                known = right[np.searchsorted(right, marks).clip(max=len(right) - 1)] == marks
                wrong.append(rows.take(np.flatnonzero(~known)))
        return wrong

    def chunkers(self, stage_data: list[StageData]) -> tuple[list[Chunker], list[Calibration]]:
        """Train every voter, and calibrate the base alone and the whole cascade.

        Until the last epoch some sentences are held out for calibration. They then come several
        times, so that they are not lost to the model.
        """
        main = self.sentences - self.curriculum.background
        period = max(_HELD_OUT_SHARE, (main[-1] + 1) // _MOST_HELD_OUT)
        held = (main >= 0) & (main // _RUN % period == period - 1)
        pairs = zip(stage_data, self.specs, strict=True)
        jobs = [(data, spec) for data, stage_specs in pairs for spec in stage_specs]
        order = sorted(range(len(jobs)), key=lambda job: not jobs[job][0].constraints.rooted)
        learners: dict[int, Learner] = {}

        def begin(job: int) -> Scorer:
            data, spec = jobs[job]
            dataset = self._dataset(data, spec, ~held)
            learners[job] = self._learner(spec, dataset, job)
            epochs = self._epochs(spec, data)
            name = f"{'Levels' if data.constraints.rooted else 'Base'}, {spec.learner}"
            for epoch in self.context.steps(
                f"{name} {spec.representation.scheme}", range(epochs - 1)
            ):
                included = self.curriculum.included(epoch, epochs) & ~held
                learners[job].partial_fit(self._dataset(data, spec, included), range(1))
            return learners[job].scorer(dataset)

        def finish(job: int) -> Scorer:
            data, spec = jobs[job]
            epochs, learner = self._epochs(spec, data), learners.pop(job)
            times = self.curriculum.included(epochs - 1, epochs) + held * (min(epochs, 3) - 1)
            learner.partial_fit(self._dataset(data, spec, times), range(1))
            return learner.scorer(self._dataset(data, spec, np.ones_like(held)))

        def assemble(stage: str, step: Callable[[int], Scorer]) -> list[Chunker]:
            scorers = dict(zip(order, self.context.map(stage, step, order), strict=True))
            voters = [(data, (spec, scorers[job])) for job, (data, spec) in enumerate(jobs)]
            cost = self.settings.search.bracket_cost
            return [
                Chunker(d.constraints, [v for own, v in voters if own is d], cost)
                for d in stage_data
            ]

        calibrations = self._calibrate(assemble("Chunkers", begin), self.sentences[held])
        return assemble("Last epoch", finish), calibrations

    def _calibrate(self, chunkers: list[Chunker], held: Array) -> list[Calibration]:
        punctuation = self.head_rules.punctuation[
            self.labels.encode(t for x in self.trees for t in x.tags)
        ]

        def fit(stages: int) -> Calibration:
            if not len(held):
                return Calibration.none(len(self.labels))
            width = min(self.settings.search.beam, 4) if stages > 1 else 1
            found = self._beam(chunkers[:stages], width).search(token_rows(self.tokens, held))
            return Calibration.fit(
                found, correctness(found, self.gold, punctuation), len(self.labels)
            )

        return self.context.map("Calibration", fit, range(1, len(chunkers) + 1))

    def _beam(self, chunkers: list[Chunker], width: int) -> Beam:
        stages = tuple(chunker.over(self.vectors).stage(self.tokens, width) for chunker in chunkers)
        margin = self.settings.search.margin
        return Beam.of_stages(stages, self.head_rules, width, margin, cached_levels=CACHED_LEVELS)

    def _dataset(self, data: StageData, spec: VoterSpec, times: Array) -> VoterDataset:
        """Each row of the data, as many times as its sentence is wanted."""
        repeats = times[data.analyses.sentences].astype(np.int64)
        return VoterDataset(data, np.repeat(np.arange(len(repeats)), repeats), spec, self.tokens)

    def _epochs(self, spec: VoterSpec, data: StageData) -> int:
        linear = self.settings.linear
        if spec.learner == "memory":
            return self.settings.memory.epochs
        return linear.level_epochs if data.constraints.rooted else linear.base_epochs

    def _learner(self, spec: VoterSpec, dataset: VoterDataset, number: int) -> Learner:
        width, seed = spec.representation.width, self.settings.training.seed + number
        memory, linear = self.settings.memory, self.settings.linear
        rooted, dense = dataset.data.constraints.rooted, None
        if self.vectors is not None:
            outputs = memory.dimensions(rooted) if spec.learner == "memory" else width
            dense = DenseLearner(dense_features(len(self.labels)), self.vectors, outputs, seed)
        if spec.learner == "memory":
            values = memory.values // (1 if rooted else len(set(memory.representations)))
            damping = _LEVEL_DAMPING if rooted else 1
            parameters = MetricParameters(memory.dimensions(rooted), damping, values)
            metric = MetricLearner(dataset, width, parameters, seed, dense)
            search = SearchParameters(memory.neighbours, memory.budget, memory.sharpness)
            thinning = memory.thinning if self.tokens.starts[-1] > _FEW_WORDS else 1
            return MemoryLearner(metric, width, search, thinning, dense)
        return LinearLearner(
            dataset,
            width,
            rate=linear.rate,
            dropout=linear.dropout,
            margin=linear.margin,
            smallest=linear.smallest,
            seed=seed,
            dense=dense,
            sharded=rooted,
            jobs=self.context.jobs,
        )


def _frozen_encoder(config: EngineConfig, trees: Sequence[Tree]) -> FrozenEncoder | None:
    if config.pretrained is None:
        return None
    weights = read_encoder(source := config.pretrained(), 0)
    if isinstance(source, Path):
        weights = without_tuning(weights, trees)
    return FrozenEncoder.fit(weights, trees)
