"""Makes PNG and PDF of shapes, with matplotlib."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import matplotlib
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Rectangle

from chunkparse.drawing.fonts import runs_of
from chunkparse.drawing.scripts import SHAPED_SCRIPTS, free_font_for, script_of
from chunkparse.drawing.shapes import Shapes, Text
from chunkparse.support.errors import InputError, UsageWarning
from chunkparse.support.text import count

_POINTS_AN_INCH = 72
_SHARP = 3
"""Pixels of a PNG for each point, unless the picture would then be too large."""
_MOST_PIXELS = 40_000_000
_LONGEST_SIDE = 32_000
_SHAPES_TEXT_FROM = (3, 11)
_MISSING = "\u25a1"


def png(trees: Sequence[Shapes]) -> bytes:
    """Return one picture, with the trees one under another."""
    width = max(shapes.width for shapes in trees)
    height = sum(shapes.height for shapes in trees)
    fitting = math.sqrt(_MOST_PIXELS / (width * height))
    scale = min(_SHARP, fitting, _LONGEST_SIDE / max(width, height))
    if scale < 1:
        raise InputError(
            f"a PNG of {count(len(trees), 'tree')} would need {width:,} by {height:,} pixels to be "
            "read, which is too many. Write PDF or SVG, or draw less."
        )
    stream = io.BytesIO()
    with _printing(trees):
        _figure(trees, width, height).savefig(stream, format="png", dpi=scale * _POINTS_AN_INCH)
    return stream.getvalue()


def pdf(trees: Sequence[Shapes]) -> bytes:
    """Return a page for each tree, of that tree's size."""
    stream = io.BytesIO()
    # With no date in it, the same trees give the same file.
    with _printing(trees), PdfPages(stream, metadata={"CreationDate": None}) as pages:
        for shapes in trees:
            pages.savefig(_figure([shapes], shapes.width, shapes.height))
    return stream.getvalue()


@contextmanager
def _printing(trees: Sequence[Shapes]) -> Iterator[None]:
    _warn_of_letters(trees)
    # The user's own settings, such as text.usetex, are meant for plots.
    with style.context("default"):
        yield


def _warn_of_letters(trees: Sequence[Shapes]) -> None:
    texts = {(text.text, shapes.typeface) for shapes in trees for text in shapes.texts}
    missing: dict[str, list[str]] = {}  # the letters, by a font that has them
    for run in (run for each in sorted(texts) for run in runs_of(*each) if run.font is None):
        missing.setdefault(free_font_for(run.text[0]), []).append(run.text)
    for font, letters in missing.items():
        first = letters[0][0]
        warnings.warn(
            f"no installed font has {letters[0]!r} (U+{ord(first):04X}), so such letters are drawn "
            f"as boxes. Install the font {font}, or write SVG.",
            UsageWarning,
            stacklevel=2,
        )
    if matplotlib.__version_info__[:2] < _SHAPES_TEXT_FROM:
        scripts = {script_of(letter) for text, _ in texts for letter in text}
        for script in sorted(scripts & SHAPED_SCRIPTS):
            warnings.warn(
                f"matplotlib {matplotlib.__version__} cannot join or order {script}'s letters. "
                "Upgrade it to 3.11 or later, or write SVG.",
                UsageWarning,
                stacklevel=2,
            )


def _figure(trees: Sequence[Shapes], width: int, height: int) -> Figure:
    figure = Figure((width / _POINTS_AN_INCH, height / _POINTS_AN_INCH))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    top = 0
    for shapes in trees:
        for band in shapes.bands:
            corner = 0, top + band.top
            axes.add_artist(Rectangle(corner, shapes.width, band.height, facecolor=band.colour))
        closed = [[*triangle, triangle[0]] for triangle in shapes.triangles]
        lines = [[(x, top + y) for x, y in line] for line in (*shapes.lines, *closed)]
        axes.add_artist(
            LineCollection(
                lines,
                colors=shapes.line_colour,
                linewidths=shapes.line_width,
                capstyle="round",
                joinstyle="round",
            )
        )
        for text in shapes.texts:
            _write(axes, text._replace(y=top + text.y), shapes)
        top += shapes.height
    return figure


def _write(axes: Axes, text: Text, shapes: Shapes) -> None:
    runs = runs_of(text.text, shapes.typeface, text.bold)
    left = text.x - sum(run.width for run in runs) / 2
    for run in runs:
        drawn = run if run.font else runs_of(_MISSING * len(run.text), shapes.typeface)[0]
        axes.text(
            left + run.width / 2,
            text.y,
            drawn.text,
            color=text.colour,
            fontproperties=FontProperties(fname=drawn.font, size=shapes.typeface.size),
            horizontalalignment="center",
            parse_math=False,
        )
        left += run.width
