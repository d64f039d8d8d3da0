"""Voters: each is one learner, asked about one chunk representation through one template."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from chunkparse.cascade.beam.columns import COLUMNS, FeatureExtractor
from chunkparse.cascade.beam.items import Analyses, Tokens
from chunkparse.cascade.beam.lattice import BOTH, CLOSES, OPENS, OUTSIDE, LevelConstraints
from chunkparse.cascade.beam.search import Stage
from chunkparse.cascade.beam.settings import CascadeSettings
from chunkparse.learners.protocol import Scorer
from chunkparse.learners.score_cache import ScoreCache
from chunkparse.protocol import EngineConfig
from chunkparse.support.compiled import Array
from chunkparse.templates.template import parse_template
from chunkparse.trees.schemes import SCHEMES, Scheme


@dataclass(frozen=True)
class Representation:
    """One way to tag chunks with `count` labels, tied to the joint classes of the lattice.

    "brackets" is the joint classes themselves. In the other four, label l has the classes
    l (B or E) and count + l (I), and the last class is O.
    """

    scheme: Scheme
    count: int

    @property
    def width(self) -> int:
        return (4 if self.scheme == "brackets" else 2) * self.count + 1

    def classes(self, joint: Array, starts: Array) -> Array:
        if self.scheme == "brackets" or not self.count:
            return joint
        positions, labels = np.divmod(joint, self.count)
        opening = self.scheme.startswith("iob")
        marked = (positions == BOTH) | (positions == (OPENS if opening else CLOSES))
        if self.scheme.endswith("1"):  # only between two chunks of one type
            beside = np.roll(np.where(positions == OUTSIDE, -1, labels), 1 if opening else -1)
            beside[starts[:-1] if opening else starts[1:] - 1] = -1
            marked &= beside == labels
        classes = np.where(positions == OUTSIDE, 2 * self.count, labels + self.count * ~marked)
        return classes.astype(np.int32)

    def joint_scores(self, scores: Array) -> Array:
        """From log shares of this representation's classes, a score for each joint class."""
        if self.scheme == "brackets":
            return scores
        edge, inner, outside = np.split(scores, [self.count, 2 * self.count], axis=1)
        if self.scheme.endswith("1"):
            edge = np.log(np.exp(edge) + np.exp(inner))
        ends = (edge, inner) if self.scheme.startswith("iob") else (inner, edge)
        return np.hstack([ends[0], inner, ends[1], edge, outside])

    def names(self, labels: Sequence[str]) -> list[str]:
        prefixes = ("[", "I", "]", "[]") if self.scheme == "brackets" else (self.scheme[2], "I")
        return [f"{prefix.upper()}-{label}" for prefix in prefixes for label in labels] + ["O"]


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


def bracket_costs(constraints: LevelConstraints, cost: float, beam: int) -> Array:
    """What to take from the score of each joint class, so that each bracket pays once.

    A beam tends to end with too many brackets. The greedy search does not, and pays nothing.
    """
    cost = cost if beam > 1 else 0
    positions = np.arange(4 * len(constraints.labels) + 1) // max(len(constraints.labels), 1)
    return (cost * np.isin(positions, (OPENS, BOTH))).astype(np.float32)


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
