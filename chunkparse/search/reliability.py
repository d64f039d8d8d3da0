"""How far a search of parses can be trusted: its matches beside those in the gold trees."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Literal, NamedTuple

from chunkparse.search.queries import Query
from chunkparse.trees.normalise import plain_label
from chunkparse.trees.tree import Tree
from chunkparse.trees.tregex.matches import Match, TreeNode

_Z = NormalDist().inv_cdf(0.975)


def _place(node: TreeNode) -> Hashable:
    """A word and its tag have the same extent, and so may a phrase and its only child."""
    label = None if node.is_word else plain_label(node.label)
    return label, node.start, node.end


def _with_named_nodes(match: Match) -> Hashable:
    return _place(match), frozenset((name, _place(node)) for name, node in match.named.items())


CRITERIA: dict[str, Callable[[Match], Hashable]] = {
    "head": lambda match: match.head_index,
    "node": _place,
    "names": _with_named_nodes,
}
"""What a match in a parse must share with a gold one to be right, from the most lenient on."""


class Share(NamedTuple):
    """A percentage, with Wilson's 95% interval."""

    value: float
    low: float
    high: float


def share(hits: int, trials: int) -> Share | None:
    """Return the share of hits, or None if there was no trial.

    >>> [round(figure, 1) for figure in share(8, 10)]
    [80.0, 49.0, 94.3]
    """
    if not trials:
        return None
    observed = hits / trials
    # Wilson's interval adds z squared trials, half of them hits, so it holds near 0% and 100% too.
    added = _Z**2
    centre = (hits + added / 2) / (trials + added)
    spread = _Z * math.sqrt(trials * observed * (1 - observed) + added / 4) / (trials + added)
    return Share(100 * observed, 100 * max(centre - spread, 0), 100 * min(centre + spread, 1))


class Disagreement(NamedTuple):
    """A match that one side lacks, or that has the same head word on both but is another node."""

    gold: Match | None
    parsed: Match | None

    @property
    def kind(self) -> Literal["missed", "spurious", "differs"]:
        if self.parsed is None:
            return "missed"
        return "spurious" if self.gold is None else "differs"

    @property
    def match(self) -> Match:
        """The gold match if there is one, and else the parse's."""
        found = self.gold or self.parsed
        assert found is not None
        return found


@dataclass
class Reliability:
    """One pattern's matches in gold trees and in parses of the same words.

    Attributes:
        gold: The matches in the gold trees.
        parsed: The matches in the parses.
        right: Those that both have, by each of `CRITERIA`.
        disagreements: In the order of the treebank.
    """

    gold: int = 0
    parsed: int = 0
    right: Counter[str] = field(default_factory=Counter)
    disagreements: list[Disagreement] = field(default_factory=list)

    def add(self, gold: Sequence[Match], parsed: Sequence[Match]) -> None:
        """Take the matches of one sentence."""
        self.gold += len(gold)
        self.parsed += len(parsed)
        unpaired_gold = list(gold)
        unpaired_parsed = list(parsed)
        paired = 0
        found = []
        # A pair that meets a strict criterion is right by the more lenient ones too.
        for criterion in reversed(CRITERIA):
            pairs = _take_pairs(CRITERIA[criterion], unpaired_gold, unpaired_parsed)
            paired += len(pairs)
            self.right[criterion] += paired
            if criterion != "names":
                found += pairs
        found += [Disagreement(match, None) for match in unpaired_gold]
        found += [Disagreement(None, match) for match in unpaired_parsed]
        self.disagreements += sorted(found, key=lambda each: each.match.start)

    def precision(self, criterion: str) -> Share | None:
        return share(self.right[criterion], self.parsed)

    def recall(self, criterion: str) -> Share | None:
        return share(self.right[criterion], self.gold)


def _take_pairs(
    key: Callable[[Match], Hashable], gold: list[Match], parsed: list[Match]
) -> list[Disagreement]:
    """Remove the matches that have a partner with the same key from both lists, and pair them."""
    waiting = defaultdict(list)
    for match in parsed:
        waiting[key(match)].append(match)
    pairs = []
    unpaired = []
    for match in gold:
        partners = waiting[key(match)]
        if partners:
            pairs.append(Disagreement(match, partners.pop(0)))
        else:
            unpaired.append(match)
    gold[:] = unpaired
    parsed[:] = [match for partners in waiting.values() for match in partners]
    return pairs


class ReliabilityStudy:
    """The reliability of each pattern of a query, over the sentences that it has been given."""

    def __init__(self, query: Query) -> None:
        self.query = query
        self.sentences = 0
        self.patterns = {name: Reliability() for name in query.patterns}

    def add(self, gold: Tree, parsed: Tree) -> None:
        """Take a gold tree with no empty elements, and a parse of its tokens."""
        self.sentences += 1
        in_gold = self.query.matches(gold)
        in_parse = self.query.matches(parsed)
        for name in in_gold.keys() | in_parse.keys():
            self.patterns[name].add(in_gold.get(name, ()), in_parse.get(name, ()))

    def criteria(self, name: str) -> list[str]:
        """Return the criteria that differ for a pattern. With no named node, two are the same."""
        has_names = any(pattern.names for pattern in self.query.patterns[name])
        return ["node", "head", *(["names"] if has_names else [])]
