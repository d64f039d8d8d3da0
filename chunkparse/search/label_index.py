"""Finds the few sentences of a corpus in which a pattern can match, without trying them all."""

from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

from chunkparse.trees.tregex.conditions import AllOf, Condition, HasLabel, Related
from chunkparse.trees.tregex.labels import accepts
from chunkparse.trees.tregex.matcher import TreePattern
from chunkparse.trees.tregex.nodes import WORD_SIZE, NumberedNodes

_PARENT = "<"
_JUST_BEFORE = "."
_CHILD_MARKS = ("", ",", "-", "`", ":", "#")
# Each of these relations implies one of the two that are indexed, from left to right or reversed.
_FORWARD = {f"<{mark}": _PARENT for mark in _CHILD_MARKS} | dict.fromkeys(
    (".", "$+", "$."), _JUST_BEFORE
)
_BACKWARD = {f">{mark}": _PARENT for mark in _CHILD_MARKS} | dict.fromkeys(
    (",", "$-", "$,"), _JUST_BEFORE
)
_MOST_LABELS_TRIED = 30_000  # against a regular expression, which else takes longer than it saves


class _Fitting(NamedTuple):
    """What fits a description: some tags and phrase labels, and the sentences with such a word."""

    categories: list[str]
    with_word: list[Sequence[int]]


class LabelIndex:
    """Lists the sentences with each word, each category, and each pair of categories that touch.

    A category is a tag or a phrase's label. Two touch if one is the other's parent, or ends where
    the other starts. One thread may add while others look up.
    """

    def __init__(self) -> None:
        numbers = partial(array, "I")
        self._words: dict[str, array[int]] = defaultdict(numbers)
        self._categories: dict[str, array[int]] = defaultdict(numbers)
        self._pairs: dict[tuple[str, str, str], array[int]] = defaultdict(numbers)

    def add(self, number: int, nodes: NumberedNodes) -> None:
        labelled = list(zip(nodes.labels, nodes.sizes, strict=True))
        for word in {label for label, size in labelled if size == WORD_SIZE}:
            self._words[word].append(number)
        for category in {label for label, size in labelled if size > WORD_SIZE}:
            self._categories[category].append(number)
        for pair in set(_touching(nodes.fresh())):
            self._pairs[pair].append(number)

    def candidates(self, pattern: TreePattern) -> list[int] | None:
        """Return the sentences that have all that the pattern needs, or None if it needs nothing.

        The numbers are in rising order, and include every sentence that has a match.
        """
        fitting = {d: found for d in pattern.required_labels() if (found := self._fitting(d))}
        needs = [
            [*found.with_word, *(self._categories[label] for label in found.categories)]
            for found in fitting.values()
        ]
        for relation, left, right in _required_pairs(pattern.condition):
            if left in fitting and right in fitting:
                first = fitting[left]
                second = fitting[right]
                if len(first.categories) * len(second.categories) <= _MOST_LABELS_TRIED:
                    pairs = ((relation, a, b) for a in first.categories for b in second.categories)
                    with_pair = [self._pairs.get(pair, ()) for pair in pairs]
                    needs.append([*with_pair, *first.with_word, *second.with_word])
        sentences = [set().union(*alternatives) for alternatives in needs]
        return sorted(set.intersection(*sentences)) if sentences else None

    def _fitting(self, description: HasLabel) -> _Fitting | None:
        """Return None where there are too many words to try."""
        words = description.literals
        categories = description.literals
        if description.basic or description.expressions or "RB-" in "".join(words):
            if len(self._words) > _MOST_LABELS_TRIED:
                return None
            words, categories = (
                frozenset(label for label in list(known) if accepts(description, label))
                for known in (self._words, self._categories)
            )
        return _Fitting(
            [label for label in categories if label in self._categories],
            [self._words[word] for word in words if word in self._words],
        )


def _touching(nodes: NumberedNodes) -> Iterator[tuple[str, str, str]]:
    """Yield the relation and the two categories, for each pair of nodes that touch."""
    labels = nodes.labels
    sizes = nodes.sizes
    parents = nodes.parents
    ending: defaultdict[int, list[str]] = defaultdict(list)  # by the first node that follows
    before: Sequence[str] = ()
    for node in range(1, len(labels)):
        if sizes[node] > WORD_SIZE:
            before = ending.get(node, before)  # a first child starts where its parent does
            yield _PARENT, labels[parents[node]], labels[node]
            yield from ((_JUST_BEFORE, label, labels[node]) for label in before)
            ending[node + sizes[node]].append(labels[node])


def _required_pairs(condition: Condition) -> Iterator[tuple[str, HasLabel, HasLabel]]:
    """Yield the relation and the two descriptions, for each pair that every match must have."""
    own = _descriptions(condition)
    for part in _conjuncts(condition):
        if isinstance(part, Related):
            yield from _required_pairs(part.target)
            others = _descriptions(part.target) if part.chain is None else []
            for first, second in product(own, others):
                if part.symbol in _FORWARD:
                    yield _FORWARD[part.symbol], first, second
                elif part.symbol in _BACKWARD:
                    yield _BACKWARD[part.symbol], second, first


def _descriptions(condition: Condition) -> list[HasLabel]:
    return [part for part in _conjuncts(condition) if isinstance(part, HasLabel)]


def _conjuncts(condition: Condition) -> Iterator[Condition]:
    if isinstance(condition, AllOf):
        for part in condition.parts:
            yield from _conjuncts(part)
    else:
        yield condition
