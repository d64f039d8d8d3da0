"""Writes a changed tree in the layout that it had.

A node that is still in its place keeps the white space before it. Only a node that is new, or has
moved, gets new white space, in the style of its file. The lines inside it then shift with it.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from chunkparse.editing.nodes import FileNode

_TAB = 8


@dataclass(frozen=True)
class Style:
    """How a file breaks and indents the lines of a tree."""

    line_end: str = "\n"
    one_line: bool = True
    step: int | None = None
    """How much further in a child is than its parent. With None, it is under the first child."""
    tabs: bool = False
    leaves_share_lines: bool = True

    @staticmethod
    def of(roots: Iterable[FileNode], line_end: str) -> "Style":
        """Work out the style of trees that have just been read."""
        phrases = [node for root in roots for node in root.descendants() if node.is_phrase]
        gaps = [child.gap for node in phrases for child in node.children if _starts_line(child)]
        steps = [
            _column(first) - _column(node)
            for node in phrases
            for first in node.children[:1]
            if _starts_line(first) and node.label and not first.is_comment
        ]
        later_leaves = [
            second
            for node in phrases
            for first, second in pairwise(node.children)
            if first.is_leaf and second.is_leaf
        ]
        return Style(
            line_end,
            one_line=not gaps,
            step=max(1, min(steps)) if steps else None,
            tabs=any("\t" in gap for gap in gaps),
            leaves_share_lines=not later_leaves or not all(map(_starts_line, later_leaves)),
        )

    def indentation(self, column: int) -> str:
        tabs = column // _TAB if self.tabs else 0
        return "\t" * tabs + " " * (column - tabs * _TAB)


@dataclass(slots=True)
class _OpenBracket:
    """A bracket whose children are being written."""

    node: FileNode
    column: int
    shift: int
    """How far its lines have moved to the right."""
    written: int = 0
    """The number of its children that are done."""
    first_child_column: int = 0


def write_tree(root: FileNode, style: Style, margin: int = 0) -> str:
    """Return the tree's text. Its first bracket will stand in column `margin`."""
    spread = set() if style.one_line else _spread_over_lines(root)
    pieces: list[str] = []
    column = margin

    def put(text: str) -> None:
        nonlocal column
        pieces.append(text)
        line = _last_line(text)
        column = column + len(text) if line == text else len(line.expandtabs(_TAB))

    enclosing = [_OpenBracket(root, margin, margin - _column(root) if root.origin else 0)]
    put(root.opening + root.label + root.suffix)
    while enclosing:
        bracket = enclosing[-1]
        if bracket.written == len(bracket.node.children):
            put(_shifted(bracket.node.closing, bracket.shift, style))
            enclosing.pop()
            continue
        node = bracket.node.children[bracket.written]
        shift = bracket.shift
        if node.is_comment:
            put(node.gap)
        elif node.is_word or _is_in_place(node, bracket.node):
            put(_shifted(node.gap, shift, style))
        else:
            put(_new_gap(bracket, style, bracket.node in spread))
            shift = column - _column(node) if node.origin else 0
        if not bracket.written:
            bracket.first_child_column = column
        bracket.written += 1
        enclosing.append(_OpenBracket(node, column, shift))
        put(node.opening + node.label + node.suffix)
    return "".join(pieces)


def one_line(root: FileNode) -> str:
    """Return the tree on one line with single spaces, and without its comments and lemmas."""
    pieces = []
    agenda: list[FileNode | None] = [root]  # None closes a bracket
    while agenda:
        node = agenda.pop()
        if node is None:
            pieces.append(")")
        elif node.is_word:
            pieces.append(f" {node.label}")
        elif not node.is_comment:
            pieces.append(f" ({node.label}")
            agenda += [None, *reversed(node.children)]
    return "".join(pieces)[1:]


def _last_line(text: str) -> str:
    return text[max(text.rfind("\n"), text.rfind("\r")) + 1 :]


def _starts_line(node: FileNode) -> bool:
    return "\n" in node.gap or "\r" in node.gap


def _column(node: FileNode) -> int:
    return node.origin.column if node.origin else 0


def _is_in_place(node: FileNode, parent: FileNode) -> bool:
    if node.origin is None or node.origin.parent is not parent:
        return False
    return node.origin.first == (parent.children[0] is node)


def _shifted(text: str, shift: int, style: Style) -> str:
    """Move the last line of some white space, or of a closing bracket, to the right."""
    line = _last_line(text)
    if not shift or line == text:
        return text
    rest = line.lstrip(" \t")
    column = len(line.removesuffix(rest).expandtabs(_TAB))
    # Readers take a bracket at the very start of a line for a new tree.
    return text.removesuffix(line) + style.indentation(max(column + shift, 1)) + rest


def _spread_over_lines(root: FileNode) -> set[FileNode]:
    """Find the phrases that take several lines. Any other stays on its one line."""
    spread: set[FileNode] = set()
    for node in reversed(list(root.descendants())):
        if not node.is_phrase or not node.children:
            continue
        first, *later = node.children
        had_lines = any(map(_starts_line, later)) or (
            _starts_line(first) and _is_in_place(first, node)
        )
        needs_lines = node.origin is None and later and any(c.is_phrase for c in node.children)
        if had_lines or needs_lines or not spread.isdisjoint(node.children):
            spread.add(node)
    return spread


def _new_gap(bracket: _OpenBracket, style: Style, spread: bool) -> str:
    """Choose the white space before the bracket's next child, which is new in that place."""
    parent = bracket.node
    node = parent.children[bracket.written]
    if not bracket.written:
        breaks = spread and style.step is not None and bool(parent.label) and node.is_phrase
    else:
        previous = parent.children[bracket.written - 1]
        shares_line = style.leaves_share_lines and previous.is_leaf and node.is_leaf
        breaks = previous.is_comment or (spread and (_starts_line(node) or not shares_line))
    if not breaks:
        return " "
    aligned = (
        _column(sibling) + bracket.shift
        for sibling in parent.children
        if _starts_line(sibling) and _is_in_place(sibling, parent) and not sibling.is_comment
    )
    usual = bracket.first_child_column if style.step is None else bracket.column + style.step
    return style.line_end + style.indentation(max(next(aligned, usual), 1))
