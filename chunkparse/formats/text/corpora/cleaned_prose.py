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


class _CleanedStretch:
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


class _PartMaker:
    """Edits a file line by line, and cuts it into parts where no sentence can be cut."""

    def __init__(self, markup: Markup, mode: InputMode, file: str, check: ProseCheck) -> None:
        self.has_text = False
        self._markup = markup
        self._mode = mode
        self._file = file
        self._check = check
        self._stretch = _CleanedStretch(1, 0)
        self._parts: list[InputPart] = []

    def read(self, whole: str, number: int) -> None:
        """Take a line with its line end."""
        line = whole.rstrip("\r\n")
        # In the other modes a line is one sentence, so a part can only end with it.
        is_prose = self._mode == "text"
        starts_line = True
        for edit, text, kept in _with_text_before(self._markup, line, number):
            if kept:
                self.has_text = True
                if self._stretch.kept not in (None, kept) and (is_prose or starts_line):
                    self.cut(number)
                self._stretch.kept = self._stretch.kept or kept
                starts_line = False
            self._stretch.copy(text)
            if edit.end > edit.start or edit.text:
                self._stretch.substitute(edit.text, edit.end - edit.start)
            if is_prose and edit.text == BREAK and self._stretch.size > PART_SIZE:
                self.cut(number)
        self._stretch.copy(whole[len(line) :])
        if self._stretch.size > self._size_to_end_at(line):
            self.cut(number + 1)

    def _size_to_end_at(self, line: str) -> int:
        """The likelier it is that a sentence goes on after a line, the longer a part may grow."""
        if self._mode != "text" or not line.strip():
            return PART_SIZE
        return _LONGEST_PARAGRAPH if _STOPS.search(line[-4:]) else 4 * _LONGEST_PARAGRAPH

    def cut(self, next_line: int) -> None:
        """End the part that has been growing."""
        ended = self._stretch
        self._stretch = _CleanedStretch(next_line, ended.first_char + ended.written)
        if not ended.written:
            return
        cleaned = CleanedText("".join(ended.texts), tuple(ended.changes))
        self._check.see(cleaned.text, ended.first_line)
        place = (ended.first_line, ended.first_char)
        kept = ended.kept or Kept(None, None)
        read = partial(_sentences, self._mode, self._file, cleaned, *place, kept)
        self._parts.append(WholePart(self._file, ended.size, read))

    def take_parts(self) -> list[InputPart]:
        parts = self._parts
        self._parts = []
        return parts


def cleaned_parts(
    pieces: Iterable[TextPiece], markup: Markup, mode: InputMode, file: str, check: ProseCheck
) -> PartLists:
    """The pieces must be whole lines. A line that is all markup is left blank."""
    maker = _PartMaker(markup, mode, file, check)
    next_line = 1
    for piece in pieces:
        for line in LINE_WITH_END.findall(piece.text):
            maker.read(line, next_line)
            next_line += 1
        if piece.paused or mode != "text":
            maker.cut(next_line)
        if maker.has_text:
            markup.elements.check_names()
        yield maker.take_parts()
    markup.elements.check_names()
    maker.cut(next_line)
    yield maker.take_parts()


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
