"""Voters: each is one learner, asked about one chunk representation through one template."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from chunkparse.engines.cascade.decoding.beam import Stage
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.decoding.representations import Representation, bracket_costs
from chunkparse.engines.cascade.items import Analyses, Tokens
from chunkparse.engines.cascade.voting.columns import COLUMNS, FeatureExtractor
from chunkparse.engines.cascade.voting.settings import CascadeSettings
from chunkparse.engines.protocol import EngineConfig
from chunkparse.kernels.compiled import Array
from chunkparse.learners.protocol import Scorer
from chunkparse.learners.score_cache import ScoreCache
from chunkparse.templates.template import parse_template
from chunkparse.trees.schemes import SCHEMES, Scheme


class VoterSpec(NamedTuple):
    """What a voter is, before it has learnt anything."""

    learner: Literal["memory", "linear"]
    representation: Representation
    extractor: FeatureExtractor
    weight: float


def voter_specs(
    config: EngineConfig, constraints: LevelConstraints, kinds: Array
) -> list[VoterSpec]:
    """The voters that a recipe asks for, at the base or above it."""
    settings: CascadeSettings = config.settings
    found = []
    for learner in sorted(set(settings.learners)):
        file = config.files[f"{learner}.{'level' if constraints.rooted else 'base'}_features"]
        extractor = FeatureExtractor(
            parse_template(file.text, file.name, COLUMNS), kinds, bool(settings.encoder)
        )
        schemes: list[Scheme] = ["brackets"]
        weight = getattr(settings, learner).weight
        if learner == "memory" and not constraints.rooted:
            schemes = [scheme for scheme in SCHEMES if scheme in settings.memory.representations]
            weight *= settings.memory.base_boost / len(schemes)
        found += [
            VoterSpec(learner, Representation(s, len(constraints.labels)), extractor, weight)
            for s in schemes
        ]
    return found


@dataclass(frozen=True)
class Chunker:
    """The voters of the base, or of all the levels above it."""

    constraints: LevelConstraints
    voters: list[tuple[VoterSpec, Scorer]]
    bracket_cost: float

    def costs(self, beam: int) -> Array:
        return bracket_costs(self.constraints, self.bracket_cost, beam)

    def over(self, vectors: Array | None) -> "Chunker":
        """The chunker for a batch whose boundaries have these vectors, if there is an encoder."""
        if vectors is None:
            return self
        return replace(self, voters=[(spec, scorer.over(vectors)) for spec, scorer in self.voters])

    def stage(self, tokens: Tokens, beam: int) -> Stage:
        """The vote, for one search: a weighted sum of the voters' log probabilities."""
        asked: list[tuple[FeatureExtractor, Callable[[Array], Array]]] = []
        for extractor in dict.fromkeys(spec.extractor for spec, _ in self.voters):
            group = [voter for voter in self.voters if voter[0].extractor is extractor]
            vote = self._vote(group, None if asked else self.costs(beam))
            asked.append((extractor, ScoreCache(vote) if self.constraints.rooted else vote))

        def score(analyses: Analyses) -> Array:
            first, *others = (vote(extractor(tokens, analyses)) for extractor, vote in asked)
            return sum(others, first)

        return Stage(self.constraints, score)

    @staticmethod
    def _vote(
        voters: list[tuple[VoterSpec, Scorer]], costs: Array | None
    ) -> Callable[[Array], Array]:
        def weighted(spec: VoterSpec, scorer: Scorer, features: Array) -> Array:
            scores = spec.representation.joint_scores(scorer.score(features))
            scores *= np.float32(spec.weight)
            return scores

        def vote(features: Array) -> Array:
            first, *others = (weighted(spec, scorer, features) for spec, scorer in voters)
            if costs is not None and costs.any():
                first -= costs
            return sum(others, first)

        return vote
