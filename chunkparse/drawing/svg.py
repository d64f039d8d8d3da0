"""Trees as SVG: one alone, or a gold tree over the words and a predicted one under them.

The drawing is our own because svgling recurses on depth, and cannot hang a tree downwards.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from html import escape
from typing import NamedTuple

from rich.cells import cell_len

from chunkparse.drawing.layout import PlacedNode, columns, nodes, rooted
from chunkparse.drawing.plain_style import (
    BAND,
    CELL,
    FAINT,
    FONT,
    HALF_LINE,
    INK,
    LINE,
    MARGIN,
    MONOSPACE,
    ROW,
    TAG_GAP,
)
from chunkparse.support.text import visible
from chunkparse.trees.span import parents
from chunkparse.trees.tree import Tree

_UP, _DOWN = -1, 1
_SMALLEST = 0.75


class Mark(NamedTuple):
    """How one node stands out: its CSS class, its colour, and the text that a pointer shows."""

    name: str
    colour: str
    reason: str


class _Half(NamedTuple):
    """One tree, laid out. It grows from its words in `direction`."""

    tags: list[PlacedNode]
    phrases: list[PlacedNode]
    direction: int
    marks: Mapping[int, Mark]  # by the span's index, or `~position` for a tag

    @property
    def height(self) -> int:
        return TAG_GAP + ROW * max((node.row for node in self.phrases), default=0)


def tree_svg(tree: Tree) -> str:
    tree = rooted(tree) if tree.tokens else tree
    middles, width = columns(tree)
    half = _Half(*nodes(tree, middles), _UP, {})
    words = MARGIN + half.height
    shapes = [*_branches(half, words), *_words(tree, middles, words)]
    return _document(shapes, width, words + MARGIN, 'aria-label="Parse tree"')


def pair_svg(
    gold: Tree,
    predicted: Tree,
    missed: Mapping[int, Mark],
    wrong: Mapping[int, Mark],
    title: str = "Gold and predicted trees",
) -> str:
    """Two trees on one row of words. Marks are by a span's index, or `~position` for a tag.

    Strict EVALB compares trees whose empty elements differ; those get a row of words each.
    """
    shared = len(gold.tokens) == len(predicted.tokens)
    over, under = (columns(gold, predicted),) * 2 if shared else (columns(gold), columns(predicted))
    upper = _Half(*nodes(gold, over.middles), _UP, missed)
    lower = _Half(*nodes(predicted, under.middles), _DOWN, wrong)
    first = last = MARGIN + upper.height
    shapes = [*_branches(upper, first), *_words(gold, over.middles, first)]
    if predicted.tokens and not shared:
        last += ROW
        shapes += _words(predicted, under.middles, last)
    shapes += _branches(lower, last)
    width, height = max(over.width, under.width), last + lower.height + MARGIN
    return _document(shapes, width, height, f'aria-label="{title}" {_fit(width)}')


def selectable_svg(
    tree: Tree, classes: Mapping[int, str], marked: Sequence[tuple[int, int]] = ()
) -> str:
    """A tree whose first span is its root, with a button for each other span. A page styles it.

    `classes` are by a span's index, or `~position` for a tag. `marked` are ranges of tokens.
    """
    middles, width = columns(tree)
    half = _Half(*nodes(tree, middles), _UP, {})
    words, above = MARGIN + half.height, parents(tree.spans)

    def band(start: int, end: int, name: str, top: int, height: int) -> str:
        left = middles[start] - cell_len(visible(tree.tokens[start])) / 2 - 0.3
        right = middles[end - 1] + cell_len(visible(tree.tokens[end - 1])) / 2 + 0.3
        return (
            f'<rect class="{name}" x="{_x(left)}" y="{words + top}" '
            f'width="{(right - left) * CELL:.1f}" height="{height}"/>'
        )

    def label(node: PlacedNode) -> str:
        y = _y(half, words, node)
        return _box(node, y) + _text(node.text, node.middle, y)

    background, *text = _words(tree, middles, words)
    shapes = [background, *(band(start, end, "marked", -10, 20) for start, end in marked), *text]
    for position, node in enumerate(half.tags):
        shapes.append(f'<g class="tag {classes.get(~position, "")}">{label(node)}</g>')
    for index, (node, span) in enumerate(zip(half.phrases, tree.spans, strict=True)):
        opening = f'<g class="root {classes.get(0, "")}">'
        if index:
            spoken = escape(visible(f"{span.label}, from {tree.tokens[span.start]}"))
            opening = (
                f'<g class="bracket {classes.get(index, "")}" role="button" aria-label="{spoken}" '
                f'tabindex="{0 if index == 1 else -1}" data-parent="{above[index] - 1}" '
                f'data-level="{node.row - 1}" data-start="{span.start}" data-end="{span.end}" '
                f'data-head="{span.head}">'
            ) + band(span.start, span.end, "extent", 10, 3)
        shapes.append(f'{opening}<path d="{_fork(half, words, node)}"/>{label(node)}</g>')
    attributes = f'aria-label="Parse tree" {_fit(width)}'
    return _document(shapes, width, words + MARGIN + 2, attributes, "group")


def _fit(cells: int) -> str:
    """In a narrow page a drawing shrinks while it can still be read, and then scrolls."""
    return f'style="max-width:100%;min-width:{_x(cells) * _SMALLEST:.0f}px;height:auto"'


def _x(middle: float) -> float:
    return round(MARGIN + middle * CELL, 1)


def _text(text: str, middle: float, y: int, attributes: str = "") -> str:
    return f'<text x="{_x(middle)}" y="{y + FONT // 3}"{attributes}>{escape(text)}</text>'


def _words(tree: Tree, middles: Sequence[float], y: int) -> Iterator[str]:
    yield f'<rect y="{y - 10}" width="100%" height="20" fill="{BAND}"/>'
    yield '<g class="words" font-weight="bold">'
    yield from (_text(visible(w), at, y) for w, at in zip(tree.tokens, middles, strict=True))
    yield "</g>"


def _y(half: _Half, words: int, node: PlacedNode, offset: int = 0) -> int:
    return words + half.direction * (TAG_GAP + ROW * node.row + offset)


def _fork(half: _Half, words: int, node: PlacedNode) -> str:
    y = partial(_y, half, words)
    bar, first, last = y(node, -ROW // 2), node.children[0], node.children[-1]
    return (
        f"M{_x(node.middle)} {y(node, -HALF_LINE)}V{bar}M{_x(first.middle)} {bar}H{_x(last.middle)}"
    ) + "".join(f"M{_x(each.middle)} {bar}V{y(each, HALF_LINE)}" for each in node.children)


def _box(node: PlacedNode, y: int, attributes: str = "") -> str:
    width = cell_len(node.text) + 0.7
    return (
        f'<rect x="{_x(node.middle - width / 2)}" y="{y - HALF_LINE}" rx="3" '
        f'width="{width * CELL:.1f}" height="{2 * HALF_LINE}"{attributes}/>'
    )


def _branches(half: _Half, words: int) -> Iterator[str]:
    y, fork = partial(_y, half, words), partial(_fork, half, words)
    plain = "".join(fork(node) for at, node in enumerate(half.phrases) if at not in half.marks)
    yield f'<path d="{plain}" fill="none" stroke="{LINE}"/>'
    for key, node in (*enumerate(half.phrases), *((~at, n) for at, n in enumerate(half.tags))):
        if not (mark := half.marks.get(key)):
            yield _text(node.text, node.middle, y(node), f' fill="{FAINT}"' * (key < 0))
            continue
        yield f'<g class="{mark.name}"><title>{escape(visible(mark.reason))}</title>'
        if key < 0:
            style = f' fill="{mark.colour}" text-decoration="underline"'
        else:
            style = ' fill="#fff"'
            yield f'<path d="{fork(node)}" fill="none" stroke="{mark.colour}" stroke-width="1.6"/>'
            yield _box(node, y(node), f' fill="{mark.colour}"')
        yield _text(node.text, node.middle, y(node), style) + "</g>"


def _document(
    shapes: list[str], cells: int, height: int, attributes: str, role: str = "img"
) -> str:
    width = round(_x(cells) + MARGIN)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="{role}" {attributes} fill="{INK}" '
        f'font-family="{MONOSPACE.families}" font-size="{FONT}" '
        f'text-anchor="middle"><rect width="100%" height="100%" fill="#fff"/>'
        f"{''.join(shapes)}</svg>"
    )
