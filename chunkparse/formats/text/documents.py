"""From the FILE arguments of `parse`, `chunk` and `explain` to the text of each file in them."""

import sys
from collections.abc import Iterator
from contextlib import nullcontext
from functools import partial
from itertools import chain
from pathlib import Path

from chunkparse.formats.io.decoding import NotTextError
from chunkparse.formats.io.discovery import CorpusFile, corpus_files
from chunkparse.formats.io.streaming import STANDARD_INPUT, OnFault, TextPiece, read_pieces
from chunkparse.formats.text.file_formats import word_line_format
from chunkparse.formats.text.inputs import InputMode
from chunkparse.formats.treebanks.conll import looks_like_columns
from chunkparse.formats.treebanks.reader import is_documentation, is_meant, merged_only
from chunkparse.formats.treebanks.streaming import holds_trees


def documents(argument: str | CorpusFile, mode: InputMode = "text") -> Iterator[CorpusFile]:
    """Standard input, a file, or the files of a folder or an archive. Read each before the next."""
    if isinstance(argument, CorpusFile):
        yield argument
        return
    if argument == STANDARD_INPUT:
        yield CorpusFile("<stdin>", lambda: nullcontext(sys.stdin and sys.stdin.buffer), True)
        return
    files = partial(corpus_files, Path(argument), streamed=True)
    yield from merged_only(files) if mode == "trees" else files()


def is_stray(file: CorpusFile, mode: InputMode) -> bool:
    """Whether its name alone shows that a file was only found beside the others."""
    return file.hidden or (is_documentation(file) if mode in ("trees", "conll") else file.is_notes)


def _has_word_lines(start: str) -> bool:
    if looks_like_columns(start, strictly=False) or " " not in start:
        return True
    return word_line_format(start.split("\n")) is not None


def open_document(
    file: CorpusFile, mode: InputMode, encoding: str | None, on_fault: OnFault
) -> Iterator[TextPiece] | None:
    """The file's text, or None if it is a stray file that was only found beside the others."""
    if is_stray(file, mode):
        return None
    pieces = read_pieces(file, encoding, mode == "text", on_fault)
    if file.named:
        return pieces
    try:
        first = next(pieces, TextPiece("", 1))
    except NotTextError:
        return None
    start = "\n".join(first.lines())
    if mode == "trees" and not (is_meant(file) or holds_trees(start)):
        return None
    if mode == "conll" and not _has_word_lines(start):
        return None
    return chain([first], pieces)
