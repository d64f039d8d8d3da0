"""A tree that can be changed, and that remembers how its file wrote it. Nothing here recurses."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from chunkparse.trees.normalise import WRAPPERS


class Kind(Enum):
    BRACKET = auto()
    WORD = auto()
    COMMENT = auto()


class FilePlace(NamedTuple):
    """Where a node stood when it was read."""

    parent: "FileNode | None"
    first: bool
    """Whether it was its parent's first child."""
    column: int


@dataclass(eq=False, slots=True)
class FileNode:
    """A bracket, a word or a comment.

    Its text is `gap`, `opening`, `label`, `suffix`, the text of its children, and `closing`.
    """

    label: str
    kind: Kind = Kind.BRACKET
    gap: str = " "
    opening: str = "("
    suffix: str = ""
    """What stays when the label changes: a word's lemma, or the features of a tag."""
    closing: str = ")"
    lemma: str | None = None
    """The lemma that a word's suffix holds."""
    origin: FilePlace | None = None
    """None for a node that no file has had."""
    parent: "FileNode | None" = field(default=None, repr=False)
    children: list["FileNode"] = field(default_factory=list, repr=False)

    @property
    def is_word(self) -> bool:
        return self.kind is Kind.WORD

    @property
    def is_comment(self) -> bool:
        return self.kind is Kind.COMMENT

    @property
    def is_leaf(self) -> bool:
        """Whether it is the bracket of a tag and its word."""
        return bool(self.children) and self.children[0].is_word

    @property
    def is_phrase(self) -> bool:
        return self.kind is Kind.BRACKET and not self.is_leaf

    @property
    def is_wrapper(self) -> bool:
        """Whether it is a bracket, such as TOP, that would be no phrase at the top of a tree."""
        return self.is_phrase and self.label in WRAPPERS

    def descendants(self) -> Iterator["FileNode"]:
        """Yield this node and all below it, in written order."""
        agenda = [self]
        while agenda:
            node = agenda.pop()
            yield node
            agenda += reversed(node.children)

    def ancestors(self) -> Iterator["FileNode"]:
        """Yield the parent, its parent, and so on."""
        node = self.parent
        while node is not None:
            yield node
            node = node.parent

    def detach(self) -> None:
        """Take the node, with all below it, out of its parent."""
        if self.parent is not None:
            self.parent.children.remove(self)
            self.parent = None

    def insert(self, place: int, nodes: Iterable["FileNode"]) -> None:
        """Make the nodes children of this one, from that place on."""
        added = list(nodes)
        self.children[place:place] = added
        for node in added:
            node.parent = self

    def append(self, node: "FileNode") -> None:
        self.children.append(node)
        node.parent = self


def word_node(written: str, suffix: str = "") -> FileNode:
    return FileNode(written, Kind.WORD, opening="", suffix=suffix, closing="")


def leaf_node(tag: str, word: FileNode) -> FileNode:
    leaf = FileNode(tag)
    leaf.append(word)
    return leaf
