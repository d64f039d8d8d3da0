"""A tree's nodes, numbered in pre-order from the root, with tags and words among them."""

from bisect import bisect_left
from functools import cached_property
from itertools import accumulate

from chunkparse.support.memo import Memo
from chunkparse.trees.escapes import escape
from chunkparse.trees.heads import HeadRules, default_head_rules
from chunkparse.trees.normalise import WRAPPERS, plain_label
from chunkparse.trees.span import Span
from chunkparse.trees.tree_like import ROOT, TreeLike, written_spans

WORD_SIZE = 1
TAG_SIZE = 2

_LEAVES = Memo(escape)
_WORDS = Memo(lambda token: escape(token).replace("-LRB-", "(").replace("-RRB-", ")"))


class NumberedNodes:
    """The descendants of node n are the `sizes[n] - 1` nodes after it.

    Words are spelled as Tregex reads them: as in bracket notation, but with their own parentheses.
    The root is the treebank's own wrapper if the tree has one, and otherwise has the empty label.
    """

    def __init__(self, tree: TreeLike, heads: HeadRules | None = None) -> None:
        spans = written_spans(tree)
        length = len(tree.tokens)
        root = ""
        if spans and spans[0].label in WRAPPERS and spans[0].end - spans[0].start == length:
            root = spans[0].label
            spans = spans[1:]
        labels = [root] * (2 * length + 1)
        labels[1::2] = tree.tags
        labels[2::2] = map(_WORDS.__getitem__, tree.tokens)
        sizes = [len(labels) + len(spans), *(TAG_SIZE, WORD_SIZE) * length]
        starts = [span.start for span in spans]
        # Before a phrase come the root, the earlier phrases, and two nodes for each earlier token.
        for earlier, span in enumerate(spans):
            start = span.start
            end = span.end
            node = 1 + earlier + 2 * start
            labels.insert(node, span.label)
            sizes.insert(node, 2 * (end - start) + bisect_left(starts, end) - earlier)
        self.tree = tree
        self.labels = labels
        self.sizes = sizes
        self.spans = spans  # without the root
        self._rules = heads
        self._children: dict[int, list[int]] = {}
        self._heads: dict[int, int] = {}

    def fresh(self) -> "NumberedNodes":
        """Return a copy to search in, so that what a search works out is not kept with this one."""
        twin = object.__new__(NumberedNodes)
        twin.__dict__ = self.__dict__ | {"_children": {}, "_heads": {}}
        return twin

    @cached_property
    def parents(self) -> list[int]:
        """The root's is -1."""
        sizes = self.sizes
        above = list(range(-1, len(sizes) - 1))  # right for every first child
        for node, size in enumerate(sizes):
            if size > TAG_SIZE:
                child = node + 1
                stop = node + size
                while child < stop:
                    above[child] = node
                    child += sizes[child]
        return above

    @cached_property
    def previous(self) -> list[int]:
        """For each node, the highest one that ends where it starts, or 0 if there is none."""
        found = [0] * (len(self.sizes) + 1)
        for node, size in enumerate(self.sizes):
            found[node + size] = found[node + size] or node
            if size > WORD_SIZE:
                found[node + 1] = found[node]
        return found

    @cached_property
    def words(self) -> list[int]:
        """The node of each token."""
        return [node for node, size in enumerate(self.sizes) if size == WORD_SIZE]

    @cached_property
    def lemmas(self) -> dict[int, str]:
        """The lemma of each word's node, if it has one."""
        pairs = zip(self.words, self.tree.lemmas or (), strict=False)
        return {node: lemma for node, lemma in pairs if lemma}

    @cached_property
    def _words_before(self) -> list[int]:
        return list(accumulate(map(WORD_SIZE.__eq__, self.sizes), initial=0))

    def extent(self, node: int) -> tuple[int, int]:
        """The start and end of the node's tokens."""
        before = self._words_before
        return int(before[node]), int(before[node + self.sizes[node]])

    def span_index(self, node: int) -> int | None:
        """The node's place in `tree.spans`, if it is a phrase."""
        if not node or self.sizes[node] <= TAG_SIZE:
            return None
        wrapped = len(self.tree.spans) - len(self.spans)
        return node - 1 - 2 * self._words_before[node] + wrapped

    def span(self, node: int) -> Span | None:
        index = self.span_index(node)
        return None if index is None else self.tree.spans[index]

    def children(self, node: int) -> list[int]:
        if (found := self._children.get(node)) is None:
            found = self._children[node] = []
            sizes = self.sizes
            child = node + 1
            stop = node + sizes[node]
            while child < stop:
                found.append(child)
                child += sizes[child]
        return found

    def head(self, node: int) -> int:
        """The head child of a node that is no word."""
        if (found := self._heads.get(node)) is None:
            found = self._heads[node] = self._find_head(node)
        return found

    def head_word(self, node: int) -> int:
        """Return the word that a node's heads lead down to. A word is its own."""
        while self.sizes[node] > WORD_SIZE:
            node = self.head(node)
        return node

    def _find_head(self, node: int) -> int:
        below = self.children(node)
        if len(below) == 1:
            return below[0]
        if self._rules is None and (span := self.span(node)) and span.head is not None:
            return next(child for child in below if self.extent(child)[1] > span.head)
        labels = [
            plain_label(self.labels[child]) if self.sizes[child] > TAG_SIZE else self.labels[child]
            for child in below
        ]
        rules = self._rules or default_head_rules()
        return below[rules.head_child(plain_label(self.labels[node]), labels)]

    def brackets(self, node: int) -> str:
        """The subtree on one line."""
        pieces: list[str] = []
        stops: list[int] = []
        for at in range(node, node + self.sizes[node]):
            if self.sizes[at] == WORD_SIZE:
                pieces.append(f" {_LEAVES[self.tree.tokens[self._words_before[at]]]}")
                while stops and stops[-1] == at + 1:
                    stops.pop()
                    pieces.append(")")
            else:
                label = self.labels[at] if at else self.labels[at] or ROOT
                pieces.append(f" ({_LEAVES[label]}")
                stops.append(at + self.sizes[at])
        return "".join(pieces)[1:]
