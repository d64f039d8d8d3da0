"""Where each node of a drawn tree goes, in character cells across and in levels up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

from rich.cells import cell_len

from chunkparse.support.text import visible
from chunkparse.trees.span import Span, children, levels
from chunkparse.trees.tree import ROOT, Tree


@dataclass(frozen=True, slots=True)
class PlacedNode:
    """A tag, in row 0, or a phrase, in the row above its highest child."""

    text: str
    middle: float
    row: int
    children: Sequence["PlacedNode"] = ()


class Columns(NamedTuple):
    middles: list[float]
    width: int


def rooted(tree: Tree) -> Tree:
    """The tree with its implied root as a span."""
    return replace(tree, spans=(Span(ROOT, 0, len(tree.tokens)), *tree.spans))


def columns(*trees: Tree) -> Columns:
    """A column for each token that the trees share, with room for all that stands over it."""
    widths = [1] * len(trees[0].tokens)
    for tree in trees:
        texts = [*enumerate(tree.tokens), *enumerate(tree.tags)]
        # A label lies between the middles of its first and last columns. If it fits in both,
        # it stays within its span, and so meets nothing else in its row.
        texts += [(at, span.label) for span in tree.spans for at in (span.start, span.end - 1)]
        for position, text in texts:
            widths[position] = max(widths[position], cell_len(visible(text)))
    starts = [0, *accumulate(width + 1 for width in widths)]
    middles = [start + width / 2 for start, width in zip(starts, widths, strict=False)]
    return Columns(middles, max(starts[-1] - 1, 0))


def nodes(tree: Tree, middles: Sequence[float]) -> tuple[list[PlacedNode], list[PlacedNode]]:
    """A node for each tag, and one for each span."""
    tags = [
        PlacedNode(visible(tag), middle, 0) for tag, middle in zip(tree.tags, middles, strict=True)
    ]
    below, heights = children(tree.spans, len(tags)), levels(tree.spans)
    phrases: dict[int, PlacedNode] = {}
    for index in reversed(range(len(tree.spans))):
        under = [tags[~child] if child < 0 else phrases[child] for child in below[index]]
        middle = (under[0].middle + under[-1].middle) / 2
        phrases[index] = PlacedNode(
            visible(tree.spans[index].label), middle, heights[index] + 1, under
        )
    return tags, list(reversed(phrases.values()))
