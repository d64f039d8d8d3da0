"""Prose from which markup is taken out, while each token keeps its offsets in the file."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple, Protocol

from chunkparse.formats.io.decoding import LINE_WITH_END
from chunkparse.formats.io.streaming import TextPiece
from chunkparse.formats.text.corpora.attributes import Kept, OpenElements
from chunkparse.formats.text.inputs import InputMode, PartLists, read_sentences
from chunkparse.formats.text.parts import PART_SIZE, InputBatch, InputPart, WholePart
from chunkparse.formats.text.prose_check import ProseCheck
from chunkparse.formats.text.tables.scraped import CleanedText
from chunkparse.segmenting.segmenter import Segmenter
from chunkparse.trees.tree import Place, Sentence

BREAK = "\u2029"
"""Stands for markup that no sentence runs across. It is Unicode's paragraph separator."""

_LONGEST_PARAGRAPH = 1 << 18  # characters, after which a line end is taken for a paragraph's
_STOPS = re.compile(r"[.?!。]\W{0,3}$")


class Edit(NamedTuple):
    """What takes the place of a stretch of a line."""

    start: int
    end: int
    text: str


class Markup(Protocol):
    """Finds one kind of markup. It gets each line of a file in turn, without its line end."""

    elements: OpenElements

    def edits(self, line: str, number: int) -> Iterator[Edit]:
        """Yield the line's edits from left to right. A tag changes `elements` after its edit."""
        ...


class _Stretch:
    """Cleaned text with the same kept attributes, which grows until it is a part."""

    def __init__(self, first_line: int, first_char: int) -> None:
        self.first_line = first_line
        self.first_char = first_char
        self.kept: Kept | None = None
        self.texts: list[str] = []
        self.changes: list[tuple[Place, Place]] = []
        self.size = 0
        self.written = 0  # the characters of the file that it covers

    def copy(self, text: str) -> None:
        self.texts.append(text)
        self.size += len(text)
        self.written += len(text)

    def substitute(self, text: str, length: int) -> None:
        place = (self.size, self.size + len(text))
        self.changes.append((place, (self.written, self.written + length)))
        self.texts.append(text)
        self.size += len(text)
        self.written += length


def cleaned_parts(
    pieces: Iterable[TextPiece], markup: Markup, mode: InputMode, file: str, check: ProseCheck
) -> PartLists:
    """The pieces must be whole lines. A line that is all markup is left blank."""
    stretch = _Stretch(1, 0)
    parts: list[InputPart] = []

    def finish(next_line: int) -> None:
        nonlocal stretch
        cleaned = CleanedText("".join(stretch.texts), tuple(stretch.changes))
        check.see(cleaned.text, stretch.first_line)
        kept = stretch.kept or Kept(None, None)
        read = partial(
            _sentences, mode, file, cleaned, stretch.first_line, stretch.first_char, kept
        )
        if stretch.written:
            parts.append(WholePart(file, stretch.size, read))
        stretch = _Stretch(next_line, stretch.first_char + stretch.written)

    def copy(text: str, kept: Kept | None, number: int) -> None:
        if kept:
            # In the other modes a line is one sentence, and cannot be cut.
            starts_line = not stretch.texts or stretch.texts[-1].endswith(("\n", "\r"))
            if stretch.kept and kept != stretch.kept and (mode == "text" or starts_line):
                finish(number)
            stretch.kept = stretch.kept or kept
        stretch.copy(text)

    has_text = False
    for piece in pieces:
        number = piece.first_line - 1
        for number, whole in enumerate(LINE_WITH_END.findall(piece.text), piece.first_line):
            line = whole.rstrip("\r\n")
            done = 0
            ends_paragraph = True
            for edit, text, kept in _with_text_before(markup, line, number):
                if text:
                    copy(text, kept, number)
                if edit.end > edit.start or edit.text:
                    stretch.substitute(edit.text, edit.end - edit.start)
                if kept:
                    has_text = True
                    ends_paragraph = False
                ends_paragraph |= BREAK in edit.text
                done = edit.end
            stretch.copy(whole[done:])
            may_end = ends_paragraph or mode != "text"
            if (stretch.size > PART_SIZE and may_end) or (
                stretch.size > _LONGEST_PARAGRAPH and _STOPS.search(line[-4:])
            ):
                finish(number + 1)
        if piece.paused or mode != "text":
            finish(number + 1)
        if has_text:
            markup.elements.check_names()
        yield parts
        parts = []
    markup.elements.check_names()
    finish(0)
    yield parts


def _with_text_before(
    markup: Markup, line: str, number: int
) -> Iterator[tuple[Edit, str, Kept | None]]:
    """Yield each edit with the text before it and, unless that is blank, what is kept for it.

    The last edit is empty, and stands at the end of the line.
    """
    done = 0
    for edit in chain(markup.edits(line, number), [Edit(len(line), len(line), "")]):
        text = line[done : edit.start]
        yield edit, text, markup.elements.kept() if text.strip() else None
        done = edit.end


def _sentences(
    mode: InputMode,
    file: str,
    cleaned: CleanedText,
    first_line: int,
    first_char: int,
    kept: Kept,
    segmenter: Segmenter,
) -> InputBatch:
    piece = TextPiece(cleaned.text, first_line)
    for found in chain.from_iterable(read_sentences([piece], mode, file, segmenter)):
        if isinstance(found, Sentence):
            found = replace(found, row=kept.row, metadata=kept.metadata)
            if found.offsets:
                places = map(cleaned.as_written, found.offsets)
                offsets = tuple((first_char + start, first_char + end) for start, end in places)
                found = replace(found, offsets=offsets)
        yield found
