"""Asks pdfminer where each letter is printed. Its own analysis of the layout is not used."""

import logging
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from statistics import fmean
from typing import Any

from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdfdocument import PDFDocument, PDFPasswordIncorrect
from pdfminer.pdffont import PDFType3Font, PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage

from chunkparse.formats.io.decoding import DocumentError
from chunkparse.formats.text.markup.passages import DocumentFile
from chunkparse.formats.text.markup.pdf.lines import Glyph, Page, runs_of
from chunkparse.formats.text.markup.pdf.streams import BoundedParser
from chunkparse.support.limits import MAX_PDF_LETTERS, MAX_PDF_RUNS
from chunkparse.support.text import listed

_BOLD = re.compile(r"bold|black|heavy|demi|medi|CMBX|SFBX|CMSSBX|TB$", re.IGNORECASE)
_LONGEST_STAMP = 200  # letters. More than these in another direction are text that is lost.

# Without a handler, Python would print each oddity that pdfminer meets.
logging.getLogger("pdfminer").addHandler(logging.NullHandler())


def printed_pages(file: DocumentFile) -> Iterator[Page]:
    """Yield each page, turned so that most of its text runs from left to right."""
    try:
        document = PDFDocument(BoundedParser(file))
    except PDFPasswordIncorrect:
        raise DocumentError("this PDF has a password. Save it without one.", file.name) from None
    resources, runs, scanned, turned = PDFResourceManager(), 0, [], []
    for number, page in enumerate(PDFPage.create_pages(document), 1):
        PDFPageInterpreter(resources, device := _GlyphDevice(resources, file)).process_page(page)
        angle = max(device.glyphs, key=lambda angle: len(device.glyphs[angle]), default=0)
        glyphs = device.glyphs.pop(angle, [])
        scanned += [str(number)] * (device.has_picture and not glyphs)
        turned += [str(number)] * any(len(g) > _LONGEST_STAMP for g in device.glyphs.values())
        left, bottom, right, top = device.shown
        edges = [_upright(x, y, angle)[1] for x in (left, right) for y in (bottom, top)]
        yield (found := Page(runs_of(glyphs), max(edges), min(edges)))
        if (runs := runs + len(found.runs)) > MAX_PDF_RUNS:
            cause = f"this PDF has over {MAX_PDF_RUNS:,} pieces of text, which is the limit."
            raise DocumentError(f"{cause} Split it.", file.name)
    if scanned and runs:
        file.warn(f"these pages are pictures, and need OCR to be read: {listed(scanned)}.")
    if turned:
        file.warn(f"text that is printed sideways is left out of these pages: {listed(turned)}.")


def _upright(x: float, y: float, angle: int) -> tuple[float, float]:
    if not angle:
        return x, y
    cosine, sine = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return x * cosine + y * sine, y * cosine - x * sine


def _turned_box(box: Any, matrix: Any) -> tuple[float, float, float, float]:
    """Return a box's left, bottom, right and top on the page as it is turned for viewing."""
    a, b, c, d, e, f = matrix
    corners = (box[:2], box[2:])
    left, right = sorted(a * x + c * y + e for x, y in corners)
    bottom, top = sorted(b * x + d * y + f for x, y in corners)
    return left, bottom, right, top


class _GlyphDevice(PDFTextDevice):
    """Gathers one page's glyphs by their direction, in degrees."""

    def __init__(self, resources: PDFResourceManager, file: DocumentFile) -> None:
        super().__init__(resources)
        self.glyphs: dict[int, list[Glyph]] = defaultdict(list)
        self.has_picture, self._file, self._style = False, file, cache(_style)

    def begin_page(self, page: PDFPage, ctm: Any) -> None:
        """Find what a viewer shows of the page: the part of its CropBox within its MediaBox."""
        media = _turned_box(page.mediabox, ctm)
        crop = _turned_box(page.cropbox, ctm)
        left, bottom = map(max, media[:2], crop[:2])
        right, top = map(min, media[2:], crop[2:])
        self.shown = (left, bottom, right, top) if left < right and bottom < top else media

    def _is_shown(self, x: float, y: float, height: float) -> bool:
        """Whether a letter that starts here may show, at least in part."""
        left, bottom, right, top = self.shown
        margin = height / 2
        return left - margin <= x <= right and bottom - margin <= y <= top

    def render_image(self, *picture: Any) -> None:
        self.has_picture = True

    def render_char(
        self, matrix: Any, font: Any, size: float, scaling: float, rise: float, code: int, *_: Any
    ) -> float:
        try:
            text = font.to_unichr(code)
        except PDFUnicodeNotDefined:
            text = "\ufffd"
        advance: float = font.char_width(code) * size * scaling
        a, b, c, d, e, f = matrix
        sign = -1 if size * scaling < 0 else 1
        exact = math.degrees(math.atan2(sign * b, sign * a))
        step = 90 if abs(exact % 90 - 45) > 40 else 5  # a scan's lines are a little askew
        angle = step * round(exact / step) % 360
        x, y = _upright(e + c * rise, f + d * rise, angle)
        scale, bold = self._style(font)
        height = abs(size * (a * d - b * c)) / (math.hypot(a, b) or 1) * scale
        glyphs = self.glyphs[angle]
        if height and math.isfinite(x + y + height + advance) and self._is_shown(e, f, height):
            glyphs.append(Glyph(text, x, x + abs(advance) * math.hypot(a, b), y, height, bold))
        if len(glyphs) > MAX_PDF_LETTERS:
            cause = f"a page has over {MAX_PDF_LETTERS:,} letters, which is the limit."
            raise DocumentError(f"{cause} Save this PDF as plain text.", self._file.name)
        return advance


def _style(font: Any) -> tuple[float, bool]:
    """Return how many times its stated size a font really is, and whether it is bold."""
    scale = 1.0
    if isinstance(font, PDFType3Font) and (widths := list(filter(None, font.widths.values()))):
        mean = abs(fmean(widths) * font.hscale)  # a letter is about half as wide as its size
        scale = 1.0 if 0.3 < mean < 0.9 else 2 * mean
    return scale, bool(_BOLD.search(str(font.fontname).rpartition("+")[2]))
