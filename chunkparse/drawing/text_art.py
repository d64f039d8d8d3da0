"""Trees in box-drawing characters."""

from collections.abc import Iterable

from rich.cells import cell_len

from chunkparse.drawing.layout import PlacedNode, columns, nodes, rooted
from chunkparse.support.text import visible
from chunkparse.trees.span import children
from chunkparse.trees.tree import ROOT, Tree

_Piece = tuple[int, str]
"""A text, and the cell that it starts in."""


def upright(tree: Tree, width: int) -> str | None:
    """The root on top and the words in the last line, or None if that is wider than `width`."""
    tree = rooted(tree)
    middles, needed = columns(tree)
    if needed > width:
        return None
    tags, phrases = nodes(tree, middles)
    lines: list[list[_Piece]] = [[] for _ in range(2 * phrases[0].row + 1)]  # from the tags up
    for node in (*tags, *phrases):
        lines[2 * node.row].append(_centred(node.text, node.middle))
    for node in phrases:
        lines[2 * node.row - 1].append(_fork(node))
        for child in node.children:
            for line in lines[2 * child.row + 1 : 2 * node.row - 1]:
                line.append(_centred("│", child.middle))
    words = map(_centred, map(visible, tree.tokens), middles)
    return "\n".join(map(_join, [*reversed(lines), words]))


def _centred(text: str, middle: float) -> _Piece:
    return int(middle - cell_len(text) / 2), text


def _fork(node: PlacedNode) -> _Piece:
    stem, *branches = (_centred("│", each.middle)[0] for each in (node, *node.children))
    if len(branches) == 1:
        return stem, "│"
    left = branches[0]
    bar = ["─"] * (branches[-1] - left + 1)
    for branch in branches:
        bar[branch - left] = "┬"
    bar[0], bar[-1] = "┌", "┐"
    bar[stem - left] = {"─": "┴", "┬": "┼", "┌": "├", "┐": "┤"}[bar[stem - left]]
    return left, "".join(bar)


def _join(pieces: Iterable[_Piece]) -> str:
    parts, reached = [], 0
    for start, text in sorted(pieces):
        parts.append(" " * (start - reached) + text)
        reached = start + cell_len(text)
    return "".join(parts)


def outline(tree: Tree) -> str:
    """A line for each phrase and each word, indented under its parent."""
    below = children(tree.spans, len(tree.tokens))
    lines = []
    agenda = [(len(tree.spans), "", "")]  # a node, the lines before it, and those under it
    while agenda:
        node, lead, indent = agenda.pop()
        if node < 0:
            lines.append(lead + visible(f"{tree.tags[~node]} {tree.tokens[~node]}"))
            continue
        lines.append(lead + visible(tree.spans[node].label if lead else ROOT))
        *elder, last = below[node]
        agenda.append((last, indent + "└─ ", indent + "   "))
        agenda += [(child, indent + "├─ ", indent + "│  ") for child in reversed(elder)]
    return "\n".join(lines)
