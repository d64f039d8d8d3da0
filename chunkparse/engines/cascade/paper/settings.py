"""The recipe keys of the engine `paper`. `training/paper.toml` explains them."""

from dataclasses import dataclass, field
from typing import Annotated, Literal, TypeAlias

from chunkparse.learners.ib1.memory import MAX_K
from chunkparse.learners.ib1.weighting import Weighting
from chunkparse.support.settings import Between, HeadRuleFile, Matches, TemplateFile
from chunkparse.tagging.settings import TaggerSettings
from chunkparse.templates.template import MAX_OFFSET
from chunkparse.trees.schemes import SCHEMES, Scheme

Distances: TypeAlias = Annotated[int, Between(1, MAX_K)]
TopLabel: TypeAlias = Annotated[str, Matches(r"[^\s()]+", "auto, none or one label")]
Pairing: TypeAlias = Literal["same-type", "close-type", "open-type"]


@dataclass(frozen=True)
class BaseSettings:
    representations: tuple[Scheme, ...] = SCHEMES
    features: TemplateFile = "paper-base"
    second_pass_features: TemplateFile = "paper-second-pass"
    weighting: Weighting = "gain-ratio"
    k: Distances = 3
    exact_match: bool = True
    folds: Annotated[int, Between(2, 100)] = 10
    pairing: Pairing = "same-type"


@dataclass(frozen=True)
class LevelSettings:
    count: Annotated[int, Between(0, 1000)] = 19
    stop: Literal["count", "no-phrase"] = "count"
    features: TemplateFile = "paper-levels"
    context: Annotated[int, Between(0, MAX_OFFSET)] = 2
    weighting: Weighting = "gain-ratio"
    k: Distances = 1
    training: Literal["current", "adjacent", "all"] = "current"
    pairing: Pairing = "same-type"
    top: TopLabel = "auto"


@dataclass(frozen=True)
class PaperSettings:
    heads: HeadRuleFile = "collins"
    tagger: TaggerSettings = field(default_factory=TaggerSettings)
    base: BaseSettings = BaseSettings()
    levels: LevelSettings = LevelSettings()
