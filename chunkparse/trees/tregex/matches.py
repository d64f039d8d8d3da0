"""What a search gives: the nodes that match, each with the nodes that the pattern names."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from chunkparse.support.errors import UsageError
from chunkparse.trees.phrase import Phrase
from chunkparse.trees.tree_like import ROOT, TreeLike
from chunkparse.trees.tregex.matcher import VARIABLE, TreePattern, compile_pattern
from chunkparse.trees.tregex.nodes import WORD_SIZE, NumberedNodes

_Tree = TypeVar("_Tree", bound=TreeLike)


@dataclass(frozen=True, repr=False, eq=False)
class TreeNode(Generic[_Tree]):
    """The root, a phrase, a tag or a word. It covers `tree.tokens[start:end]`.

    Example:
        >>> from chunkparse import Tree
        >>> (clause,) = Tree.from_string("(S (NP (PRP It)) (VP (VBD fell)))").root.children
        >>> [(child.label, child.parent.label) for child in clause.children]
        [('NP', 'S'), ('VP', 'S')]
    """

    tree: _Tree
    number: int
    """Its place in pre-order, from 0 for the root, with tags and words counted."""
    nodes: NumberedNodes = field(compare=False)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TreeNode) and (self.number, self.tree) == (
            other.number,
            other.tree,
        )

    def __hash__(self) -> int:
        return hash((self.tree, self.number))

    def __str__(self) -> str:
        return self.nodes.brackets(self.number) if self.tree.tokens else f"({ROOT})"

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self}>"

    @property
    def is_word(self) -> bool:
        """Whether it is a word, and no tag or phrase."""
        return self.number > 0 and self.nodes.sizes[self.number] == WORD_SIZE

    @property
    def label(self) -> str:
        """Its label, its tag, or the word."""
        return self.text if self.is_word else self.nodes.labels[self.number] or ROOT

    @property
    def children(self) -> list["TreeNode[_Tree]"]:
        """The nodes directly below it, from the left. A tag has its word, and a word has none."""
        return [
            TreeNode(self.tree, child, self.nodes) for child in self.nodes.children(self.number)
        ]

    @property
    def parent(self) -> "TreeNode[_Tree] | None":
        """The node directly above it. The root has none."""
        above = self.nodes.parents[self.number]
        return TreeNode(self.tree, above, self.nodes) if self.number else None

    def leaves(self) -> list[str]:
        """Its tokens.

        Example:
            >>> from chunkparse import Tree
            >>> Tree.from_string("(S (NP (PRP It)) (VP (VBD fell)))").root.leaves()
            ['It', 'fell']
        """
        return list(self.tree.tokens[self.start : self.end])

    def pos(self) -> list[tuple[str, str]]:
        """Its tokens, each with its tag.

        Example:
            >>> from chunkparse import Tree
            >>> Tree.from_string("(S (NP (PRP It)) (VP (VBD fell)))").root.pos()
            [('It', 'PRP'), ('fell', 'VBD')]
        """
        return list(zip(self.leaves(), self.tree.tags[self.start : self.end], strict=True))

    def search(self, pattern: str, *, every: bool = False) -> list["Match[_Tree]"]:
        """The matches among this node and those below it. The pattern still sees the whole tree.

        Parameters:
            pattern: As for `Tree.search`.
            every: As for `Tree.search`.

        Example:
            >>> from chunkparse import Tree
            >>> tree = Tree.from_string("(S (NP (PRP It)) (VP (VBD hit) (NP (PRP me))))")
            >>> [match.text for match in tree.search("VP")[0].search("NP")]
            ['me']
        """
        inside = range(self.number, self.number + self.nodes.sizes[self.number])
        found = matches_in(self.nodes, _compiled(pattern), every) if self.tree.tokens else []
        return [match for match in found if match.number in inside]

    @property
    def start(self) -> int:
        """The position of its first token."""
        return self.nodes.extent(self.number)[0]

    @property
    def end(self) -> int:
        """The position after its last token."""
        return self.nodes.extent(self.number)[1] if self.number else len(self.tree.tokens)

    @property
    def text(self) -> str:
        """Its tokens, joined by spaces."""
        return " ".join(self.tree.tokens[self.start : self.end])

    @property
    def head_index(self) -> int:
        """The position of its head word among the tree's tokens. A word is its own head."""
        return self.nodes.extent(self.nodes.head_word(self.number))[0]

    @property
    def lemma(self) -> str | None:
        """The lemma of its head word, if the tree has one for it."""
        return self.tree.lemmas[self.head_index] if self.tree.lemmas else None

    @property
    def start_char(self) -> int | None:
        """Where it starts in the raw text, if the sentence was raw text."""
        return self.tree.offsets[self.start][0] if self.tree.offsets else None

    @property
    def end_char(self) -> int | None:
        """Where it ends there."""
        return self.tree.offsets[self.end - 1][1] if self.tree.offsets else None

    @property
    def confidence(self) -> float | None:
        """The parser's confidence in the phrase. Other nodes have that of the phrase above."""
        node = self.number
        while node and not self.nodes.span(node):
            node = self.nodes.parents[node]
        span = self.nodes.span(node)
        return span.confidence if span else None

    @property
    def phrase(self) -> Phrase | None:
        """The node as one of `tree.phrases()`, if it is a phrase."""
        index = self.nodes.span_index(self.number)
        return None if index is None else self.tree.phrases()[index]


@dataclass(frozen=True, repr=False)
class Match(TreeNode[_Tree]):
    """A node that matches a pattern. `match["pp"]` is the node named `pp`.

    Example:
        >>> from chunkparse import Span, Tree
        >>> spans = Span("S", 0, 2), Span("NP", 0, 1), Span("VP", 1, 2)
        >>> tree = Tree(("Dogs", "bark"), ("NNS", "VBP"), spans)
        >>> (match,) = tree.search("S < NP=subject")
        >>> match.text, str(match["subject"])
        ('Dogs bark', '(NP (NNS Dogs))')
    """

    named: Mapping[str, TreeNode[_Tree]] = field(hash=False)
    variables: Mapping[str, str] = field(hash=False)

    def __getitem__(self, name: str) -> TreeNode[_Tree]:
        return self.named[name]

    def __contains__(self, name: object) -> bool:
        return name in self.named


def search_tree(tree: _Tree, pattern: str | TreePattern, every: bool = False) -> list[Match[_Tree]]:
    pattern = _compiled(pattern)
    return matches_in(NumberedNodes(tree), pattern, every) if tree.tokens else []


def _compiled(pattern: str | TreePattern) -> TreePattern:
    if not isinstance(pattern, str | TreePattern):
        raise UsageError(f"the pattern is {pattern!r}. Give a string, such as 'NP < PP'.")
    return compile_pattern(pattern) if isinstance(pattern, str) else pattern


def matches_in(nodes: NumberedNodes, pattern: TreePattern, every: bool = False) -> list[Match[Any]]:
    """Search a tree that is numbered already, as it is for several patterns."""
    tree = nodes.tree
    return [
        Match(
            tree,
            node,
            nodes,
            {name: TreeNode(tree, bound[name], nodes) for name in pattern.names if name in bound},
            {
                name: bound[VARIABLE + name]
                for name in pattern.variables
                if VARIABLE + name in bound
            },
        )
        for node, bound in pattern.bindings(nodes, every)
    ]
