"""The recipe keys of both engines. The recipes in `training/` say what each one does."""

from dataclasses import dataclass
from typing import Annotated, Literal, TypeAlias

from chunkparse.support.settings import Between

Probability: TypeAlias = Annotated[float, Between(0, 1)]
Percent: TypeAlias = Annotated[float, Between(0, 100)]
Strategy: TypeAlias = Literal["island", "bottom-up", "top-down"]
Guide: TypeAlias = Literal["inside", "local", "neighbouring", "coverage", "cycles", "thresholds"]
Islands: TypeAlias = Literal["all", "unambiguous", "base-np", "one", "random"]


@dataclass(frozen=True)
class GrammarSettings:
    prune: Percent = 0.0
    parents: Annotated[int, Between(0, 3)] = 1
    tag_parents: bool = True
    markov: Annotated[int, Between(-1, 10)] = 1
    iterations: Annotated[int, Between(1, 10_000)] = 20


@dataclass(frozen=True)
class ViterbiSettings:
    tagging: Literal["auto", "tagger", "lexicon"] = "auto"
    max_length: Annotated[int, Between(1, 1000)] = 150
    grammar: GrammarSettings = GrammarSettings()

    @property
    def uses_tagger(self) -> bool:
        return self.tagging != "lexicon"

    @property
    def uses_chunker(self) -> bool:
        return False


@dataclass(frozen=True)
class NeighbouringSettings:
    limit: Annotated[int, Between(0, 20)] = 3
    recursion_threshold: Probability = 0.1
    coverage: Percent = 40.0
    cycles: Annotated[int, Between(0, 1_000_000)] = 4
    lexical_threshold: Probability = 0.01
    extension_threshold: Probability = 0.01
    prediction_threshold: Probability = 0.3
    # Both are off for a model or recipe that does not name them, which so parses as it always did.
    gap_threshold: Probability = 0.0
    local_filter: bool = False


@dataclass(frozen=True)
class IslandSettings(ViterbiSettings):
    strategy: Strategy = "island"
    guide: Guide = "inside"
    islands: Islands = "all"
    lookahead: Literal["auto", "on", "off"] = "auto"
    max_edges: Annotated[int, Between(1, 20_000_000)] = 1_000_000
    seed: Annotated[int, Between(0, 2**32 - 1)] = 1
    neighbouring: NeighbouringSettings = NeighbouringSettings()

    @property
    def uses_tagger(self) -> bool:
        by_ambiguity = self.islands in ("unambiguous", "one")
        return not by_ambiguity if self.tagging == "auto" else self.tagging == "tagger"

    @property
    def uses_chunker(self) -> bool:
        return self.strategy == "island" and self.islands == "base-np"

    @property
    def uses_distances(self) -> bool:
        return self.strategy == "island" and self.guide not in ("inside", "local")
