"""A tree while a rule changes it: how patterns see it, and whether it is still well formed."""

from collections.abc import Iterator

from chunkparse.editing.layout import one_line
from chunkparse.editing.nodes import FileNode
from chunkparse.editing.notation import Notation
from chunkparse.editing.rewriting.operations import OperationError
from chunkparse.formats.treebanks.nodes import is_trace
from chunkparse.support.errors import excerpt
from chunkparse.trees.escapes import unescape
from chunkparse.trees.span import Span
from chunkparse.trees.tree import ROOT, Tree


class WorkingTree:
    """A tree under a holder, with a root that patterns can name even if its file writes none."""

    def __init__(self, root: FileNode, notation: Notation, pattern_words: frozenset[str]) -> None:
        self.notation = notation
        self.holder = FileNode("")
        self._pattern_words = pattern_words
        self._added_root = None
        if not root.is_wrapper:
            self._added_root = FileNode("")
            self._added_root.append(root)
        self.holder.append(self._added_root or root)

    def is_seen(self, node: FileNode) -> bool:
        """An ID and its like are safe from any pattern that does not spell out their label."""
        if self.notation.is_note(node):
            return node.label in self._pattern_words
        return not node.is_comment

    def _seen_nodes(self) -> Iterator[FileNode | None]:
        """Yield the nodes in written order, with None where a phrase ends."""
        agenda: list[FileNode | None] = [*self.holder.children]
        while agenda:
            node = agenda.pop()
            yield node
            if node is None:
                continue
            if node.is_leaf:
                yield node.children[0]
            else:
                agenda += [None, *filter(self.is_seen, reversed(node.children))]

    def as_tree(self) -> Tree:
        words: list[FileNode] = []
        tags = []
        spans: list[Span] = []
        enclosing: list[int] = []
        for node in self._seen_nodes():
            if node is None:
                index = enclosing.pop()
                spans[index] = Span(spans[index].label, spans[index].start, len(words))
            elif node.is_word:
                words.append(node)
            elif node.is_leaf:
                tags.append(node.label)
            else:
                enclosing.append(len(spans))
                spans.append(Span(node.label, len(words), 0))
        tokens = tuple(unescape(word.label) for word in words)
        lemmas = tuple(word.lemma and unescape(word.lemma) for word in words)
        worded = tuple(span for span in spans if span.start < span.end)
        return Tree(tokens, tuple(tags), worded, lemmas=lemmas)

    def numbered(self) -> list[FileNode]:
        """Return the nodes by the numbers that `NumberedNodes` gives those of `as_tree`."""
        nodes = [node for node in self._seen_nodes() if node is not None]
        worded: set[FileNode] = set()
        for node in reversed(nodes):
            if node.is_word or not worded.isdisjoint(node.children):
                worded.add(node)
        nodes = [node for node in nodes if node in worded]
        return nodes if nodes and nodes[0].is_wrapper else [self.holder, *nodes]

    def state(self) -> str:
        root = self.holder.children[0] if self.holder.children else None
        if root is not None and root is self._added_root and not root.label:
            return " ".join(map(one_line, root.children))
        return one_line(root) if root else ""

    def check(self) -> None:
        """Remove a root with no analysis left in it, and refuse what no reader would take."""
        if len(self.holder.children) > 1 or any(top.is_word for top in self.holder.children):
            raise OperationError("the tree would have no single root. Leave the root in place.")
        for root in self.holder.children:
            if all(child.is_comment or self.notation.is_note(child) for child in root.children):
                self.holder.children = []
                return
            for node in root.descendants():
                self._check_bracket(node)

    def _check_bracket(self, node: FileNode) -> None:
        if node.is_word or node.is_comment:
            return
        # Greynir's (COMMENT ) is empty in the file already.
        in_note = node.parent is not None and self.notation.is_note(node.parent)
        if not in_note and all(child.is_comment for child in node.children):
            raise OperationError(
                f"the bracket {excerpt(node.label)} would be left empty, and could not be read. "
                "Use prune in the place of delete, or name that bracket and delete it too."
            )
        if len(node.children) > 1 and (word := next((c for c in node.children if c.is_word), None)):
            remedy = "Name the phrase or the tag above it."
            if is_trace(word.label) or word.label == "0":
                remedy = r"To pass over empty elements, add !< /^(\*|0$)/ to the pattern's node."
            raise OperationError(
                f"the word {excerpt(word.label)} would have no tag of its own. {remedy}"
            )

    def result(self) -> FileNode | None:
        if not self.holder.children:
            return None
        root = self.holder.children[0]
        if root is self._added_root and not root.label:
            if len(root.children) == 1:
                root = root.children[0]
            else:
                root.label = ROOT
        root.detach()
        return root
