"""Voters: each is one learner, asked about one chunk representation through one template."""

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
    stage = "level" if constraints.rooted else "base"
    specs = []
    for learner in sorted(set(settings.learners)):
        file = config.files[f"{learner}.{stage}_features"]
        template = parse_template(file.text, file.name, COLUMNS)
        extractor = FeatureExtractor(template, kinds, dense=bool(settings.encoder))
        schemes: list[Scheme] = ["brackets"]
        weight = getattr(settings, learner).weight

        # At the base the memory is asked in several representations, which share its weight.
        if learner == "memory" and not constraints.rooted:
            schemes = [scheme for scheme in SCHEMES if scheme in settings.memory.representations]
            weight *= settings.memory.base_boost / len(schemes)
        for scheme in schemes:
            representation = Representation(scheme, len(constraints.labels))
            specs.append(VoterSpec(learner, representation, extractor, weight))
    return specs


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
        # The voters of one learner share an extractor. The extractors' features stand side by side.
        extractors = list(dict.fromkeys(spec.extractor for spec, _ in self.voters))
        cuts = np.cumsum([extractor.width for extractor in extractors])[:-1]
        costs = self.costs(beam)

        def describe(analyses: Analyses) -> Array:
            parts = [extractor(tokens, analyses) for extractor in extractors]
            return parts[0] if len(parts) == 1 else np.hstack(parts)

        def score(features: Array) -> Array:
            parts = map(np.ascontiguousarray, np.split(features, cuts, axis=1))
            total = self._vote(extractors[0], next(parts), costs)
            for extractor, part in zip(extractors[1:], parts, strict=True):
                total += self._vote(extractor, part, None)
            return total

        return Stage(self.constraints, describe, score)

    def _vote(self, extractor: FeatureExtractor, features: Array, costs: Array | None) -> Array:
        """Sum the weighted scores of the voters that read this extractor's features."""
        votes = []
        for spec, scorer in self.voters:
            if spec.extractor is extractor:
                scores = spec.representation.joint_scores(scorer.score(features))
                scores *= np.float32(spec.weight)
                votes.append(scores)
        first, *others = votes
        if costs is not None:
            first -= costs
        return sum(others, first)
