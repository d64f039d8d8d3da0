"""The recipe keys of the engine `neural`. `training/neural.toml` explains them."""

from dataclasses import dataclass
from typing import Annotated, Literal, TypeAlias

from chunkparse.engines.cascade.decoding.settings import SearchSettings
from chunkparse.support.settings import (
    Auto,
    Between,
    EncoderSource,
    Epochs,
    HeadRuleFile,
    Matches,
    Seed,
)

Rate: TypeAlias = Annotated[float, Between(0, 0.1)]


@dataclass(frozen=True)
class TuningSettings:
    epochs: Epochs | Auto = 6
    batch: Annotated[int, Between(50, 100_000)] = 720
    encoder_rate: Rate | Auto = 0.0002
    head_rate: Rate = 0.001
    dropout: Annotated[float, Between(0, 0.9)] = 0.1
    layers: Annotated[int, Between(0, 1000)] = 0
    frozen_layers: Annotated[int, Between(0, 1000)] | Auto = 0
    adapter_rank: Annotated[int, Between(0, 1000)] = 0
    precision: Literal["auto", "float32", "bfloat16"] = "auto"


@dataclass(frozen=True)
class NeuralTrainingSettings:
    mistakes: bool = True
    background: Annotated[int, Between(0, 10**9)] = 0
    seed: Seed = 1


@dataclass(frozen=True)
class NeuralSearchSettings(SearchSettings):
    bracket_cost: Annotated[float, Between(-20, 20)] = 0.0
    span_weight: Annotated[float, Between(0, 100)] = 0.5


@dataclass(frozen=True)
class NeuralSettings:
    encoder: Annotated[EncoderSource, Matches(".+", "a model, a folder or a hub name")] = "english"
    heads: HeadRuleFile = "collins"
    training: NeuralTrainingSettings = NeuralTrainingSettings()
    search: NeuralSearchSettings = NeuralSearchSettings()
    neural: TuningSettings = TuningSettings()
