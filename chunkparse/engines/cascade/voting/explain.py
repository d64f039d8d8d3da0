"""Explains a tree by replaying its levels, and asking each voter the same questions again."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chunkparse.engines.cascade import items as it
from chunkparse.engines.cascade.compression import HeadTable
from chunkparse.engines.cascade.decoding.replay import (
    LISTED,
    Fact,
    edges_of,
    evidence_lines,
    leading_features,
    taken_levels,
)
from chunkparse.engines.cascade.items import Analyses, Tokens
from chunkparse.engines.cascade.voting.columns import COLUMNS, ITSELF, RANGES, TAG
from chunkparse.engines.cascade.voting.sources import TrainingSentences
from chunkparse.engines.cascade.voting.voters import Chunker, VoterSpec
from chunkparse.kernels.compiled import Array
from chunkparse.learners.knn.memory import ValueMemory
from chunkparse.learners.linear.crf import LinearScorer
from chunkparse.support.vocabulary import RESERVED, Vocabulary
from chunkparse.tagging.spelling import TagLexicon, spell, string_hash
from chunkparse.templates.template import Atom
from chunkparse.trees.escapes import lookup_forms
from chunkparse.trees.explanation import Reason
from chunkparse.trees.schemes import chunks_of
from chunkparse.trees.span import Span
from chunkparse.trees.tree import Tree


@dataclass(frozen=True)
class Replay:
    """One parsed sentence, as a batch of its own, and what turns its codes back into words."""

    tree: Tree
    tokens: Tokens
    labels: Vocabulary
    lexicon: TagLexicon
    sources: TrainingSentences | None

    def reasons(
        self, phrases: Array, chunkers: Sequence[Chunker], heads: HeadTable
    ) -> tuple[Reason, ...]:
        reasons: dict[int, Reason] = {}
        rules: dict[int, str] = {}
        stages = [chunker.constraints for chunker in chunkers]
        for stage, below, classes, made, above in taken_levels(phrases, self.tokens, stages, heads):
            level = _ReplayedLevel(self, chunkers[stage], below, classes, rules)
            for phrase, first, last in made:
                reasons[phrase] = level.reason(Span(self.tree.spans[phrase].label, first, last + 1))

            # Higher levels know a phrase's rule only by its hash, so note what each stands for.
            hashes = above.items[above.items[:, it.AGE] == 0, it.RULE].tolist()
            for (phrase, first, last), rule in zip(made, hashes, strict=True):
                children = " ".join(self.labels.decode(below.items[first : last + 1, it.LABEL]))
                rules[rule] = f"{self.tree.spans[phrase].label} -> {children}"
        return tuple(reasons[phrase] for phrase in range(len(phrases)))

    @cached_property
    def spellings(self) -> dict[int, str]:
        """The string behind each hash that describes a token of the sentence."""
        forms = lookup_forms(self.tree.tokens)
        values = {value for form in forms for value in spell(self.lexicon.usual_tags, form)}
        return {string_hash(value): value for value in values}


class _ReplayedLevel:
    """One level as the voters saw it, with the joint classes that the tree took there."""

    def __init__(
        self, replay: Replay, chunker: Chunker, row: Analyses, classes: Array, rules: dict[int, str]
    ) -> None:
        self.replay = replay
        self.chunker = chunker
        self.row = row
        self.classes = classes
        self.rules = rules
        self.label_names = [
            replay.labels.names[code] or "TOP" for code in chunker.constraints.labels
        ]
        self.features = {spec: spec.extractor(replay.tokens, row) for spec, _ in chunker.voters}
        self.best = {
            spec: scorer.score(self.features[spec]).argmax(axis=1)
            for spec, scorer in chunker.voters
        }

    def reason(self, items: Span) -> Reason:
        """Return the grounds for one bracket, whose start and end count the row's items."""
        edges = edges_of(items.start, items.end - 1)
        votes: dict[str, bool] = {}
        facts: dict[str, list[Fact]] = {}
        for spec, scorer in self.chunker.voters:
            for edge, item in edges.items():
                if isinstance(scorer, ValueMemory):
                    key = "neighbours"
                    found = self._neighbours(spec, scorer, item)
                else:
                    assert isinstance(scorer, LinearScorer)
                    key = "features"
                    found = self._top_features(spec, scorer, item)
                facts.setdefault(key, []).extend({"edge": edge, **fact} for fact in found)
            if spec.learner == "memory" and not self.chunker.constraints.rooted:
                votes[spec.representation.scheme] = self._would_make(spec, items)
        summary = ", ".join(f"{name} {'yes' if vote else 'no'}" for name, vote in votes.items())
        lines = [line for edge in edges for line in evidence_lines(edge, facts)]
        all_facts: Fact = {"votes": votes, **facts} if votes else dict(facts)
        return Reason(summary and f"votes: {summary}", tuple(lines), all_facts)

    def _would_make(self, spec: VoterSpec, items: Span) -> bool:
        """Whether the voter's own best tags mark just this chunk."""
        names = spec.representation.names(self.label_names)
        return items in chunks_of([names[number] for number in self.best[spec]])

    def _neighbours(self, spec: VoterSpec, memory: ValueMemory, item: int) -> list[Fact]:
        assert self.replay.sources
        (rows,), (distances,), (weights,) = memory.kneighbors(self.features[spec][item : item + 1])
        names = spec.representation.names(self.label_names)
        taken = spec.representation.classes(self.classes, self.row.starts)[item]
        return [
            {
                "representation": spec.representation.scheme,
                "class": names[memory.classes[rows[rank]]],
                "agrees": bool(memory.classes[rows[rank]] == taken),
                "distance": round(float(distances[rank]), 4),
                "share": round(float(weights[rank] / weights.sum()), 4),
                "stands_for": int(memory.counts[rows[rank]]),
                **self.replay.sources.example(*memory.token_ranges[rows[rank]].tolist()),
            }
            for rank in np.lexsort((rows, distances))[:LISTED]
        ]

    def _top_features(self, spec: VoterSpec, linear: LinearScorer, item: int) -> list[Fact]:
        template = spec.extractor.template
        atoms = [*template.features, ()]  # The encoder counts as one more feature, with no atoms.
        table = dict(
            zip(template.columns, spec.extractor.table(self.replay.tokens, self.row), strict=True)
        )
        weights = linear.contributions(self.features[spec][item])
        return leading_features(
            weights,
            weights.sum(axis=0),
            self.classes[item],
            spec.representation.names(self.label_names),
            [*template.names, "encoder"],
            lambda number: [self._value(atom, table, item) for atom in atoms[number]],
        )

    def _value(self, atom: Atom, table: dict[str, Array], item: int) -> str:
        if not 0 <= item + atom.offset < len(self.classes):
            return "<edge>"
        code = int(table[atom.column][item + atom.offset])
        _, attribute = COLUMNS[atom.column]
        if atom.column in RANGES:
            return RANGES[atom.column][code]
        if atom.column == "rule" and code in self.rules:
            return self.rules[code]
        if attribute in (ITSELF, TAG):
            return self.replay.labels.names[code] if code >= RESERVED else "<none>"
        return self.replay.spellings.get(code & 0xFFFFFFFF) or "<none>"
