"""From FILE arguments to a stream of sentences, each with its file, line and row."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import chain

from chunkparse.formats.io.decoding import DocumentError, NotTextError
from chunkparse.formats.io.discovery import CorpusFile
from chunkparse.formats.io.streaming import (
    TextPiece,
    decode_blocks,
    read_blocks,
    within_document_limit,
)
from chunkparse.formats.text.documents import documents, is_stray, open_document
from chunkparse.formats.text.file_formats import BY_EXTENSION, TABLES, TRANSCRIPTS, detect_format
from chunkparse.formats.text.inputs import InputOptions, PartLists, input_parts, tree_parts
from chunkparse.formats.text.parts import PartReader
from chunkparse.formats.text.tables.reader import read_table
from chunkparse.formats.text.transcripts.reader import SpeakerChoice, interview_in, read_transcript
from chunkparse.formats.treebanks.detection import dialect_named
from chunkparse.formats.treebanks.streaming import detect_in_stream
from chunkparse.segmenting.tokeniser import ENGLISH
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
    files, reader = FileReader(options or InputOptions()), PartReader(ENGLISH)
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
        self._speakers = SpeakerChoice(options.speakers)

    def read(self, given: str | os.PathLike[str] | CorpusFile) -> PartLists:
        options, found = self.options, False
        if dialect_named(options.dialect) and options.mode != "trees":
            raise UsageError("--dialect is for treebanks. Add --input trees, or leave it out.")
        argument = given if isinstance(given, CorpusFile) else os.fspath(given)
        for file in documents(argument, options.mode):
            try:
                if (lists := _open(file, options, self._speakers)) is None:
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
            if options.keep or options.speakers:
                wanted = "such a table" if options.keep else "a transcript"
                option = "--keep" if options.keep else "--speaker"
            cause = f"no file here is {wanted}. Check the path and {option}."
            options.on_fault(InputError(cause, argument))

    def closing_remarks(self) -> Iterator[str]:
        """Of the files that gave nothing, once all parts have been read."""
        if stray := self._stray:
            yield f"Skipped {count(len(stray), 'stray file')}: {listed(stray)}"
        if complaint := self._speakers.complaint():
            if not self.with_sentence:
                raise InputError(complaint)
            yield f"warning: {complaint}"
        if wordless := [name for name in self._finished if name not in self.with_sentence]:
            yield f"warning: there is no sentence in {listed(wordless)}."


def _open(file: CorpusFile, options: InputOptions, speakers: SpeakerChoice) -> PartLists | None:
    """The file's parts, or None if it is a stray file that was only found beside others."""
    mode = options.mode
    if mode not in ("text", "lines") and not options.is_for_text:
        pieces = open_document(file, mode, options.encoding, options.on_fault)
        return None if pieces is None else _plain(pieces, file, options)
    if is_stray(file, mode):
        return None
    try:
        return _by_format(file, options, speakers)
    except NotTextError as error:
        if file.named:
            raise
        if isinstance(error, DocumentError):
            options.notify(f"skipped: {error}")
        return None


def _by_format(
    file: CorpusFile, options: InputOptions, speakers: SpeakerChoice
) -> PartLists | None:
    rest, name, is_prose = read_blocks(file), file.name, options.mode == "text"
    start, wants_table = next(rest, b""), options.column is not None or bool(options.keep)
    blocks: Iterator[bytes] = chain([start] if start else [], rest)
    if given := options.file_format:
        form = BY_EXTENSION.get(given, given)
    else:
        form = detect_format(name, start, options.encoding, wants_table and file.named, is_prose)
        form = "interview" if form == "plain" and options.speakers else form

    def lacking(what: str, option: str) -> PartLists | None:
        if file.named:
            raise InputError(f"this is read as {form}, which has no {what}. Drop {option}.", name)
        return None

    if wants_table and form not in TABLES:
        return lacking("columns", "--keep" if options.column is None else "--column")
    if options.speakers and form in ("plain", *TABLES):
        return lacking("speakers", "--speaker")
    if form in TABLES:
        return read_table(blocks, form, name, options)
    if form == "plain":
        pieces = decode_blocks(blocks, name, options.encoding, is_prose, options.on_fault)
        return _plain(pieces, file, options)
    if options.mode not in ("text", "lines"):
        raise InputError(f"{form} is read as prose. Drop --input {options.mode}.", name)
    if form in TRANSCRIPTS:
        blocks = blocks if form == "interview" else within_document_limit(blocks, name)
        pieces = decode_blocks(blocks, name, options.encoding, False, options.on_fault)
        return read_transcript(pieces, form, name, options, speakers)
    from chunkparse.formats.text.markup.reader import passage_parts, read_passages

    passages = read_passages(blocks, form, name, options)
    may_be_interview = options.speakers or (is_prose and not options.file_format)
    if may_be_interview and (turns := interview_in(passages, name, options, speakers)):
        return turns
    if options.speakers:
        return lacking("speakers", "--speaker")
    return passage_parts(passages, name, options.mode)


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
