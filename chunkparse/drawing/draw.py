"""Draws one tree, for a browser or a terminal. Any token is safe, and so is any size or depth."""

from chunkparse.drawing.diagram import Diagram
from chunkparse.drawing.layout import rooted
from chunkparse.drawing.svg import tree_svg
from chunkparse.drawing.text_art import text_art
from chunkparse.trees.tree import Tree, as_written


def svg(tree: Tree) -> str:
    """One `<svg>` element on one line, which is also a whole SVG file."""
    return tree_svg(as_written(tree))


def pretty(tree: Tree, width: int = 100) -> str:
    """The tree in box-drawing characters, with no final line end.

    One that needs more than `width` columns is drawn as an outline, a word a line.

    >>> from chunkparse import Span
    >>> tree = Tree(("Dogs", "bark"), ("NNS", "VBP"), (Span("S", 0, 2), Span("NP", 0, 1)))
    >>> print(pretty(tree, width=5))
    TOP
    └─ S
       ├─ NP
       │  └─ NNS Dogs
       └─ VBP bark
    """
    if not tree.tokens:
        return ""
    return text_art(Diagram(rooted(as_written(tree))), width)
