"""The text of a PDF, in reading order, with sentences whole across columns, pages and notes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from chunkparse.formats.io.decoding import DocumentError
from chunkparse.formats.text.markup.passages import DocumentFile, Passage, library, reading
from chunkparse.formats.text.markup.pdf.blocks import Block, blocks_of, joint
from chunkparse.formats.text.markup.pdf.columns import columns_of
from chunkparse.formats.text.markup.pdf.furniture import drop_heads_and_feet
from chunkparse.formats.text.markup.pdf.line_numbers import drop_line_numbers
from chunkparse.formats.text.markup.pdf.lines import Page, is_same_size, lines_of, usual_size
from chunkparse.segmenting.boundaries import ends_in_stop
from chunkparse.support.errors import excerpt
from chunkparse.support.text import listed

_SENTENCE = re.compile(r"(?:\S++ ){2,}\S*[^\W\d][.?!]")
_CAPTION = re.compile(
    r"(?i)(?:fig(?:ure|\.)|table|listing|algorithm) ?[\dIVX][\d.IVX]*+[a-z]?"
    r"(?:(?<=\.)| ?[:.|–—]|$|(?-i: [A-Z]))"
)
_MOST_BLOCKS_BETWEEN, _MOST_PAGES_BETWEEN = 200, 3


def read_pdf(document: DocumentFile) -> list[Passage]:
    library("pdfminer", "pdf", "PDF", document.name)
    from chunkparse.formats.text.markup.pdf.glyphs import printed_pages

    with reading("PDF", document.name):
        pages = list(printed_pages(document))
    passages = list(_passages(list(_blocks(pages, document))))
    text = "".join(passage.text for passage in passages)
    if 2 * text.count("\ufffd") >= len("".join(text.split())):
        cause = "this PDF has no text that can be read, so it may be a scan."
        raise DocumentError(f"{cause} Run OCR on it first.", document.name)
    return passages


def _blocks(pages: Sequence[Page], document: DocumentFile) -> Iterator[Block]:
    drop_line_numbers(pages)
    size = usual_size(run for page in pages for run in page.runs)
    pitch = _usual_pitch(pages, size)
    dropped = Counter(drop_heads_and_feet(pages, size, pitch))
    # A sentence that stands only once in a margin may be the author's after all.
    if lone := [text for text, n in dropped.items() if n == 1 and _SENTENCE.fullmatch(text)]:
        shown = listed([excerpt(text, 60) for text in lone])
        document.notify(f"Left out of {document.name}, as a page's head or foot: {shown}.")
    marks: set[str] = set()  # of all pages so far, since a note may stand at the end
    for number, page in enumerate(pages):
        columns = list(map(lines_of, columns_of(page.runs)))
        marks |= {mark for lines in columns for line in lines for mark in line.marks}
        for lines in columns:
            yield from blocks_of(lines, number, marks, size, pitch)


def _usual_pitch(pages: Sequence[Page], size: float) -> float:
    """Return the commonest distance between the baselines of two lines of the body's size."""
    distances = Counter(
        round(above.y - below.y, 1)
        for page in pages
        for above, below in pairwise(run for run in page.runs if is_same_size(run.size, size))
        if 0.9 * size < above.y - below.y < 3 * size
    )
    return max(distances, key=lambda distance: (distances[distance], -distance), default=1.2 * size)


def _passages(blocks: list[Block]) -> Iterator[Passage]:
    """Join the blocks of each paragraph. What was printed between them comes after it."""
    used: set[int] = set()
    for first, block in enumerate(blocks):
        if first in used:
            continue
        parts, at = [block.text()], first
        while following := _continuation(blocks, at, used):
            used.add(following)
            parts += [joint(blocks[at].lines[-1]), blocks[at := following].text()]
        yield Passage("".join(parts))


def _continuation(blocks: list[Block], at: int, used: set[int]) -> int | None:
    """Return the block in which this one goes on, past any notes, captions, tables and formulas."""
    block, last = blocks[at], blocks[at].lines[-1]
    has_ended = ends_in_stop(last.text)
    for number in range(at + 1, min(at + _MOST_BLOCKS_BETWEEN, len(blocks))):
        other, first = blocks[number], blocks[number].lines[0]
        if other.page > block.page + _MOST_PAGES_BETWEEN:
            break
        if number in used or other.is_note or _CAPTION.match(first.text):
            continue
        is_full = block.fills(last, first) and not last.is_tabular
        if not is_same_size(block.size, other.size) or first.bold > last.bold:
            if (is_full and not has_ended) or other.size < block.size:
                continue
            break
        is_flush = first.left < other.left + first.size / 2 and not first.is_tabular
        is_text = other.is_prose or (
            is_flush and (ends_in_stop(first.text) or first.text[-1] == ":")
        )
        if first.text[0].islower() and (is_text or (is_flush and number == at + 1)):
            return number if is_full or not has_ended else None
        if is_text:
            is_indented = first.left > min(line.left for line in other.lines) + first.size / 2
            is_elsewhere = other.page > block.page or other.left != block.left
            is_cut = is_full and is_elsewhere and first.bold == last.bold
            return number if is_cut and not is_indented else None
        if has_ended:
            break
    return None
