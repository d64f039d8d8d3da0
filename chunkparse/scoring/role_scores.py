"""Scores subjects, predicates and objects by their characters, whatever the segmentation."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from chunkparse.formats.treebanks.conllu import Dependencies
from chunkparse.scoring.evaluation import timed_parse
from chunkparse.scoring.gold_roles import Places, gold_roles
from chunkparse.scoring.scores import Row, counted, percent, rates
from chunkparse.support.threads import Progress, silent
from chunkparse.trees.roles import ROLES
from chunkparse.trees.tree import NO_LABEL, Sentence, Tree


@dataclass
class RoleScores:
    """Counts of chunks, by role."""

    sentences: int = 0
    covered: int = 0
    gold: Counter[str] = field(default_factory=Counter)
    predicted: Counter[str] = field(default_factory=Counter)
    matched: Counter[str] = field(default_factory=Counter)
    mislabelled: int = 0
    exact: int = 0

    def add(self, gold: Places, predicted: Places, covered: bool) -> None:
        """Count one sentence, whose chunks are given by `characters`."""
        self.sentences += 1
        self.covered += covered
        self.gold.update(gold.keys())
        self.predicted.update(predicted.keys())
        for role, place in predicted.items():
            self.exact += gold.get(role) == place
            if role in gold and _same(gold[role], place, role == "predicate"):
                self.matched[role] += 1
            else:
                self.mislabelled += place in gold.values()

    def to_dict(self) -> Row:
        gold, predicted, matched = (c.total() for c in (self.gold, self.predicted, self.matched))
        return {
            "sentences": self.sentences,
            "coverage": percent(self.covered, self.sentences),
            **rates(percent(matched, predicted), percent(matched, gold)),
            "unlabelled_f1": counted(gold, predicted, matched + self.mislabelled)["f1"],
            "exact_f1": counted(gold, predicted, self.exact)["f1"],
            "labels": {
                role: counted(self.gold[role], self.predicted[role], self.matched[role])
                for role in ROLES
            },
        }


def _same(gold: tuple[int, int], found: tuple[int, int], word: bool) -> bool:
    """A predicate is one word, so its edges are the segmenter's: 位于 is right for 位, and back."""
    nested = (gold[0] - found[0]) * (gold[1] - found[1]) <= 0
    return gold == found or (word and nested)


def characters(tokens: Sequence[str], places: Places) -> Places:
    """From positions of tokens to offsets that count only letters, digits and symbols.

    So neither spaces nor the punctuation at a chunk's edge make a difference.
    """
    offsets = [0]
    for token in tokens:
        offsets.append(offsets[-1] + sum(unicodedata.category(c)[0] in "LNS" for c in token))
    found = {role: (offsets[start], offsets[end]) for role, (start, end) in places.items()}
    return {role: place for role, place in found.items() if place[0] < place[1]}


def reported_roles(tree: Tree) -> Places:
    chunks = {role: (tree.details or {}).get(role) for role in ROLES}
    return {role: (chunk["start"], chunk["end"]) for role, chunk in chunks.items() if chunk}


def leftmost_verb(tree: Tree) -> Places:
    """The baseline: the first word tagged as a verb, all before it, and all after it."""
    for at, tag in enumerate(tree.tags):
        if tag[:1] in ("v", "V"):
            return dict(zip(ROLES, [(0, at), (at, at + 1), (at + 1, len(tree.tags))], strict=True))
    return {}


def score_roles(
    gold: Sequence[Dependencies], trees: Sequence[Tree], roles: Callable[[Tree], Places]
) -> RoleScores:
    """Score what `roles` finds in each tree. A sentence is covered if it finds a predicate."""
    scores = RoleScores()
    for sentence, tree in zip(gold, trees, strict=True):
        found = roles(tree)
        words = sentence.words if tree.tokens == sentence.words else sentence.written
        wanted = characters(words, gold_roles(sentence))
        scores.add(wanted, characters(tree.tokens, found), "predicate" in found)
    return scores


def evaluate_roles(
    model: str,
    analyse: Callable[[Sequence[str | Sentence]], Iterable[Tree]],
    gold: Sequence[Dependencies],
    gold_tags: bool,
    progress: Progress = silent,
) -> Row:
    """What `evaluate --json` prints for a model, which gets raw text or else words and tags."""
    sentences = [_tagged(sentence) if gold_tags else sentence.text for sentence in gold]
    trees, seconds = timed_parse(model, analyse, sentences, progress)
    return {
        "model": model,
        "sentences_per_second": len(trees) / seconds if seconds else None,
        **score_roles(gold, trees, reported_roles).to_dict(),
        "baseline": score_roles(gold, trees, leftmost_verb).to_dict(),
    }


def _tagged(sentence: Dependencies) -> Sentence:
    return Sentence(sentence.words, None if set(sentence.tags) == {NO_LABEL} else sentence.tags)
