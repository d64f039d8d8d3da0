"""Which of a sentence's trees are worth giving as its readings, and in what order."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from chunkparse.kernels.compiled import Array
from chunkparse.trees.span import Span
from chunkparse.trees.tree import Tree

_BETTER_FIT = 0.25
"""Other tags earn the same brackets a second place if they raise their log probability so much."""


class Reading(NamedTuple):
    """A tree that a search found.

    Attributes:
        score: What it is ranked by: the tree's own score, less any charges for new phrases.
        tagging_cost: How far its tags are behind the tagger's best. Both scores have paid that.
        phrases: Its rows of `Derivations.phrases`, which tell the level that made each.
    """

    tree: Tree
    score: float
    tagging_cost: float
    phrases: Array


def repeats(spans: Sequence[Span]) -> set[Span]:
    """Return the brackets that stand more than once round the same tokens, as in (NP (NP it))."""
    return {span for span, count in Counter(spans).items() if count > 1}


def in_order(found: Iterable[Reading], leader: Reading | None, most: int) -> list[Reading]:
    """Choose up to `most` distinct readings, the best first. A `leader` comes first in any case.

    A tree that repeats a bracket means the same as the tree without the repeat, so it comes after
    all that repeat none. Some treebanks do have repeats, so those of the leader do not count.

    Where these rules put a tree after one with a lower score, it is given that lower score.
    """
    accepted = repeats(leader.tree.spans) if leader else set()

    def rank(reading: Reading) -> tuple[bool, float]:
        return not repeats(reading.tree.spans) <= accepted, -reading.score

    candidates = sorted(found, key=rank)
    if leader:
        candidates.insert(0, leader)
    chosen: list[Reading] = []
    by_brackets: dict[tuple[Span, ...], list[Reading]] = {}
    for reading in candidates:
        same_brackets = by_brackets.setdefault(reading.tree.spans, [])
        if all(_adds_to(earlier, reading) for earlier in same_brackets):
            same_brackets.append(reading)
            chosen.append(_no_higher(reading, chosen[-1].tree) if chosen else reading)
            if len(chosen) == most:
                break
    return chosen


def score_to_beat(found: Iterable[Reading], most: int) -> float:
    """Return the score that one more reading would need to be among the `most` best of these."""
    best = in_order(found, None, most)
    if len(best) < most or repeats(best[-1].tree.spans):
        return -math.inf
    return best[-1].score


def _adds_to(earlier: Reading, reading: Reading) -> bool:
    """Whether a reading is worth having beside an earlier one with the same brackets.

    Most doubtful tags, such as NN against NNP, make no difference to the tree. But in a VP, *duck*
    is better as a verb, though the tagger prefers the noun.
    """
    if reading.tree.tags == earlier.tree.tags:
        return False
    gain = (reading.score + reading.tagging_cost) - (earlier.score + earlier.tagging_cost)
    return gain >= _BETTER_FIT


def _no_higher(reading: Reading, before: Tree) -> Reading:
    """Return the reading with a tree that scores no higher than the one before it."""
    assert reading.tree.score is not None and before.score is not None
    if reading.tree.score <= before.score:
        return reading
    return reading._replace(tree=replace(reading.tree, details={"score": before.score}))
