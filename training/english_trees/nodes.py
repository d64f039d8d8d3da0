"""A tree as nodes that can be edited in place."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from chunkparse import Span, Tree
from chunkparse.trees.span import walk


@dataclass(eq=False)
class EditableNode:
    """A phrase, or a word under its tag."""

    label: str
    children: list["EditableNode"] = field(default_factory=list)
    word: str | None = None
    span: Span | None = None
    """The span that it was read from, for whatever else that says of the phrase."""

    @property
    def labels(self) -> list[str]:
        return [child.label for child in self.children]

    def leaves(self) -> list["EditableNode"]:
        return [leaf for child in self.children for leaf in child.leaves()] or [self]

    def words(self) -> list[str]:
        return [(leaf.word or "").lower() for leaf in self.leaves()]

    def phrases(self) -> Iterator["EditableNode"]:
        """Every phrase from here down, inner before outer."""
        for child in list(self.children):
            yield from child.phrases()
        if self.word is None:
            yield self

    def dissolve(self, child: "EditableNode") -> None:
        """Put a child's children in its place."""
        at = self.children.index(child)
        self.children[at : at + 1] = child.children


def as_nodes(tree: Tree) -> EditableNode:
    enclosing = [EditableNode("TOP")]
    for event in walk(tree.spans, len(tree.tokens)):
        if event is None:
            enclosing.pop()
        elif isinstance(event, int):
            enclosing[-1].children.append(EditableNode(tree.tags[event], word=tree.tokens[event]))
        else:
            enclosing[-1].children.append(phrase := EditableNode(event.label, span=event))
            enclosing.append(phrase)
    return enclosing[0]


def as_tree(root: EditableNode) -> Tree:
    spans: list[Span] = []

    def add(node: EditableNode, start: int) -> None:
        for child in node.children:
            end = start + len(child.leaves())
            if child.word is None:
                old = child.span or Span("", 0, 0)
                spans.append(replace(old, label=child.label, start=start, end=end))
                add(child, start)
            start = end

    add(root, 0)
    leaves = root.leaves()
    tokens = tuple(leaf.word or "" for leaf in leaves)
    return Tree(tokens, tuple(leaf.label for leaf in leaves), tuple(spans))


def without_tokens(tree: Tree, positions: set[int]) -> Tree:
    """The tree without the tokens at these positions, and without phrases of only those."""
    kept = [at for at in range(len(tree.tokens)) if at not in positions]
    spans = (
        replace(span, start=bisect_left(kept, span.start), end=bisect_left(kept, span.end))
        for span in tree.spans
    )
    return Tree(
        tuple(tree.tokens[at] for at in kept),
        tuple(tree.tags[at] for at in kept),
        tuple(span for span in spans if span.start < span.end),
    )
