"""From FILE arguments to a stream of sentences, each with its file, line and row."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import chain

from chunkparse.formats.io.decoding import DocumentError, NotTextError
from chunkparse.formats.io.discovery import CorpusFile
from chunkparse.formats.io.streaming import TextPiece, decode_blocks, read_blocks
from chunkparse.formats.text.documents import documents, is_stray, open_document
from chunkparse.formats.text.file_formats import TABLES, detect_format
from chunkparse.formats.text.inputs import InputOptions, PartLists, input_parts, tree_parts
from chunkparse.formats.text.parts import PartReader
from chunkparse.formats.text.tables.reader import read_table
from chunkparse.formats.text.tokeniser import token_places
from chunkparse.formats.treebanks.detection import dialect_named
from chunkparse.formats.treebanks.streaming import detect_in_stream
from chunkparse.support.errors import InputError, UsageError
from chunkparse.support.text import count, listed
from chunkparse.trees.tree import Sentence

_TREES = re.compile(r"\s*\(\s*[A-Z]*\s*\([A-Z]\S*\s+\(")


def sentences_in(
    arguments: Iterable[str | os.PathLike[str]], options: InputOptions | None = None
) -> Iterator[Sentence]:
    """Each sentence of some files, folders and archives, with its `file`, `line` and `row`.

    A blank line of a line mode, or an empty cell of a table, gives a sentence with no tokens.
    """
    files, reader = FileReader(options or InputOptions()), PartReader(token_places)
    for part in (part for given in arguments for parts in files.read(given) for part in parts):
        for sentence in reader.read(part):
            if isinstance(sentence, InputError):
                files.options.on_fault(sentence)
                continue
            if sentence.tokens:
                files.with_sentence.add(part.file)
            yield replace(sentence, file=part.file)
    for remark in files.closing_remarks():
        files.options.notify(remark)


class FileReader:
    """Opens FILE arguments one after another, and keeps track of what it found in them."""

    def __init__(self, options: InputOptions, files_read: list[str] | None = None) -> None:
        self.options = replace(options, notify=cache(options.notify))  # many files, one dialect
        self.files_read = [] if files_read is None else files_read
        self.with_sentence: set[str] = set()
        """Whoever reads the parts adds each file that has a sentence."""
        self._stray: list[str] = []
        self._finished: list[str] = []

    def read(self, given: str | os.PathLike[str] | CorpusFile) -> PartLists:
        options, found = self.options, False
        if dialect_named(options.dialect) and options.mode != "trees":
            raise UsageError("--dialect is for treebanks. Add --input trees, or leave it out.")
        argument = given if isinstance(given, CorpusFile) else os.fspath(given)
        for file in documents(argument, options.mode):
            try:
                if (lists := _open(file, options)) is None:
                    self._stray.append(file.name)
                    continue
                found = True
                for parts in lists:
                    if self.files_read[-1:] != [file.name]:
                        self.files_read.append(file.name)
                    yield parts
                self._finished.append(file.name)
            except InputError as error:
                found = True
                options.on_fault(error)
        if not found:
            wanted = f"--input {options.mode}" if options.column is None else "such a table"
            option = "--input" if options.column is None else "--column"
            cause = f"no file here is {wanted}. Check the path and {option}."
            options.on_fault(InputError(cause, argument))

    def closing_remarks(self) -> Iterator[str]:
        """Of the files that gave nothing, once all parts have been read."""
        if stray := self._stray:
            yield f"Skipped {count(len(stray), 'stray file')}: {listed(stray)}"
        if wordless := [name for name in self._finished if name not in self.with_sentence]:
            yield f"warning: there is no sentence in {listed(wordless)}."


def _open(file: CorpusFile, options: InputOptions) -> PartLists | None:
    """The file's parts, or None if it is a stray file that was only found beside others."""
    mode, chosen = options.mode, options.column is not None or options.file_format
    if mode not in ("text", "lines") and not chosen:
        pieces = open_document(file, mode, options.encoding, options.on_fault)
        return None if pieces is None else _plain(pieces, file, options)
    if is_stray(file, mode):
        return None
    try:
        return _by_format(file, options)
    except NotTextError as error:
        if file.named:
            raise
        if isinstance(error, DocumentError):
            options.notify(f"skipped: {error}")
        return None


def _by_format(file: CorpusFile, options: InputOptions) -> PartLists | None:
    rest, has_column = read_blocks(file), options.column is not None
    start = next(rest, b"")
    blocks = chain([start] if start else [], rest)
    form = options.file_format or detect_format(
        file.name, start, options.encoding, has_column and file.named
    )
    if has_column and form not in TABLES:
        if not file.named:
            return None
        raise InputError(f"this is read as {form}, which has no columns. Drop --column.", file.name)
    if form == "plain" or form in TABLES:
        prose = form == "plain" and options.mode == "text"
        pieces = decode_blocks(blocks, file.name, options.encoding, prose, options.on_fault)
        if form == "plain":
            return _plain(pieces, file, options)
        return read_table(pieces, form, file.name, options)
    if options.mode not in ("text", "lines"):
        raise InputError(f"{form} is read as prose. Drop --input {options.mode}.", file.name)
    from chunkparse.formats.text.markup.reader import read_document

    return read_document(blocks, form, file.name, options)


def _plain(pieces: Iterator[TextPiece], file: CorpusFile, options: InputOptions) -> PartLists:
    def checked(piece: TextPiece) -> TextPiece:
        raw = options.mode in ("text", "lines", "tokens")
        if raw and file.named and not piece.first_char and _TREES.match(piece.text):
            options.notify(f"warning: {file.name} looks like trees. If it is, add --input trees.")
        return piece

    if options.mode == "trees":
        if not (dialect := dialect_named(options.dialect)):
            dialect, pieces = detect_in_stream(pieces, file.name)
        options.notify(f"Dialect: {dialect}.")
        return tree_parts(pieces, file.name, dialect)
    return input_parts(map(checked, pieces), options.mode, file.name)
