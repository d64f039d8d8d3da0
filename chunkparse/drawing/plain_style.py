"""The program's own look: square branches, and the words in one row at the foot."""

from rich.cells import cell_len

from chunkparse.drawing.diagram import Diagram
from chunkparse.drawing.layout import PlacedNode, columns, nodes
from chunkparse.drawing.shapes import Shapes, Stripe, Text, Typeface
from chunkparse.support.text import visible

# In pixels. A monospaced font has a known width, so no text needs measuring.
FONT = 12
CELL = 7.4
ROW = 26
MARGIN = 14
TAG_GAP = 19
HALF_LINE = 8

INK = "#1c2430"
LINE = "#8993a1"
FAINT = "#667080"
BAND = "#eef1f5"
MONOSPACE = Typeface(
    "DejaVuSansMono.ttf", "Menlo, Consolas, DejaVu Sans Mono, monospace", FONT, has_serifs=False
)

_HALF_BAND = 10


def plain_shapes(diagram: Diagram) -> Shapes:
    tree = diagram.tree
    middles, cells = columns(tree)
    tags, phrases = nodes(tree, middles)
    top_row = max((node.row for node in phrases), default=0)
    needs_tag_row = any(tree.tags) or diagram.triangles
    words = MARGIN + ROW * top_row + (TAG_GAP if needs_tag_row else 0)
    shapes = Shapes(round(2 * MARGIN + cells * CELL), words + MARGIN, MONOSPACE, LINE, 1)
    shapes.bands.append(Stripe(words - _HALF_BAND, 2 * _HALF_BAND, BAND))

    def x(node: PlacedNode) -> float:
        return MARGIN + node.middle * CELL

    def y(node: PlacedNode) -> float:
        return MARGIN + ROW * (top_row - node.row)

    def top(node: PlacedNode) -> float:
        """Return where the branch to a node ends. It runs on past a blank tag or label."""
        if node.text:
            return y(node) - HALF_LINE
        return y(node) + HALF_LINE if node.row else words - _HALF_BAND

    widths = {id(tags[at]): cell_len(visible(tree.tokens[at])) * CELL for at in diagram.triangles}
    for node in phrases:
        shapes.texts.append(Text(node.text, x(node), y(node) + FONT // 3, INK))
        apex = x(node), y(node) + HALF_LINE
        first = node.children[0]
        if width := widths.get(id(first)):
            base = top(first) - 1
            shapes.triangles.append(
                [apex, (x(node) - width / 2, base), (x(node) + width / 2, base)]
            )
            continue
        bar = y(node) + ROW // 2
        shapes.lines.append([apex, (x(node), bar)])
        shapes.lines.append([(x(first), bar), (x(node.children[-1]), bar)])
        shapes.lines += [[(x(child), bar), (x(child), top(child))] for child in node.children]
    for tag, token in zip(tags, tree.tokens, strict=True):
        if tag.text:
            shapes.texts.append(Text(tag.text, x(tag), y(tag) + FONT // 3, FAINT))
        shapes.texts.append(Text(visible(token), x(tag), words + FONT // 3, INK, bold=True))
    return shapes
