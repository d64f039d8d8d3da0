"""A treebank as pieces of text that can each be read alone, and so in any process."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from chunkparse.formats.io.discovery import CorpusFile, corpus_files, is_archive
from chunkparse.formats.io.streaming import OnFault, TextPiece, read_pieces
from chunkparse.formats.treebanks.brackets import read_brackets
from chunkparse.formats.treebanks.detection import DIALECTS, dialect_named
from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.dialects.chunks import CHUNKS
from chunkparse.formats.treebanks.dialects.penn import PENN
from chunkparse.formats.treebanks.reader import ReadReport, treebank_files
from chunkparse.formats.treebanks.streaming import detect_in_stream, joined_text, whole_sentences
from chunkparse.support.errors import InputError
from chunkparse.trees.tree import Tree

_STREAMED_FROM = 1 << 20
"""A smaller file is read whole, so that its dialect is told from all of it."""
_PART = 1 << 18


@dataclass(frozen=True)
class TreebankPart:
    dialect: str
    text: str
    file: str
    first_line: int = 1

    @property
    def size(self) -> int:
        """The characters of prose that take about as long to parse as this does to search."""
        return len(self.text) // 4

    def trees(self) -> Iterator[Tree | InputError]:
        """As annotated, with an error in the place of each malformed one."""
        if self.dialect == PENN.name:
            return read_brackets(self.text, self.file, first_line=self.first_line)
        return DIALECTS[self.dialect].read(TreebankFile(self.text, self.file))


def treebank_parts(
    source: Path | CorpusFile,
    reading: ReadReport,
    encoding: str | None,
    dialect: str | None,
    on_fault: OnFault,
) -> Iterator[TreebankPart]:
    """Penn brackets in a pipe or a large file are read as they come. Other files are read whole."""
    if isinstance(source, Path) and not _is_large_file(source):
        yield from _whole_files(source, reading, encoding, dialect, on_fault)
        return
    file = next(corpus_files(source)) if isinstance(source, Path) else source
    pieces = read_pieces(file, encoding, on_fault=on_fault)
    if not (found := dialect_named(dialect)):
        found, pieces = detect_in_stream(pieces, file.name)
    if found is not PENN and isinstance(source, Path):
        yield from _whole_files(source, reading, encoding, dialect, on_fault)
        return
    reading.files.append(file.name)
    reading.dialects[found.name] += 1
    yield from _parts(found, pieces, file.name)


def _is_large_file(path: Path) -> bool:
    return path.is_file() and not is_archive(path) and path.stat().st_size >= _STREAMED_FROM


def _whole_files(
    path: Path, reading: ReadReport, encoding: str | None, dialect: str | None, on_fault: OnFault
) -> Iterator[TreebankPart]:
    before = len(reading.files)
    for found in treebank_files(path, None, reading, encoding, dialect=dialect):
        if isinstance(found, InputError):
            on_fault(found)
        elif found[0] is PENN and len(found[1].text) > 2 * _PART:
            yield from _parts(PENN, _pieces(found[1].text), found[1].name)
        else:
            yield _whole(found[0], found[1].text, found[1].name)
    if len(reading.files) == before:
        on_fault(InputError("no file here has trees. Check the path and --input.", path))


def _pieces(text: str) -> Iterator[TextPiece]:
    start = 0
    line = 1
    while start < len(text):
        end = text.find("\n", start + _PART) + 1 or len(text)
        yield TextPiece(text[start:end], line)
        start, line = end, line + text.count("\n", start, end)


def _parts(dialect: Dialect, pieces: Iterable[TextPiece], file: str) -> Iterator[TreebankPart]:
    if dialect is not PENN:
        yield _whole(dialect, joined_text(pieces), file)
        return
    for piece in whole_sentences(pieces, bracketed=True):
        yield TreebankPart(PENN.name, piece.text, file, piece.first_line)


def _whole(dialect: Dialect, text: str, file: str) -> TreebankPart:
    if dialect is CHUNKS:
        raise InputError("this has chunks, and no trees. To parse it, add --input conll.", file)
    return TreebankPart(dialect.name, text, file)
