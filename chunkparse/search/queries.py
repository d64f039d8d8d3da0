"""A search of many trees, in a form that can go to another process."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property

from chunkparse.trees.heads import HeadRules
from chunkparse.trees.tree import Tree
from chunkparse.trees.tree_like import written_spans
from chunkparse.trees.tregex.matcher import TreePattern
from chunkparse.trees.tregex.matches import Match, matches_in
from chunkparse.trees.tregex.nodes import NumberedNodes


@dataclass(frozen=True)
class Query:
    """Patterns by name. A lone pattern has the empty name, and a name may have several."""

    patterns: Mapping[str, Sequence[TreePattern]]
    every: bool = False
    heads: HeadRules | None = None
    details: bool = False
    """Whether each named node's details are written with a match."""

    @property
    def is_named(self) -> bool:
        return "" not in self.patterns

    @cached_property
    def names(self) -> list[str]:
        """The names that the patterns give to nodes, each once."""
        return list(dict.fromkeys(name for each in self._all_patterns for name in each.names))

    @cached_property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(name for each in self._all_patterns for name in each.variables))

    @property
    def needs_lemmas(self) -> bool:
        return any(each.needs_lemmas for each in self._all_patterns)

    @cached_property
    def _all_patterns(self) -> list[TreePattern]:
        return [each for own in self.patterns.values() for each in own]

    def matches(self, tree: Tree) -> dict[str, list[Match]]:
        """Return the matches of each name that has any."""
        if not self._may_match(tree):
            return {}
        nodes = NumberedNodes(tree, self.heads)
        found = (
            (name, [match for each in patterns for match in matches_in(nodes, each, self.every)])
            for name, patterns in self.patterns.items()
        )
        return {name: matches for name, matches in found if matches}

    def counts(self, tree: Tree) -> list[int]:
        """Return, for each name, how many nodes match each of its patterns, added up."""
        if not self._may_match(tree):
            return [0] * len(self.patterns)
        nodes = NumberedNodes(tree, self.heads)
        return [sum(len(each.nodes(nodes)) for each in own) for own in self.patterns.values()]

    def _may_match(self, tree: Tree) -> bool:
        """Rule out most trees for a pattern that names a word, before their nodes are numbered."""
        labels = {*tree.tokens, *tree.tags, *[span.label for span in written_spans(tree)]}
        return bool(tree.tokens) and self.may_match(labels, tree.lemmas)

    def may_match(self, labels: Set[str], lemmas: Sequence[str | None] | None) -> bool:
        """Return whether a tree with these words, tags, labels and lemmas can have a match."""
        # A pattern that needs the lemmas which a tree lacks must be tried, so that it says so.
        return any(
            each.may_match(labels) and (lemmas is None or each.may_match_lemmas(lemmas))
            for each in self._all_patterns
        )
