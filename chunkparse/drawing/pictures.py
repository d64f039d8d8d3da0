"""Trees as the bytes of a picture's file, in any style and format."""

import io
import threading
from collections.abc import Sequence
from typing import Literal, TypeAlias

from chunkparse.drawing.diagram import Diagram, DrawingOptions, StyleName, diagram_of
from chunkparse.drawing.latex import forest_file
from chunkparse.drawing.plain_style import plain_shapes
from chunkparse.drawing.shapes import Shapes, shapes_svg
from chunkparse.drawing.svg_document import svg_document
from chunkparse.support.errors import InputError
from chunkparse.support.text import encoded
from chunkparse.trees.tree import Tree

__all__ = ["DrawingOptions", "PictureFormat", "picture", "picture_of"]

PictureFormat: TypeAlias = Literal["svg", "png", "pdf", "tex"]

_DEFAULTS = DrawingOptions()
_MATPLOTLIB = threading.Lock()
"""Its settings and its open fonts are shared by all threads."""


def picture(
    trees: Sequence[Tree], form: PictureFormat, options: DrawingOptions = _DEFAULTS
) -> bytes:
    """Draw trees under their implied root. A `UsageWarning` names any font that is missing."""
    diagrams = [diagram_of(tree, options) for tree in trees if tree.tokens]
    return picture_of(diagrams, form, options.style)


def picture_of(diagrams: Sequence[Diagram], form: PictureFormat, style: StyleName) -> bytes:
    if not diagrams:
        raise InputError(
            "there is no tree to draw. Give one in brackets, as in [S [NP I] [VP ran]]."
        )
    with _MATPLOTLIB:
        if form == "tex":
            return encoded(forest_file(diagrams, style))
        trees = [_shapes(diagram, style) for diagram in diagrams]
        if form == "svg":
            return _svg(trees)
        from chunkparse.drawing import printing  # matplotlib is slow to load

        return printing.png(trees) if form == "png" else printing.pdf(trees)


def _shapes(diagram: Diagram, style: StyleName) -> Shapes:
    if style == "plain":
        return plain_shapes(diagram)
    from chunkparse.drawing.textbook_style import textbook_shapes  # it measures with matplotlib

    return textbook_shapes(diagram)


def _svg(trees: Sequence[Shapes]) -> bytes:
    if len(trees) == 1:
        return f"{shapes_svg(trees[0])}\n".encode()
    stream = io.BytesIO()
    with svg_document(stream) as add:
        for shapes in trees:
            add(f"{shapes_svg(shapes)}\n")
    return stream.getvalue()
