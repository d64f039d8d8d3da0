"""Input as parts that are not yet tokenised, so that any process can find their sentences.

Most parts stand alone. In prose a sentence may run on into the next part, and the splitter
remembers the layout. So a reader that starts in the middle of a file first reads a lead-in, the
text just before, to guess the splitter's state. A `Seam` later tells if the guess was right.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import NamedTuple, TypeAlias, TypeVar

from chunkparse.formats.io.streaming import TextPiece
from chunkparse.segmenting.segmenter import Segmenter
from chunkparse.segmenting.splitter import SentenceSplitter
from chunkparse.segmenting.token_window import LINES_KEPT
from chunkparse.support.errors import InputError
from chunkparse.support.text import LINE_END, count_line_ends
from chunkparse.trees.tree import Sentence

PART_SIZE = 1 << 12
"""About this many characters of prose make a part."""
LEAD_IN = 3000
"""Characters that nearly always cover the splitter's lookahead and the sentence before it."""

_WORD_END = re.compile("[ \n。]")
_Item = TypeVar("_Item")

InputBatch: TypeAlias = Iterable[Sentence | InputError]
"""Sentences, with an error in the place of a bad one."""


@dataclass(frozen=True)
class WholePart:
    """Whole sentences: some lines, trees, cells or passages."""

    file: str
    size: int
    """The characters of prose that are about as much work."""
    read: Callable[[Segmenter], InputBatch]
    """It must pickle."""


@dataclass(frozen=True)
class ProsePart:
    file: str
    piece: TextPiece
    line_starts: tuple[int, ...]
    """Where the piece's first line, and the few lines before it, start in the file."""
    is_first: bool
    is_last: bool = False

    @property
    def size(self) -> int:
        return len(self.piece.text)


InputPart: TypeAlias = WholePart | ProsePart


def cut(piece: TextPiece, after: re.Pattern[str], scale: int = 1) -> Iterator[TextPiece]:
    """The piece as smaller ones, of about `scale` times `PART_SIZE` characters."""
    text, start, line = piece.text, 0, piece.first_line
    while (found := after.search(text, start + scale * PART_SIZE)) and found.end() < len(text):
        yield TextPiece(text[start : found.end()], line, piece.first_char + start)
        start, line = found.end(), line + count_line_ends(text[start : found.end()])
    yield TextPiece(text[start:], line, piece.first_char + start, piece.paused)


def prose_parts(pieces: Iterable[TextPiece], file: str) -> Iterator[list[InputPart]]:
    """The parts of each piece, and at the end an empty part that closes the file."""
    line_starts, is_first = [0], True
    for piece in pieces:
        parts: list[InputPart] = []
        for small in cut(piece, _WORD_END):
            parts.append(ProsePart(file, small, tuple(line_starts), is_first))
            line_starts += [small.first_char + end.end() for end in LINE_END.finditer(small.text)]
            line_starts, is_first = line_starts[-LINES_KEPT:], False
        yield parts
    yield [ProsePart(file, TextPiece("", 1), (0,), is_first, is_last=True)]


def parts_of(
    items: Iterable[_Item],
    size_of: Callable[[_Item], int],
    read: Callable[[list[_Item], Segmenter], InputBatch],
    file: str,
) -> Iterator[WholePart]:
    """Items that each stand alone, in groups that `read` takes."""
    group: list[_Item] = []
    size = 0
    for item in items:
        group.append(item)
        if (size := size + size_of(item) + 1) >= PART_SIZE:
            yield WholePart(file, size, partial(read, group))
            group, size = [], 0
    if group:
        yield WholePart(file, size, partial(read, group))


def begun(items: Iterator[_Item]) -> Iterator[_Item]:
    """Read the first item now, so that a file whose start is at fault is refused on opening."""
    return chain(list(islice(items, 1)), items)


def lead_in(before: Sequence[object]) -> list[ProsePart]:
    """The last of these parts, if they are prose that goes on."""
    found: list[ProsePart] = []
    size = 0
    for part in (each for each in reversed(before) if isinstance(each, ProsePart)):
        if part.is_last:
            break
        found.append(part)
        if (size := size + part.size) >= LEAD_IN or part.is_first:
            break
    return found[::-1]


class Seam(NamedTuple):
    """The splitter before and after some parts. It is None where no prose goes on."""

    start: SentenceSplitter | None
    used_list_item: bool
    end: SentenceSplitter | None

    def fits(self, before: SentenceSplitter | None) -> bool:
        """Whether the parts were read just as `before`, the true splitter, would read them.

        A list's item lasts to the end of its paragraph, which may be longer than any lead-in. It
        seldom has a say, and is compared only if it had.
        """
        if before is None or self.start is None:
            return before is self.start
        same_item = before.window.item == self.start.window.item
        return before == self.start and (same_item or not self.used_list_item)

    def after(self, before: SentenceSplitter | None) -> SentenceSplitter | None:
        """The true splitter after the parts, if they fit."""
        if before and self.end and self.end.window.item_is_inherited:
            self.end.window.item = before.window.item
        return self.end


def split_part(splitter: SentenceSplitter, part: ProsePart) -> list[Sentence]:
    """Move the splitter through a part, and return the sentences that this completes."""
    piece = part.piece
    found = list(splitter.feed(piece.text, piece.first_char)) if piece.text else []
    return [*found, *splitter.flush()] if piece.paused or part.is_last else found


class PartReader:
    """Reads parts in their order. It starts as `splitter` stands, or as a lead-in leaves one.

    `list_item` is the guess to make if the lead-in has no list. `split` may stand in for
    `split_part`, as a cache does.
    """

    def __init__(
        self,
        segmenter: Segmenter,
        splitter: SentenceSplitter | None = None,
        lead_in: Sequence[ProsePart] = (),
        list_item: str = "",
        split: Callable[[SentenceSplitter, ProsePart], list[Sentence]] = split_part,
    ) -> None:
        self._split = split
        self._segmenter, self._splitter = segmenter, splitter and splitter.copy(segmenter)
        for part in lead_in:
            self.read(part)
        if lead_in and self._splitter and not self._splitter.window.item:
            self._splitter.window.item = list_item
        self._start = self._splitter and self._splitter.copy()
        self._first = self._splitter
        if self._first:
            self._first.window.inherit_item()

    def read(self, part: InputPart) -> InputBatch:
        """The sentences that this part completes."""
        if isinstance(part, WholePart):
            return part.read(self._segmenter)
        piece, splitter = part.piece, self._splitter
        if part.is_first or splitter is None:
            splitter = SentenceSplitter.on_line(piece.first_line, part.line_starts, self._segmenter)
        self._splitter = None if part.is_last else splitter
        return self._split(splitter, part)

    def seam(self) -> Seam:
        used = bool(self._first and self._first.window.used_inherited_item)
        return Seam(self._start, used, self._splitter and self._splitter.copy())
