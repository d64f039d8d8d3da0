"""The levels above the base: one open and one close classifier for each."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from chunkparse.engines.cascade.item_batch import COLUMNS, Brackets, ItemBatch
from chunkparse.engines.cascade.paper.bracket_combination import pair_brackets
from chunkparse.engines.cascade.paper.settings import LevelSettings
from chunkparse.engines.protocol import EngineConfig
from chunkparse.kernels.compiled import Array
from chunkparse.learners.ib1.memory import Memory
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.templates.template import Template, parse_template

_OPEN = 0
_CLOSE = 1


@dataclass(frozen=True)
class LevelChunkers:
    settings: LevelSettings
    template: Template
    memories: list[Memory]  # from level 1 up; a single one if it holds all levels

    @classmethod
    def train(
        cls,
        gold: Iterable[tuple[ItemBatch, Brackets]],
        config: EngineConfig,
        context: TrainingContext,
    ) -> "LevelChunkers":
        """Learn from the gold streams of level 1 and up."""
        settings: LevelSettings = config.settings.levels
        template = _template(config)
        needed = {"current": settings.count, "adjacent": settings.count + 1, "all": None}
        data = list(_instances(template, islice(gold, needed[settings.training])))

        # Each memory learns from a group of levels: all of them, its own, or its neighbours' too.
        if settings.training == "all" and data:
            groups = [data]
        else:
            reach = 1 if settings.training == "adjacent" else 0
            groups = [data[max(n - reach, 0) : n + reach + 1] for n in range(len(data))]

        def fit(group: list[tuple[Array, ...]]) -> Memory:
            features, opens, closes = map(np.concatenate, zip(*group, strict=True))
            return Memory.fit(features, [opens, closes], settings.weighting)

        return cls(settings, template, context.map("Levels", fit, groups[: settings.count]))

    @property
    def count(self) -> int:
        """The number of levels above the base."""
        shared = self.settings.training == "all" and self.memories
        return self.settings.count if shared else len(self.memories)

    def chunk(self, batch: ItemBatch, level: int) -> Brackets:
        memory = self.memories[min(level, len(self.memories)) - 1]
        features = self.template.extract(batch.columns, batch.starts)
        opens = memory.classify(features, self.settings.k, _OPEN)
        closes = memory.classify(features, self.settings.k, _CLOSE)
        return pair_brackets(opens, closes, batch.starts, self.settings.pairing)

    def state(self) -> State:
        return {"memories": [memory.state() for memory in self.memories]}

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig, labels: int) -> "LevelChunkers":
        template = _template(config)
        width = len(template.features)
        memories = [Memory.load(part, width, 2, labels) for part in reader.parts("memories")]
        return cls(config.settings.levels, template, memories)


def _template(config: EngineConfig) -> Template:
    file = config.files["levels.features"]
    return parse_template(file.text, file.name, COLUMNS, config.settings.levels.context)


def _instances(
    template: Template, gold: Iterable[tuple[ItemBatch, Brackets]]
) -> Iterator[tuple[Array, ...]]:
    """For each level, the features and both classes of its items.

    A sentence takes part up to the level above its root, where it teaches when to stop.
    """
    growing = None
    for batch, brackets in gold:
        sizes = np.diff(batch.starts)
        kept = np.repeat(sizes > 0 if growing is None else growing, sizes)
        opens, closes = brackets.streams(len(batch))
        yield template.extract(batch.columns, batch.starts)[kept], opens[kept], closes[kept]
        growing = brackets.per_sentence(batch.starts) > 0
