"""Trains the voting cascade: on jack-knifed tags, on its own mistakes, and with calibration."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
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
_HELD_OUT_SHARE = 10  # one run in so many is held out for calibration
_MOST_HELD_OUT = 1500  # sentences
_MOST_FOR_MISTAKES = 20_000  # trees that the quick cascades learn from
_MOST_WITH_MISTAKES = 80_000  # trees that they parse
_PARSE_BATCH = 200
_FEW_WORDS = 100_000  # the memory of so small a treebank is quick, and needs all its items
_LEVEL_DAMPING = 100  # an item comes again at each level, and would be learnt by heart


@dataclass
class _Job:
    """The training of one voter.

    Attributes:
        number: Its place among all the voters, which also sets its seed.
        learner: It is there from the first epoch until the last.
    """

    number: int
    data: StageData
    spec: VoterSpec
    learner: Learner | None = None


class Trainer:
    """Each step of training, in the order that `VotingCascade.train` takes them."""

    def __init__(
        self, trees: Sequence[Tree], config: EngineConfig, context: TrainingContext
    ) -> None:
        self.trees = trees
        self.config = config
        self.context = context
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
        features = self.config.files["tagger.features"]
        background = self.curriculum.background
        dataset = TaggerDataset(self.trees, self.settings.tagger, features, background)
        if self.vectors is not None:
            dataset.add_hints(self.vectors, self.context)
        count = self.settings.training.tag_folds
        jackknife = count > 1 and len(self.trees) >= _FEWEST_TO_SPLIT and len(self.constraints) > 1
        folds = list(pairwise(fold_bounds(len(self.trees), count))) if jackknife else []

        # The real tagger and those of the folds are trained side by side.
        tasks: list[Callable[[], Any]] = [partial(dataset.tagger, range(dataset.settings.epochs))]
        tasks += [partial(dataset.held_out_tags, fold) for fold in folds]
        tagger, *guesses = self.context.map("Tagger", lambda task: task(), tasks)
        tag_numbers = np.concatenate(guesses) if folds else dataset.gold
        tags = self.labels.encode(dataset.tags)[tag_numbers]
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

        # These tables are the largest part of training's memory, so each goes as soon as it can.
        del levels
        halves = self.context.map("Mistakes", partial(self._mistakes, stage_data), (0, 1))
        analyses = Analyses.join([stage_data.pop().analyses, *chain(*halves)])
        return [base, StageData.of(analyses, self.gold, self.constraints[1])]

    def _mistakes(self, stage_data: list[StageData], half: int) -> list[Analyses]:
        """The wrong analyses that a cascade makes of one half, after a short look at the other."""
        # The halves are alternate runs of sentences. A large treebank uses only some pairs of runs.
        run_length = 5 * _RUN if len(self.trees) > 1000 else _RUN
        pairs, halves = np.divmod(self.sentences // run_length, 2)
        seen = (halves != half) & (pairs % (len(self.trees) // _MOST_FOR_MISTAKES + 1) == 0)
        parsed = (halves == half) & (pairs % (len(self.trees) // _MOST_WITH_MISTAKES + 1) == 0)

        chunkers = []
        for data, stage_specs in zip(stage_data, self.specs, strict=True):
            # One voter alone errs in much the same way as all.
            spec = stage_specs[0 if stage_specs[0].learner == "linear" else -1]
            dataset = self._dataset(data, spec, seen)
            learner = self._learner(spec, dataset, 0)
            learner.partial_fit(dataset, range((self._epochs(spec, data) + 1) // 2))
            voter = (spec._replace(weight=1.0), learner.scorer(dataset))
            chunkers.append(Chunker(data.constraints, [voter], 0.0))

        # A row is wrong if no level of its gold tree has it.
        right = np.sort(fingerprints(stage_data[1].analyses))
        wrong = []
        for batch in np.array_split(self.sentences[parsed], parsed.sum() // _PARSE_BATCH + 1):
            for rows in self._beam(chunkers, 1).levels(token_rows(self.tokens, batch)):
                marks = fingerprints(rows)
                places = np.searchsorted(right, marks).clip(max=len(right) - 1)
                wrong.append(rows.take(np.flatnonzero(right[places] != marks)))
        return wrong

    def chunkers(self, stage_data: list[StageData]) -> tuple[list[Chunker], list[Calibration]]:
        """Train every voter, and calibrate the base alone and the whole cascade.

        Until the last epoch some sentences are held out for calibration. They then come several
        times, so that they are not lost to the model.
        """
        held = self._held_out()
        jobs: list[_Job] = []
        for data, stage_specs in zip(stage_data, self.specs, strict=True):
            for spec in stage_specs:
                jobs.append(_Job(len(jobs), data, spec))

        def run(stage: str, step: Callable[[Array, _Job], Scorer]) -> list[Chunker]:
            """Take a step for each voter, and put the scorers that it gives together."""
            # The upper levels' voters take longest, so they start first.
            ordered = sorted(jobs, key=lambda job: not job.data.constraints.rooted)
            found = self.context.map(stage, partial(step, held), ordered)
            scorers = {job.number: scorer for job, scorer in zip(ordered, found, strict=True)}
            chunkers = []
            for data in stage_data:
                voters = [(job.spec, scorers[job.number]) for job in jobs if job.data is data]
                chunkers.append(
                    Chunker(data.constraints, voters, self.settings.search.bracket_cost)
                )
            return chunkers

        calibrations = self._calibrate(run("Chunkers", self._early_epochs), self.sentences[held])
        return run("Last epoch", self._last_epoch), calibrations

    def _held_out(self) -> Array:
        """Return, as bool of shape (n_sentences,), which are held out. The background is not."""
        after_background = self.sentences - self.curriculum.background
        period = max(_HELD_OUT_SHARE, (after_background[-1] + 1) // _MOST_HELD_OUT)
        return (after_background >= 0) & (after_background // _RUN % period == period - 1)

    def _early_epochs(self, held: Array, job: _Job) -> Scorer:
        """Train a voter for all its epochs but the last, without the held-out sentences."""
        data = job.data
        spec = job.spec
        dataset = self._dataset(data, spec, ~held)
        job.learner = self._learner(spec, dataset, job.number)
        epochs = self._epochs(spec, data)
        stage = "Levels" if data.constraints.rooted else "Base"
        name = f"{stage}, {spec.learner} {spec.representation.scheme}"
        for epoch in self.context.steps(name, range(epochs - 1)):
            included = self.curriculum.included(epoch, epochs) & ~held
            job.learner.partial_fit(self._dataset(data, spec, included), range(1))
        return job.learner.scorer(dataset)

    def _last_epoch(self, held: Array, job: _Job) -> Scorer:
        learner = job.learner
        assert learner is not None
        job.learner = None  # Its memory is freed when this ends.
        epochs = self._epochs(job.spec, job.data)
        times = self.curriculum.included(epochs - 1, epochs) + held * (min(epochs, 3) - 1)
        learner.partial_fit(self._dataset(job.data, job.spec, times), range(1))
        return learner.scorer(self._dataset(job.data, job.spec, np.ones_like(held)))

    def _calibrate(self, chunkers: list[Chunker], held: Array) -> list[Calibration]:
        gold_tags = self.labels.encode(tag for tree in self.trees for tag in tree.tags)
        punctuation = self.head_rules.punctuation[gold_tags]

        def fit(stages: int) -> Calibration:
            if not len(held):
                return Calibration.none(len(self.labels))
            width = min(self.settings.search.beam, 4) if stages > 1 else 1
            found = self._beam(chunkers[:stages], width).search(token_rows(self.tokens, held))
            right = correctness(found, self.gold, punctuation)
            return Calibration.fit(found, right, len(self.labels))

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
        width = spec.representation.width
        seed = self.settings.training.seed + number
        memory = self.settings.memory
        linear = self.settings.linear
        rooted = dataset.data.constraints.rooted
        dense = None
        if self.vectors is not None:
            outputs = memory.dimensions(rooted) if spec.learner == "memory" else width
            dense = DenseLearner(dense_features(len(self.labels)), self.vectors, outputs, seed)
        if spec.learner == "memory":
            # The base's representations share one allowance of values.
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
    source = config.pretrained()
    weights = read_encoder(source, 0)
    if isinstance(source, Path):
        weights = without_tuning(weights, trees)
    return FrozenEncoder.fit(weights, trees)
