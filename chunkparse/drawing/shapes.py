"""A picture as lines and texts, from which SVG, PNG and PDF are all made.

Lengths are in pixels of an SVG, which are points of a PDF. `y` grows downwards.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from typing import NamedTuple, TypeAlias

Point: TypeAlias = tuple[float, float]


class Typeface(NamedTuple):
    """A font that comes with matplotlib, and the fonts of like widths that a browser may have."""

    file: str
    families: str
    size: int
    has_serifs: bool


class Text(NamedTuple):
    """One line of text. The point is the middle of its baseline."""

    text: str
    x: float
    y: float
    colour: str
    bold: bool = False


class Stripe(NamedTuple):
    """A shaded stripe across the whole picture."""

    top: float
    height: float
    colour: str


@dataclass
class Shapes:
    width: int
    height: int
    typeface: Typeface
    line_colour: str
    line_width: float
    lines: list[Sequence[Point]] = field(default_factory=list)
    triangles: list[Sequence[Point]] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    bands: list[Stripe] = field(default_factory=list)


def shapes_svg(shapes: Shapes) -> str:
    """Return one `<svg>` element on one line. Its text stays text."""
    path = "".join(f"M{_points(line)}" for line in shapes.lines)
    pieces = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{shapes.width}" height="{shapes.height}" '
        f'viewBox="0 0 {shapes.width} {shapes.height}" role="img" aria-label="Tree" '
        f'font-family="{shapes.typeface.families}" font-size="{shapes.typeface.size}" '
        'text-anchor="middle"><rect width="100%" height="100%" fill="#fff"/>',
        *(
            f'<rect y="{band.top}" width="100%" height="{band.height}" fill="{band.colour}"/>'
            for band in shapes.bands
        ),
        f'<g fill="none" stroke="{shapes.line_colour}" stroke-width="{shapes.line_width}" '
        f'stroke-linejoin="round"><path d="{path}"/>',
        *(f'<polygon points="{_points(triangle)}"/>' for triangle in shapes.triangles),
        "</g>",
        *map(_text_element, shapes.texts),
        "</svg>",
    ]
    return "".join(pieces)


def _points(points: Sequence[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _text_element(text: Text) -> str:
    weight = ' font-weight="bold"' if text.bold else ""
    place = f'x="{text.x:.1f}" y="{text.y:.1f}"'
    return f'<text {place} fill="{text.colour}"{weight}>{escape(text.text)}</text>'
