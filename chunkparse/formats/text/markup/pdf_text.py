"""The text of a PDF, in reading order, with sentences whole across columns and pages."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterator
from statistics import median
from typing import Any, NamedTuple

from chunkparse.formats.io.decoding import DocumentError
from chunkparse.formats.text.markup.passages import DocumentFile, Passage, library, reading

_MARGIN = 0.1
"""The share of a page's height, at its top and its foot, where running heads are looked for."""
_PAGE_NUMBER = re.compile(r"(?i)[-– ]*(?:page )?(?:\d+|[ivx]+)(?: ?(?:of|/) ?\d+)?[-– ]*")
_DIGITS = re.compile(r"\d+")
_UNMAPPED = re.compile(r"\(cid:\d+\)")

# Without a handler, Python would print each oddity that pdfminer meets.
logging.getLogger("pdfminer").addHandler(logging.NullHandler())


class _PrintedLine(NamedTuple):
    text: str
    size: float
    width: float
    block_width: float
    starts_block: bool
    in_margin: bool


def read_pdf(document: DocumentFile) -> list[Passage]:
    data, file = document.data, document.name
    miner = library("pdfminer.high_level", "pdf", "PDF", file)
    from pdfminer.layout import LAParams
    from pdfminer.pdfdocument import PDFPasswordIncorrect

    # With the usual margin of 2, a justified line falls into pieces, which are then out of order.
    layout = LAParams(char_margin=15, all_texts=True)
    with reading("PDF", file):
        try:
            found = miner.extract_pages(io.BytesIO(data), laparams=layout)
            pages = [list(_lines(page, page.height)) for page in found]
        except PDFPasswordIncorrect:
            raise DocumentError("this PDF has a password. Save it without one.", file) from None
    passages = list(_passages(_without_running_heads(pages)))
    text = "".join(passage.text for passage in passages)
    if 2 * text.count("\ufffd") >= len("".join(text.split())):
        cause = "this PDF has no text that can be read, so it may be a scan."
        raise DocumentError(f"{cause} Run OCR on it first.", file)
    return passages


def _lines(container: Any, height: float) -> Iterator[_PrintedLine]:
    from pdfminer.layout import LTChar, LTFigure, LTTextBox

    for block in container:
        if isinstance(block, LTFigure):
            yield from _lines(block, height)
        elif isinstance(block, LTTextBox):
            for at, line in enumerate(block):
                sizes = [letter.size for letter in line if isinstance(letter, LTChar)]
                in_margin = not _MARGIN * height < line.y0 < (1 - _MARGIN) * height
                if text := _UNMAPPED.sub("\ufffd", line.get_text()).strip():
                    size = median(sizes)
                    yield _PrintedLine(text, size, line.width, block.width, not at, in_margin)


def _without_running_heads(pages: list[list[_PrintedLine]]) -> Iterator[_PrintedLine]:
    """Drop page numbers, and margin lines that recur and are no sentence."""

    def pattern(line: _PrintedLine) -> str:
        return _DIGITS.sub("0", line.text)

    seen = Counter(text for page in pages for text in {pattern(x) for x in page if x.in_margin})
    for page in pages:
        for line in page:
            recurs = seen[pattern(line)] >= max(2, len(pages) / 3) and line.text[-1] not in ".?!"
            if not (line.in_margin and (recurs or _PAGE_NUMBER.fullmatch(line.text))):
                yield line


def _passages(lines: Iterator[_PrintedLine]) -> Iterator[Passage]:
    kept: list[_PrintedLine] = []
    for line in lines:
        if kept and _is_new_passage(kept[-1], line):
            yield Passage("\n".join(earlier.text for earlier in kept))
            kept = []
        kept.append(line)
    yield Passage("\n".join(line.text for line in kept))


def _is_new_passage(last: _PrintedLine, line: _PrintedLine) -> bool:
    """True after a heading or a short last line. The splitter weighs the other line breaks."""
    if line.text[0].islower():
        return False
    if abs(last.size - line.size) > 0.1 * line.size:
        return True
    return line.starts_block and last.width < 0.7 * max(last.block_width, line.block_width)
