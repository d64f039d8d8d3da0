"""The text of a treebank's file, cut into its trees and all that lies between them.

The dialect's own reader says where the trees are and what they mean. So editing and reading never
disagree, and what the reader skips, such as a header or a malformed tree, is never touched.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

from chunkparse.editing.layout import Style
from chunkparse.editing.nodes import FileNode
from chunkparse.editing.notation import Notation
from chunkparse.formats.treebanks.detection import detect, dialect_named
from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.identifiers import has_ids
from chunkparse.support.errors import InputError
from chunkparse.support.text import LINE_END, count_line_ends
from chunkparse.trees.tree import Tree

_BRACKET = re.compile(r"[()]")
_CONTEXT = 100_000  # characters, which are enough for a reader to see how the file has its lemmas
_SAMPLED_TREES = 20


@dataclass(frozen=True)
class WrittenTree:
    """One tree of a file. Its part of the file is `before`, `prefix` and `text`."""

    before: str
    """All since the tree before it: white space, comments, headers and malformed trees."""
    prefix: str
    """The ID or the indentation that stands before it on its first line."""
    text: str
    """From its first bracket to its last."""
    tree: Tree
    """What the dialect's reader makes of it, before normalising."""

    @property
    def margin(self) -> int:
        """The column of its first bracket."""
        return len(self.prefix.expandtabs())


@dataclass(frozen=True)
class TreebankText:
    """A file's whole text. `str()` gives it back, character for character."""

    name: str
    notation: Notation
    trees: tuple[WrittenTree, ...]
    end: str
    """All after the last tree."""
    faults: tuple[InputError, ...] = ()
    """An error for each malformed tree."""

    @staticmethod
    def read(text: str, name: str, dialect: str | None = None) -> "TreebankText":
        source = TreebankFile(_as_readers_have_it(text), name)
        found = dialect_named(dialect) or detect(source, meant=True)
        if not isinstance(found, Dialect):
            cause = found.refusal if found else "this has no bracketed trees. Give a treebank file."
            raise InputError(cause, name)
        notation = Notation.of(text, found, name)
        results = list(found.read(source))
        good = [tree for tree in results if isinstance(tree, Tree)]
        faults = tuple(error for error in results if isinstance(error, InputError))
        trees = tuple(_cut(text, notation.masked(text), good, name, has_ids(source)))
        length = sum(len(tree.before) + len(tree.prefix) + len(tree.text) for tree in trees)
        return TreebankText(name, notation, trees, text[length:], faults)

    def __str__(self) -> str:
        return "".join([tree.before + tree.prefix + tree.text for tree in self.trees]) + self.end

    @cached_property
    def lines(self) -> list[int]:
        """The line on which each tree starts."""
        found = []
        line = 1
        for tree in self.trees:
            line += count_line_ends(tree.before)
            found.append(line)
            line += count_line_ends(tree.text)
        return found

    def index_at(self, line: int) -> int:
        """Return the index of the last tree that starts on or before the line, or else 0."""
        return max(bisect_right(self.lines, line) - 1, 0)

    @cached_property
    def line_end(self) -> str:
        found = LINE_END.search(self._context)
        return found[0] if found else "\n"

    @cached_property
    def style(self) -> Style:
        """The layout for a new tree, which is that of the last ones."""
        return Style.of(map(self.nodes, self.trees[-_SAMPLED_TREES:]), self.line_end)

    def style_of(self, root: FileNode) -> Style:
        """Return the layout for changing a tree that has just been read, which is its own."""
        own = Style.of([root], self.line_end)
        # A small tree may not show how its file indents.
        if not own.one_line and own.step is None and not self.style.one_line:
            return replace(own, step=self.style.step, tabs=own.tabs or self.style.tabs)
        return own

    def nodes(self, tree: WrittenTree) -> FileNode:
        """Return a copy of the tree to change."""
        return self.notation.read(tree.text, tree.margin)

    def reading_of(self, text: str) -> Tree:
        """Return what the dialect's reader would make of this tree if it stood in this file."""
        # Readers are lazy, so the start of the file is only looked at, and is not read again.
        source = TreebankFile(_as_readers_have_it(f"{text}\n\n{self._context}"), self.name)
        found = next(self.notation.dialect.read(source))
        if isinstance(found, InputError):
            raise found
        return found

    @cached_property
    def _context(self) -> str:
        lengths = accumulate(len(tree.text) for tree in self.trees)
        wanted = 1 + sum(length < _CONTEXT for length in lengths)
        return str(replace(self, trees=self.trees[:wanted]))

    def spliced(self, start: int, stop: int, trees: Sequence[WrittenTree]) -> "TreebankText":
        """Return the file with these trees in the place of those from `start` up to `stop`.

        New trees take the places of the old in turn, and their own `before` is ignored.
        """
        old = self.trees[start:stop]
        later = list(self.trees[stop:])
        end = self.end
        placed = [replace(new, before=was.before) for new, was in zip(trees, old, strict=False)]
        for new in trees[len(old) :]:
            if later or placed:
                before = self._separator if placed or start else ""
                if not before:  # it comes first, so the separator comes after it
                    later[0] = replace(later[0], before=self._separator + later[0].before)
            else:
                before, end = self._round_last_tree()
            placed.append(replace(new, before=before))
        # The comments before a tree that goes are handed on, and its white space goes with it.
        if gone := old[len(trees) :]:
            gaps = [tree.before for tree in gone]
            is_first = not start and not trees
            if later:
                later[0] = replace(later[0], before=_joined([*gaps, later[0].before], is_first))
            else:
                end = _joined([*gaps, end], is_first)
        return replace(self, trees=(*self.trees[:start], *placed, *later), end=end)

    @property
    def _separator(self) -> str:
        """The white space between two trees: a line end, and perhaps a blank line."""
        if len(self.trees) < 2:
            return self.line_end * (1 if self.style.one_line else 2)
        gap = self.trees[-1].before
        leading_space = gap[: len(gap) - len(gap.lstrip())]
        return self.line_end * min(max(count_line_ends(leading_space), 1), 2)

    def _round_last_tree(self) -> tuple[str, str]:
        """Return what comes before and after a tree that is added, so that all else stays put."""
        # DOS marks the end of a file, and that mark must stay last.
        kept = self.end.removesuffix("\x1a")
        after = self.line_end + self.end[len(kept) :]
        if not self.trees and not kept:
            return "", after
        present = count_line_ends(kept[len(kept.rstrip()) :])
        missing = count_line_ends(self._separator) - present
        if not kept.endswith(("\n", "\r")):
            missing = max(missing, 1)
        return kept + self.line_end * missing, after


def _joined(gaps: list[str], is_first: bool) -> str:
    """Make one gap of those round trees that are gone. It ends in white space as the last does."""
    joined = gaps[0]
    for gap in gaps[1:]:
        if is_first and not joined.strip():
            joined += gap.lstrip() if gap.strip() else ""
        else:
            joined = joined.rstrip() + gap
    return joined


def _as_readers_have_it(text: str) -> str:
    """Return the text as `decode` gives it. Its lines keep their numbers."""
    plain = LINE_END.sub("\n", text) if "\r" in text else text
    return plain.removeprefix("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")


def _cut(
    text: str, masked: str, trees: list[Tree], name: str, with_ids: bool
) -> Iterator[WrittenTree]:
    """Find each tree's text. It starts at the first free bracket on the line that was read."""
    line_starts = [0, *(found.end() for found in LINE_END.finditer(text))]
    reached = 0
    for tree in trees:
        line = tree.source.line if tree.source else 1
        line_start = max(line_starts[line - 1], reached)
        start = masked.find("(", line_start)
        end = _end_of_bracket(masked, start)
        if start < 0 or end is None:
            raise InputError(
                "this tree shares its line with a malformed one. Fix that first.", name, line
            )
        lead = text[line_start:start]
        is_prefix = line_start == line_starts[line - 1] and (with_ids or lead.isspace())
        prefix = lead.removeprefix("\ufeff") if is_prefix else ""
        yield WrittenTree(text[reached : start - len(prefix)], prefix, text[start:end], tree)
        reached = end


def _end_of_bracket(masked: str, start: int) -> int | None:
    depth = 0
    for bracket in _BRACKET.finditer(masked, start):
        depth += 1 if bracket[0] == "(" else -1
        if not depth:
            return bracket.end()
    return None
