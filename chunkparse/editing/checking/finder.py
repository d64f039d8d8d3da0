"""Ranks the places where a treebank disagrees with itself.

Each choice of an annotator is a question (`questions.py`). Three witnesses, none of which has seen
the question's own sentence, weigh the treebank's answer against the likeliest other one:

- the memory of how the nearest examples were answered (`memory.py`);
- a classifier's cross-validated confidence (`confidence.py`);
- the counts of the rules that the two answers make (`rules.py`).

One mistake also makes the phrases round it look odd, so only the best doubt in each spot is kept.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, count, groupby
from typing import NamedTuple

import numpy as np

from chunkparse.editing.checking.confidence import FOLDS, cross_validate
from chunkparse.editing.checking.doubts import Doubt, DoubtKind, Example
from chunkparse.editing.checking.memory import AnswerMemory
from chunkparse.editing.checking.places import Places
from chunkparse.editing.checking.questions import attachment_questions, bracket_questions
from chunkparse.editing.checking.rules import RuleCounts
from chunkparse.editing.checking.table import NodeTable
from chunkparse.support.threads import Progress, silent
from chunkparse.trees.tree import Tree

PART_TOKENS = 250_000
"""A larger treebank is checked in equal parts, each against itself, which bounds the memory."""

_QUESTIONS = (bracket_questions, attachment_questions)
_LEAST_SCORE = 0.01
_LARGEST_TREE = 1_000
"""A tree with more tokens or brackets is passed over, as its cost grows with their square."""


class Evidence(NamedTuple):
    """What speaks for a suggestion, as logarithms of odds. `constant` is 1, for the prior odds."""

    constant: float
    classifier: float
    memory: float
    rarest_rule: float
    rule_probability: float


# `python -m evaluation.syntax.planted_mistakes --fit` gives these. docs/benchmarks.md has the data.
_WEIGHTS: dict[DoubtKind, Evidence] = {
    "label": Evidence(-7.33, 0.83, 0.05, 0.06, 0.13),
    "missing": Evidence(-4.53, 0.23, 0.36, 0.25, 0.14),
    "spare": Evidence(-6.96, 0.62, 0.05, 0.26, 0.05),
    "attachment": Evidence(-6.05, 0.80, 0.05, 0.33, 0.10),
}


class Candidate(NamedTuple):
    """A doubt before it is ranked."""

    doubt: Doubt
    evidence: Evidence
    spot: set[int]
    examples: Callable[[], tuple[Example, ...]]

    @property
    def log_odds(self) -> float:
        return float(np.dot(_WEIGHTS[self.doubt.kind], self.evidence))


def find_doubts(
    trees: Sequence[Tree], top: int | None = None, progress: Progress = silent
) -> list[Doubt]:
    """Return the doubts about normalised trees, the most doubtful first, and at most `top`."""
    parts = _parts(trees)
    total = len(parts) * len(_QUESTIONS) * FOLDS
    steps = count(1)
    progress("Checking", 0, total)
    doubts: list[Doubt] = []
    for part in parts:
        found = candidates(trees, part, lambda: progress("Checking", next(steps), total))
        doubts += _best(list(found), top)
    return sorted(doubts, key=lambda doubt: -doubt.score)[:top]


def _parts(trees: Sequence[Tree]) -> list[list[int]]:
    """Return the indices of each part's trees. A part with no bracket has nothing to ask about."""
    sizes = [max(len(tree.tokens), len(tree.spans)) for tree in trees]
    usable = [index for index, size in enumerate(sizes) if 0 < size <= _LARGEST_TREE]
    ends = list(accumulate(len(trees[index].tokens) for index in usable))
    if not usable:
        return []
    size = math.ceil(ends[-1] / math.ceil(ends[-1] / PART_TOKENS))
    groups = groupby(zip(usable, ends, strict=True), key=lambda pair: (pair[1] - 1) // size)
    parts = [[index for index, _ in group] for _, group in groups]
    return [part for part in parts if any(trees[index].spans for index in part)]


def candidates(
    treebank: Sequence[Tree], indices: Sequence[int], fold_done: Callable[[], None] = lambda: None
) -> Iterator[Candidate]:
    """Yield the other answers that are worth weighing, for the trees with these indices."""
    trees = [treebank[index] for index in indices]
    table = NodeTable(trees)
    rules = RuleCounts(trees)
    for ask in _QUESTIONS:
        questions = ask(table)
        if len(np.unique(questions.answers)) < 2:
            continue
        confidence = cross_validate(questions, fold_done)
        memory = AnswerMemory(questions)
        classified = confidence.rival - confidence.given
        remembered = memory.odds(confidence.rivals)
        places = Places(trees, indices, table, questions, memory)
        # Rules are counted tree by tree, which is too slow for answers that both witnesses trust.
        for question in np.flatnonzero(classified + 0.3 * remembered > -1.5).tolist():
            rival = confidence.rivals[question]
            doubt = places.doubt(question, rival)
            gain = rules.gain(doubt.tree, doubt.corrected)
            yield Candidate(
                doubt,
                Evidence(1, classified[question], remembered[question], *gain),
                places.spot(question),
                partial(places.examples, question, rival),
            )


def _best(found: Sequence[Candidate], top: int | None) -> list[Doubt]:
    """Keep the best doubt in each spot, if any example speaks for it."""
    doubts: list[Doubt] = []
    taken: set[int] = set()
    for candidate in sorted(found, key=lambda each: -each.log_odds):
        score = (1 + math.tanh(candidate.log_odds / 2)) / 2  # the logistic function
        if len(doubts) == top or score < _LEAST_SCORE:
            break
        if taken.isdisjoint(candidate.spot) and (examples := candidate.examples()):
            taken |= candidate.spot
            doubts.append(replace(candidate.doubt, score=score, examples=examples))
    return doubts
