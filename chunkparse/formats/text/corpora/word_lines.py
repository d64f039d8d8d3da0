"""What the formats with a word a line share. Their tokens and sentences are kept as they are."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

from chunkparse.formats.io.streaming import TextPiece
from chunkparse.formats.text.corpora.attributes import OpenElements
from chunkparse.formats.text.inputs import PartLists, ready_parts
from chunkparse.support.errors import InputError
from chunkparse.trees.tree import Sentence

Found = Iterator[Sentence | InputError]


class LineReader(Protocol):
    """Takes a file line by line, and yields each sentence as it ends."""

    elements: OpenElements

    def read(self, line: str, number: int) -> Found: ...

    def flush(self) -> Found:
        """Yield the sentence that is still open, at the end of the file."""
        ...


def field_at(fields: Sequence[str], column: int) -> str:
    """Return a line's column, which is empty if the line is too short."""
    return fields[column].strip() if column < len(fields) else ""


def word_line_parts(pieces: Iterable[TextPiece], reader: LineReader, file: str) -> PartLists:
    for piece in pieces:
        found: list[Sentence | InputError] = []
        for number, line in enumerate(piece.lines(), piece.first_line):
            found += reader.read(line, number)
        if found:
            reader.elements.check_names()
        yield list(ready_parts(found, file))
    found = list(reader.flush())
    reader.elements.check_names()
    yield list(ready_parts(found, file))
