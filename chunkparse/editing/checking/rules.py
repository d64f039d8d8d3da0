"""Whether a change would put common rules in the place of rare ones.

A rule is a phrase's label with those of its children, as in NP -> DT NN.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from chunkparse.trees.span import children
from chunkparse.trees.tree import ROOT, Tree

Rule: TypeAlias = tuple[str, ...]

_UNSEEN = 0.3
"""What is added to each count, so that a rule that is nowhere else has a logarithm."""
_COMMON = 1000
"""A rule with more uses than this is no better for them."""
_SMOOTHING = 5
_NOVEL_SHARE = 0.2
"""How much weight a phrase's pairs of children have beside its whole rule."""


def rules_of(tree: Tree) -> Counter[Rule]:
    labels = [*(span.label for span in tree.spans), ROOT]
    return Counter(
        (label, *(tree.tags[~child] if child < 0 else labels[child] for child in below))
        for label, below in zip(labels, children(tree.spans, len(tree.tokens)), strict=True)
    )


def _pairs(rule: Rule) -> Iterator[Rule]:
    """Yield the label with each two neighbouring children. A phrase's edges count as children."""
    label, *below = rule
    return ((label, *pair) for pair in zip(["", *below], [*below, ""], strict=True))


def _pair_counts(rules: Counter[Rule]) -> Counter[Rule]:
    pairs: Counter[Rule] = Counter()
    for rule, uses in rules.items():
        for pair in _pairs(rule):
            pairs[pair] += uses
    return pairs


class Gain(NamedTuple):
    """How much better the rules that a change brings are than those that it takes away."""

    rarest: float
    """The logarithm of how many times commoner the rarest rule becomes."""
    probability: float
    """The logarithm of how many times likelier the tree becomes."""


class RuleCounts:
    """The rules of a treebank. A tree is always judged without its own."""

    def __init__(self, trees: Sequence[Tree]) -> None:
        self._rules: Counter[Rule] = Counter()
        for tree in trees:
            self._rules.update(rules_of(tree))
        self._pairs = _pair_counts(self._rules)
        self._children: Counter[Rule] = Counter()  # of a label, and of a label with one child
        for (label, earlier, _), uses in self._pairs.items():
            self._children[label, earlier] += uses
            self._children[(label,)] += uses

    def gain(self, tree: Tree, corrected: Tree) -> Gain:
        own = rules_of(tree)
        own_pairs = _pair_counts(own)
        new = rules_of(corrected)
        brought = list((new - own).elements())
        taken = list((own - new).elements())
        return Gain(
            self._rarest(brought, own) - self._rarest(taken, own),
            sum(self._log_probability(rule, own, own_pairs) for rule in brought)
            - sum(self._log_probability(rule, own, own_pairs) for rule in taken),
        )

    def _rarest(self, rules: Iterable[Rule], own: Counter[Rule]) -> float:
        uses = [self._rules[rule] - own[rule] for rule in rules]
        return math.log(min([*uses, _COMMON]) + _UNSEEN)

    def _log_probability(self, rule: Rule, own: Counter[Rule], own_pairs: Counter[Rule]) -> float:
        """A rule that is seldom or never seen is as likely as its children are, pair by pair."""
        by_pairs = 0.0
        for label, earlier, later in _pairs(rule):
            here = own_pairs[label, earlier, later]
            anywhere = self._children[label, later] - here + 0.1
            anywhere /= self._children[(label,)] + _SMOOTHING
            in_turn = self._pairs[label, earlier, later] - here + _SMOOTHING * anywhere
            by_pairs += math.log(in_turn / (self._children[label, earlier] - here + _SMOOTHING))
        phrases = self._children[rule[0], ""]
        novel = _NOVEL_SHARE * phrases + _SMOOTHING
        if uses := self._rules[rule] - own[rule]:
            return math.log((uses + novel * math.exp(by_pairs)) / (phrases + novel))
        return by_pairs + math.log(novel / (phrases + novel))
