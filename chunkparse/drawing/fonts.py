"""Finds a font for each letter, among those of matplotlib and those on this machine.

Its own fonts have Latin, Greek, Cyrillic and IPA, so those look the same everywhere.
"""

import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import matplotlib
import regex
from matplotlib.font_manager import FontProperties, findSystemFonts
from matplotlib.ft2font import FT2Font
from matplotlib.textpath import TextToPath
from rich.cells import cell_len

from chunkparse.drawing.scripts import free_font_for
from chunkparse.drawing.shapes import Typeface

_OWN_FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
# The first has a box for every character, and the others have pictures that matplotlib cannot draw.
_USELESS = regex.compile(r"last ?resort|colou?r ?emoji|emj", regex.IGNORECASE)
_VARIANT = regex.compile(r"bold|italic|oblique|light|thin|black|medium|condensed|narrow", regex.I)


class FontRun(NamedTuple):
    """Letters in one font."""

    text: str
    font: Path | None
    """None if no font has them."""
    width: float


def runs_of(text: str, typeface: Typeface, bold: bool = False) -> list[FontRun]:
    """Cut the text where its font must change. That is seldom, since one font for all is best."""
    first = _OWN_FONTS / typeface.file
    if bold:
        first = first.with_stem(f"{first.stem}-Bold")
    letters = regex.findall(r"\X", text)
    whole = _font_with(text, first, typeface.has_serifs)
    fonts = [whole or _font_with(letter, first, typeface.has_serifs) for letter in letters]
    runs = []
    for font, group in groupby(zip(fonts, letters, strict=True), key=lambda pair: pair[0]):
        piece = "".join(letter for _, letter in group)
        runs.append(FontRun(piece, font, _width(piece, font, typeface.size)))
    return runs


def width_of(text: str, typeface: Typeface) -> float:
    return sum(run.width for run in runs_of(text, typeface))


def family_for_tex(text: str) -> str:
    """Name an installed font that has all of the text, or else one to install."""
    for font in _installed_fonts(has_serifs=True):
        # The name goes into TeX's source.
        if _has(font, text) and regex.fullmatch(r"[\w -]+", name := FT2Font(str(font)).family_name):
            return name
    return free_font_for(max(text))


@lru_cache(maxsize=1 << 14)
def _font_with(text: str, first: Path, has_serifs: bool) -> Path | None:
    fonts = _in_order(first, has_serifs)
    # The first fonts have IPA's ties and other combining marks, but put them in the wrong place.
    if any(map(unicodedata.combining, unicodedata.normalize("NFC", text))):
        next(fonts)
    return next((font for font in fonts if _has(font, text)), None)


def _in_order(first: Path, has_serifs: bool) -> Iterator[Path]:
    yield first
    if has_serifs:
        yield _OWN_FONTS / "DejaVuSerif.ttf"
    yield _OWN_FONTS / "DejaVuSans.ttf"
    yield from _installed_fonts(has_serifs)


@cache
def _installed_fonts(has_serifs: bool) -> list[Path]:
    """List the fonts anew, since matplotlib's own list misses any that were installed after it."""

    def unfitness(font: Path) -> tuple[bool, bool, bool, int, str]:
        name = font.stem.lower()
        has_other_type = ("serif" in name or "mincho" in name or "times" in name) != has_serifs
        is_common = name.startswith(("noto", "dejavu"))
        return bool(_VARIANT.search(name)), has_other_type, not is_common, len(name), str(font)

    fonts = (Path(name) for name in findSystemFonts())
    return sorted((font for font in fonts if not _USELESS.search(font.name)), key=unfitness)


def _has(font: Path, text: str) -> bool:
    # Joiners and selectors of variants need no glyph.
    needed = (c for c in text if unicodedata.category(c) != "Cf" and not "\ufe00" <= c <= "\ufe0f")
    return _characters(font).issuperset(map(ord, needed))


@lru_cache(maxsize=512)
def _characters(font: Path) -> frozenset[int]:
    try:
        face = FT2Font(str(font))
    except (OSError, RuntimeError):  # it is damaged, or of a kind that FreeType cannot read
        return frozenset()
    return frozenset(face.get_charmap()) if face.scalable else frozenset()


@lru_cache(maxsize=1 << 14)
def _width(text: str, font: Path | None, size: int) -> float:
    if font is None:
        return 0.6 * size * max(cell_len(text), 1)
    properties = FontProperties(fname=font, size=size)
    return float(TextToPath().get_text_width_height_descent(text, properties, ismath=False)[0])
