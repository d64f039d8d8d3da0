"""What the table formats share: a cell, the lines that hold cells, and the choice of a column."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from statistics import fmean
from typing import NamedTuple, TypeAlias

from chunkparse.formats.io.decoding import LINE_WITH_END, DocumentError
from chunkparse.formats.io.streaming import TextPiece
from chunkparse.support.errors import InputError, excerpt, nearest
from chunkparse.trees.metadata import Metadata

SAMPLE_LINES = 200
"""A table's layout and its text column are judged by this many lines."""
TEXT_NAMES = re.compile(
    r"(?:\w+[ _.-])?(?:text|sentence|review|body|content|comment|message|tweet|abstract|utterance"
    r"|paragraph|description|response|answer|feedback|essay)s?",
    re.IGNORECASE,
)

_WORD = re.compile(r"(?<!\S)[(\"'“‘]?([^\W\d_]+)|[\u3040-\u9fff]{2}")
_MOST_CELLS = 1000
_LARGEST_SAMPLE = 1 << 24  # characters
_NAMED = 20


class Cell(NamedTuple):
    text: str
    row: int
    line: int | None
    kept: Metadata
    """The cells of the same row in the columns that `--keep` names."""


class ColumnChoice(NamedTuple):
    """The names or numbers that the user gave for the text's column and for those to keep."""

    text: str | None = None
    kept: Sequence[str] = ()
    notify: Callable[[str], None] = lambda message: None
    on_headings: Callable[[str, Sequence[str], int | None], None] = lambda file, names, text: None

    def text_column(self, names: Sequence[str], columns: Sequence[Sequence[str]], file: str) -> int:
        """Return the position of the text's column, given a sample of each column's cells."""
        chosen = None
        try:
            chosen = choose_column(names, columns, self.text, file)
            return chosen
        finally:  # also if there is no such column, so that the page can ask for one
            self.on_headings(file, names, chosen)


Cells: TypeAlias = Iterator[list[Cell | InputError]]
"""Batches of the text column's cells. A bad row gives an error, and then an empty cell."""

NumberedLine: TypeAlias = tuple[int, str]


class LineBuffer:
    """A file's lines with their numbers and line ends. They can be looked at, and put back."""

    def __init__(self, pieces: Iterable[TextPiece]) -> None:
        self.waiting: deque[NumberedLine] = deque()
        self._pieces = iter(pieces)
        self._fault: InputError | None = None

    def __iter__(self) -> Iterator[NumberedLine]:
        while self.has_more():
            yield self.waiting.popleft()

    def has_more(self) -> bool:
        while not self.waiting and self._read():
            pass
        if self._fault and not self.waiting:
            raise self._fault
        return bool(self.waiting)

    def sample(self, enough: int) -> list[NumberedLine]:
        """The first lines. A pipe that pauses is waited for only until it has sent `enough`."""
        size = 0
        while len(self.waiting) < SAMPLE_LINES and (piece := self._read()):
            size += len(piece.text)
            if (piece.paused or size > _LARGEST_SAMPLE) and len(self.waiting) >= enough:
                break
        if self._fault and len(self.waiting) < enough:
            raise self._fault
        return list(self.waiting)[:SAMPLE_LINES]

    def _read(self) -> TextPiece | None:
        try:
            piece = next(self._pieces, None)
        except InputError as error:  # raised when the lines before it have been answered
            self._fault = error
            return None
        if piece:
            lines = (line.removeprefix("\ufeff") for line in LINE_WITH_END.findall(piece.text))
            self.waiting += enumerate(lines, piece.first_line)
        return piece

    def batches(self, cells: Iterable[Cell | InputError]) -> Cells:
        """Cells that are being read from these lines, cut where reading on might have to wait."""
        batch: list[Cell | InputError] = []
        try:
            for cell in cells:
                batch.append(cell)
                if isinstance(cell, Cell) and (not self.waiting or len(batch) >= _MOST_CELLS):
                    yield batch
                    batch = []
        except InputError:
            yield batch
            raise
        yield batch


def is_prose(cells: Iterable[str]) -> bool:
    """Whether cells have a few words each, and are more than names, labels or dates."""
    found = [_WORD.findall(cell[:300]) for cell in cells if cell.strip()]
    if not found:
        return False
    plain = fmean(sum(not word.istitle() for word in words) for words in found)
    return fmean(map(len, found)) >= 2.5 and plain >= 1


def named_column(names: Sequence[str], wanted: str) -> list[int]:
    """The columns that have this name or, if none has, that have it but for case and spaces."""
    forms: tuple[Callable[[str], str], ...] = (str, lambda name: " ".join(name.casefold().split()))
    for form in forms:
        if found := [at for at, name in enumerate(names) if form(name) == form(wanted)]:
            return found
    return []


def wanted_column(names: Sequence[str], wanted: str, option: str, file: str) -> int:
    """Return the position of the column that an option gives by its name or its number."""
    found = named_column(names, wanted)
    if len(found) > 1:
        cause = f"{len(found)} columns are named {excerpt(wanted)}."
        raise DocumentError(f"{cause} Give one's number, as in {option} {found[0] + 1}.", file)
    if found:
        return found[0]
    if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    shown = [name[:40] for name in names if name.strip()][: 5 * _NAMED]
    raise DocumentError(f"no column is named {excerpt(wanted)}. {nearest(wanted, shown)}", file)


def kept_columns(names: Sequence[str], kept: Iterable[str], file: str) -> dict[str, int]:
    """Return the position of each column that is kept, under the name that the user gave."""
    return {name: wanted_column(names, name, "--keep", file) for name in kept}


def choose_column(
    names: Sequence[str], columns: Sequence[Sequence[str]], wanted: str | None, file: str
) -> int:
    """The position of the column that is wanted, or else of the one that plainly holds the text."""
    if wanted is not None:
        return wanted_column(names, wanted, "--column", file)
    filled = [at for at, cells in enumerate(columns) if any(map(str.strip, cells))]
    prose = [at for at in filled if is_prose(columns[at])]
    hinted = [at for at, name in enumerate(names) if TEXT_NAMES.fullmatch(name.strip())]
    every = list(range(len(names)))
    for found in (named_column(names, "text"), prose or hinted or filled or every):
        if len(found) == 1:
            return found[0]
    listed = ", ".join(excerpt(names[at]) for at in (prose or every)[:_NAMED])
    cause = "several columns hold text" if prose else "no column plainly holds text"
    raise DocumentError(f"{cause}. Name one with --column: {listed}.", file)
