"""Trees in box-drawing characters."""

from collections.abc import Iterable

from rich.cells import cell_len

from chunkparse.drawing.diagram import Diagram
from chunkparse.drawing.layout import PlacedNode, columns, nodes
from chunkparse.support.text import visible
from chunkparse.trees.span import children

_Piece = tuple[int, str]
"""A text, and the cell that it starts in."""

_TRIANGLE = "△"


def text_art(diagram: Diagram, width: int) -> str:
    """Draw the tree upright or, if that is wider than `width` columns, as an outline."""
    return upright(diagram, width) or outline(diagram)


def upright(diagram: Diagram, width: int) -> str | None:
    """The root on top and the words in the last line, or None if that is wider than `width`."""
    tree = diagram.tree
    middles, needed = columns(tree)
    if needed > width:
        return None
    tags, phrases = nodes(tree, middles)
    height = max((node.row for node in phrases), default=0)
    lines: list[list[_Piece]] = [[] for _ in range(2 * height + 1)]  # from the tags up
    for position, node in enumerate(tags):
        mark = _TRIANGLE if position in diagram.triangles else "│"
        lines[0].append(_centred(node.text or mark, node.middle))
    for node in phrases:
        lines[2 * node.row].append(_centred(node.text or "│", node.middle))
        lines[2 * node.row - 1].append(_fork(node))
        for child in node.children:
            for line in lines[2 * child.row + 1 : 2 * node.row - 1]:
                line.append(_centred("│", child.middle))
    if not any(tree.tags) and not diagram.triangles:
        del lines[0]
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


def outline(diagram: Diagram) -> str:
    """A line for each phrase and each word, indented under its parent."""
    tree = diagram.tree
    below = children(tree.spans, len(tree.tokens))
    lines = []
    # Each entry is a node, the lines before it, and those under it.
    agenda = [(top, "", "") for top in reversed(below[-1])]
    while agenda:
        node, lead, indent = agenda.pop()
        if node < 0:
            tag = _TRIANGLE if ~node in diagram.triangles else tree.tags[~node]
            lines.append(lead + visible(" ".join(filter(None, [tag, tree.tokens[~node]]))))
            continue
        lines.append(lead + visible(tree.spans[node].label))
        *elder, last = below[node]
        agenda.append((last, indent + "└─ ", indent + "   "))
        agenda += [(child, indent + "├─ ", indent + "│  ") for child in reversed(elder)]
    return "\n".join(lines)
