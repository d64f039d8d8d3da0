"""Base chunks: five representations, four passes each, and a majority vote."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from chunkparse.engines.cascade.item_batch import COLUMNS, NO_BRACKET, Brackets, ItemBatch
from chunkparse.engines.cascade.paper.bracket_combination import pair_brackets
from chunkparse.engines.cascade.paper.representations import (
    BOUNDARY,
    OUTSIDE,
    majority,
    to_brackets,
    to_tags,
)
from chunkparse.engines.cascade.paper.settings import BaseSettings
from chunkparse.engines.protocol import EngineConfig
from chunkparse.kernels.compiled import Array
from chunkparse.learners.ib1.memory import Memory
from chunkparse.learners.sequences import fold_bounds
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.templates.template import Template, parse_template
from chunkparse.trees.schemes import Scheme

_OPEN = -2
_CLOSE = -1
"""The last two targets of the first pass, after those of the tagging representations."""


@dataclass(frozen=True)
class BaseChunker:
    """The base's classifiers. A system is one of the four representations that tag each word.

    Attributes:
        first_pass: One memory, with a target for each system, and for open and for close brackets.
        second_passes: A memory for each system, whose features include the first pass's tags.
    """

    settings: BaseSettings
    template: Template
    second_template: Template
    first_pass: Memory
    second_passes: list[Memory]
    types: list[Memory]  # of open and of close brackets; none if training saw no chunk

    @classmethod
    def train(
        cls, batch: ItemBatch, chunks: Brackets, config: EngineConfig, context: TrainingContext
    ) -> "BaseChunker":
        settings: BaseSettings = config.settings.base
        template, second_template = _templates(config)
        features = template.extract(batch.columns, batch.starts)
        opens, closes = (side != NO_BRACKET for side in chunks.streams(len(batch)))
        targets = [to_tags(opens, closes, batch.starts, s) for s in _tagging_schemes(settings)]
        guesses = _cross_validate(features, targets, batch.starts, settings, context)

        def second_pass(system: int) -> Memory:
            columns = {**batch.columns, "chunk": guesses[system]}
            informed = second_template.extract(columns, batch.starts)
            return Memory.fit(informed, [targets[system]], settings.weighting)

        first_pass = Memory.fit(features, [*targets, opens, closes], settings.weighting)
        second_passes = context.map("Base chunks, second pass", second_pass, range(len(targets)))
        types = [
            Memory.fit(features[side], [chunks.labels], settings.weighting)
            for side in (opens, closes)
            if side.any()
        ]
        return cls(settings, template, second_template, first_pass, second_passes, types)

    def chunk(self, batch: ItemBatch) -> Brackets:
        features = self.template.extract(batch.columns, batch.starts)
        opens, closes = zip(*self.boundaries(batch, features).values(), strict=True)
        return self.typed(batch, features, majority(list(opens)), majority(list(closes)))

    def boundaries(self, batch: ItemBatch, features: Array) -> dict[Scheme, tuple[Array, Array]]:
        """Passes 1 and 2: where each representation opens and closes chunks, of any type."""
        ask = partial(_ask, self.settings)
        found: dict[Scheme, tuple[Array, Array]] = {}
        for system, scheme in enumerate(_tagging_schemes(self.settings)):
            columns = {**batch.columns, "chunk": ask(self.first_pass, features, system)}
            informed = self.second_template.extract(columns, batch.starts)
            tags = ask(self.second_passes[system], informed)
            found[scheme] = to_brackets(tags, batch.starts, scheme)
        if "brackets" in self.settings.representations:
            opens, closes = (ask(self.first_pass, features, s) == 1 for s in (_OPEN, _CLOSE))
            found["brackets"] = opens, closes
        return found

    def typed(self, batch: ItemBatch, features: Array, opens: Array, closes: Array) -> Brackets:
        """Passes 3 and 4: the type of each bracket. Then the pairing.

        Tjong Kim Sang types each system's brackets before the vote. His classifiers see the same
        features in every system, so typing only the winners gives the same result.
        """
        labels = np.full((2, len(batch)), NO_BRACKET, dtype=np.int32)
        for row, memory, side in zip(labels, self.types, (opens, closes), strict=False):
            row[side] = _ask(self.settings, memory, features[side])
        return pair_brackets(labels[0], labels[1], batch.starts, self.settings.pairing)

    def state(self) -> State:
        return {
            "first_pass": self.first_pass.state(),
            "second_passes": [memory.state() for memory in self.second_passes],
            "types": [memory.state() for memory in self.types],
        }

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig, labels: int) -> "BaseChunker":
        template, second_template = _templates(config)
        width = len(template.features)
        second_width = len(second_template.features)
        systems = len(_tagging_schemes(config.settings.base))
        seconds = reader.parts("second_passes")
        types = reader.parts("types")
        reader.require(len(seconds) == systems, "second_passes does not match the recipe")
        reader.require(len(types) in (0, 2), "types must have two parts")
        return cls(
            config.settings.base,
            template,
            second_template,
            Memory.load(reader.part("first_pass"), width, systems + 2, BOUNDARY + 1),
            [Memory.load(part, second_width, 1, BOUNDARY + 1) for part in seconds],
            [Memory.load(part, width, 1, labels) for part in types],
        )


def _ask(settings: BaseSettings, memory: Memory, queries: Array, target: int = 0) -> Array:
    return memory.classify(queries, settings.k, target, settings.exact_match)


def _templates(config: EngineConfig) -> tuple[Template, Template]:
    first = config.files["base.features"]
    second = config.files["base.second_pass_features"]
    return (
        parse_template(first.text, first.name, COLUMNS),
        parse_template(second.text, second.name, (*COLUMNS, "chunk")),
    )


def _tagging_schemes(settings: BaseSettings) -> list[Scheme]:
    return sorted(set(settings.representations) - {"brackets"})


def _cross_validate(
    features: Array,
    targets: list[Array],
    starts: Array,
    settings: BaseSettings,
    context: TrainingContext,
) -> Array:
    """First-pass tags for the training data, each fold's from a memory of the other folds.

    A memory would find its own instances, and the second pass would learn to trust it blindly.
    """
    folds = list(pairwise(starts[fold_bounds(len(starts) - 1, settings.folds)].tolist()))
    if len(folds) < 2 or not targets:
        return np.full((len(targets), len(features)), OUTSIDE, dtype=np.int32)
    guess = partial(_guess_fold, features, targets, settings)
    return np.hstack(context.map("Base chunks, first pass", guess, folds))


def _guess_fold(
    features: Array, targets: list[Array], settings: BaseSettings, fold: tuple[int, int]
) -> Array:
    held = slice(*fold)
    other_features = np.delete(features, held, axis=0)
    other_targets = [np.delete(target, held) for target in targets]
    memory = Memory.fit(other_features, other_targets, settings.weighting)
    return np.array([_ask(settings, memory, features[held], t) for t in range(len(targets))])
