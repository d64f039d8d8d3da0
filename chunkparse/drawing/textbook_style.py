"""A tree as syntax books print it: slanting branches, serif type, and each word under its tag.

Subtrees are laid out from the words up, and pushed together until they would touch at some depth,
as in Reingold and Tilford's method. The words also stay in order from left to right.
"""

import math
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from chunkparse.drawing.diagram import Diagram
from chunkparse.drawing.fonts import width_of
from chunkparse.drawing.shapes import Shapes, Text, Typeface
from chunkparse.support.text import visible
from chunkparse.trees.span import walk

# STIX has the widths of Times, so a browser that has another of these fonts draws the same tree.
SERIF = Typeface(
    "STIXGeneral.ttf", "Times New Roman, Times, Liberation Serif, STIXGeneral, serif", 15, True
)

_BLACK = "#000"
_MARGIN = 12
_SPACE = 16
"""The least room between two nodes side by side."""
_ABOVE = 15
_BELOW = 5
"""Where branches end above a node's baseline, and where they start below it."""
_SHORTEST_DROP = 17
_LONGEST_DROP = 60
_LEAST_SLOPE = 0.2


@dataclass(eq=False)
class _BookNode:
    text: str
    depth: int
    is_triangle: bool = False
    children: list["_BookNode"] = field(default_factory=list)
    x: float = 0
    """At first its distance from its parent, and in the end from the picture's left edge."""
    outline: list[tuple[float, float]] = field(default_factory=list)
    """How far its subtree reaches left and right of it at each depth, from the deepest up."""
    first_word: float = 0
    last_word: float = 0
    """Where the middles of those words are, from its own."""

    @property
    def half_width(self) -> float:
        return width_of(self.text, SERIF) / 2


def textbook_shapes(diagram: Diagram) -> Shapes:
    holder, *nodes = _nodes(diagram)
    for node in reversed([holder, *nodes]):
        _arrange_children(node)
    baselines = _baselines(nodes)
    left = min(left for left, _ in holder.outline)
    right = max(right for _, right in holder.outline)
    holder.x = _MARGIN - left
    for node in (holder, *nodes):
        for child in node.children:
            child.x += node.x

    width = math.ceil(right - left + 2 * _MARGIN)
    shapes = Shapes(width, math.ceil(baselines[-1] + _BELOW + _MARGIN), SERIF, _BLACK, 0.8)
    for node in nodes:
        y = baselines[node.depth]
        shapes.texts.append(Text(node.text, node.x, y, _BLACK))
        # The branches of a node with no label meet the one that comes to it.
        apex = node.x, y + _BELOW if node.text else y - _ABOVE
        for child in node.children:
            top = baselines[child.depth] - _ABOVE
            if child.is_triangle:
                half = max(child.half_width, _SPACE / 2)
                shapes.triangles.append([apex, (child.x - half, top), (child.x + half, top)])
            else:
                shapes.lines.append([apex, (child.x, top)])
    return shapes


def _nodes(diagram: Diagram) -> list[_BookNode]:
    """Return the nodes in written order, after an undrawn one that holds the top ones."""
    tree = diagram.tree
    nodes = [_BookNode("", -1)]
    enclosing = nodes[:1]

    def add(text: str, parent: _BookNode, is_triangle: bool = False) -> _BookNode:
        nodes.append(_BookNode(visible(text), parent.depth + 1, is_triangle))
        parent.children.append(nodes[-1])
        return nodes[-1]

    for event in walk(tree.spans, len(tree.tokens)):
        if event is None:
            enclosing.pop()
        elif isinstance(event, int):
            parent = add(tree.tags[event], enclosing[-1]) if tree.tags[event] else enclosing[-1]
            add(tree.tokens[event], parent, event in diagram.triangles)
        else:
            enclosing.append(add(event.label, enclosing[-1]))
    return nodes


def _arrange_children(node: _BookNode) -> None:
    """Place the children, whose own subtrees are done, and work out the node's outline."""
    outline = node.children[0].outline if node.children else []
    for earlier, child in pairwise(node.children):
        beside = zip(reversed(outline), reversed(child.outline), strict=False)
        clear = max(right - left for (_, right), (left, _) in beside)
        in_order = earlier.x + earlier.last_word - child.first_word + _SPACE / 2
        child.x = max(clear, in_order) + _SPACE
        outline = _joined(outline, _shifted(child.outline, child.x))
    if node.children:
        first = node.children[0]
        last = node.children[-1]
        middle = last.x / 2
        for child in node.children:
            child.x -= middle
        outline = _shifted(outline, -middle)
        node.first_word = first.x + first.first_word
        node.last_word = last.x + last.last_word
    outline.append((-node.half_width, node.half_width))
    node.outline = outline


def _shifted(outline: list[tuple[float, float]], by: float) -> list[tuple[float, float]]:
    return [(left + by, right + by) for left, right in outline] if by else outline


def _joined(
    earlier: list[tuple[float, float]], later: list[tuple[float, float]]
) -> list[tuple[float, float]]:
    shared = min(len(earlier), len(later))
    deeper = earlier[:-shared] or later[:-shared]
    pairs = zip(earlier[-shared:], later[-shared:], strict=True)
    return deeper + [(left, right) for (left, _), (_, right) in pairs]


def _baselines(nodes: list[_BookNode]) -> list[float]:
    """Return the baseline of each depth. Where branches reach far, the next one lies lower."""
    drops = [float(_SHORTEST_DROP)] * max(node.depth for node in nodes)
    for node in nodes:
        for child in node.children:
            reach = child.half_width if child.is_triangle else abs(child.x)
            drops[node.depth] = min(max(drops[node.depth], _LEAST_SLOPE * reach), _LONGEST_DROP)
    steps = (drop + _ABOVE + _BELOW for drop in drops)
    return list(accumulate(steps, initial=float(_MARGIN + _ABOVE)))
