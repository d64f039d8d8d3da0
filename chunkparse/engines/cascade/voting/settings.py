"""The recipe keys of the engine `cascade`. The recipes in `training/` explain them."""

from dataclasses import dataclass, field
from typing import Annotated, Literal, TypeAlias

from chunkparse.engines.cascade.decoding.settings import SearchSettings
from chunkparse.support.settings import (
    Between,
    EncoderSource,
    Epochs,
    HeadRuleFile,
    Seed,
    TemplateFile,
)
from chunkparse.tagging.settings import TaggerSettings
from chunkparse.trees.schemes import SCHEMES, Scheme

Share: TypeAlias = Annotated[float, Between(0.001, 100)]


@dataclass(frozen=True)
class MemorySettings:
    representations: tuple[Scheme, ...] = SCHEMES
    base_features: TemplateFile = "base"
    level_features: TemplateFile = "levels"
    epochs: Epochs = 3
    neighbours: Annotated[int, Between(1, 1000)] = 24
    search: Literal["approximate", "exact"] = "approximate"
    budget: Annotated[int, Between(1, 10**9)] = 600
    weight: Share = 0.6
    base_boost: Share = 1.0
    sharpness: Share = 1.0
    thinning: Annotated[int, Between(1, 63)] = 1
    values: Annotated[int, Between(100, 10**9)] = 10**9
    base_dimensions: Literal[16, 32] = 32

    def dimensions(self, rooted: bool) -> int:
        return 32 if rooted else self.base_dimensions


@dataclass(frozen=True)
class LinearSettings:
    base_features: TemplateFile = "base"
    level_features: TemplateFile = "levels"
    base_epochs: Epochs = 6
    level_epochs: Epochs = 3
    rate: Annotated[float, Between(0.0001, 10)] = 0.12
    dropout: Annotated[float, Between(0, 0.9)] = 0.3
    margin: Annotated[float, Between(0, 20)] = 3.0
    smallest: Annotated[float, Between(0, 10)] = 0.26
    weight: Share = 0.5


@dataclass(frozen=True)
class TrainingSettings:
    tag_folds: Annotated[int, Between(0, 100)] = 4
    mistakes: bool = True
    background: Annotated[int, Between(0, 10**9)] = 0
    seed: Seed = 1


@dataclass(frozen=True)
class CascadeSettings:
    learners: tuple[Literal["memory", "linear"], ...] = ("memory",)
    heads: HeadRuleFile = "collins"
    tagger: TaggerSettings = field(default_factory=TaggerSettings)
    training: TrainingSettings = TrainingSettings()
    search: SearchSettings = field(default_factory=SearchSettings)
    memory: MemorySettings = MemorySettings()
    linear: LinearSettings = LinearSettings()
    encoder: EncoderSource = ""
