"""The recipe keys of the engine `compact`. `training/compact.toml` explains them."""

import math
from dataclasses import dataclass, field, replace
from typing import Annotated, Any

from chunkparse.encoder.recurrent.encoder import MOST_LAYERS
from chunkparse.engines.cascade.decoding.settings import MAX_BEAM, SearchSettings
from chunkparse.engines.cascade.neural.settings import NeuralTrainingSettings, Rate
from chunkparse.support.errors import UsageError
from chunkparse.support.settings import AUTO, Auto, Between, Epochs, HeadRuleFile

_MULTIPLES = {"word_width": 2, "width": 16, "chunker_width": 32}
"""The kernels work on so many numbers at once."""


@dataclass(frozen=True)
class NetworkSettings:
    epochs: Epochs | Auto = "auto"
    batch: Annotated[int, Between(50, 100_000)] = 1000
    rate: Rate = 0.005
    dropout: Annotated[float, Between(0, 0.9)] | Auto = "auto"
    words: Annotated[int, Between(0, 1_000_000)] = 50_000
    word_width: Annotated[int, Between(2, 512)] = 96
    width: Annotated[int, Between(16, 512)] = 96
    layers: Annotated[int, Between(1, MOST_LAYERS)] = 2
    chunker_width: Annotated[int, Between(32, 512)] = 96

    def check(self) -> None:
        """Refuse a width that the kernels cannot run."""
        for key, multiple in _MULTIPLES.items():
            if getattr(self, key) % multiple:
                value = getattr(self, key)
                raise UsageError(f"compact.{key} is {value}. Give a multiple of {multiple}.")

    def chosen(self, tokens: int) -> Any:
        """Return the settings with a number for each "auto", for trees of so many tokens.

        A small treebank needs many epochs to give enough steps, and then much dropout, so that it
        is not learnt by heart.
        """
        tenfolds = math.log10(max(tokens, 1) / 100_000)
        automatic: dict[str, Any] = {
            "epochs": min(max(round(20 * 0.4**tenfolds), 3), 40),
            "dropout": min(max(0.3 - 0.125 * tenfolds, 0.05), 0.35),
        }
        left = {key: value for key, value in automatic.items() if getattr(self, key) == AUTO}
        return replace(self, **left)


@dataclass(frozen=True)
class CompactSearchSettings(SearchSettings):
    beam: Annotated[int, Between(1, MAX_BEAM)] = 4
    margin: Annotated[float, Between(0, 1000)] = 3.0
    bracket_cost: Annotated[float, Between(-20, 20)] = 0.0


@dataclass(frozen=True)
class CompactSettings:
    heads: HeadRuleFile = "collins"
    training: NeuralTrainingSettings = field(default_factory=NeuralTrainingSettings)
    search: CompactSearchSettings = CompactSearchSettings()
    compact: NetworkSettings = NetworkSettings()
