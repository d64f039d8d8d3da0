"""From FILE arguments to a stream of sentences, each with its file, line and row."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from chunkparse.formats.io.decoding import DocumentError, NotTextError
from chunkparse.formats.io.discovery import CorpusFile
from chunkparse.formats.text.documents import documents, is_stray
from chunkparse.formats.text.inputs import InputOptions, PartLists
from chunkparse.formats.text.opening import FileOpener, Findings
from chunkparse.formats.text.parts import PartReader
from chunkparse.formats.treebanks.detection import dialect_named
from chunkparse.segmenting.tokeniser import ENGLISH
from chunkparse.support.errors import InputError, UsageError
from chunkparse.support.text import count, listed
from chunkparse.trees.tree import Sentence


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
        self._findings = Findings(self.options)

    def read(self, given: str | os.PathLike[str] | CorpusFile) -> PartLists:
        options, found = self.options, False
        if dialect_named(options.dialect) and options.mode != "trees":
            raise UsageError("--dialect is for treebanks. Add --input trees, or leave it out.")
        argument = given if isinstance(given, CorpusFile) else os.fspath(given)
        for file in documents(argument, options.mode):
            try:
                if (lists := self._open(file)) is None:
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
        yield from self._findings.warnings()
        if complaint := self._findings.speakers.complaint():
            if not self.with_sentence:
                raise InputError(complaint)
            yield f"warning: {complaint}"
        if wordless := [name for name in self._finished if name not in self.with_sentence]:
            yield f"warning: there is no sentence in {listed(wordless)}."

    def _open(self, file: CorpusFile) -> PartLists | None:
        """The file's parts, or None if it is a stray file that was only found beside others."""
        if is_stray(file, self.options.mode):
            return None
        try:
            return FileOpener(file, self.options, self._findings).parts()
        except NotTextError as error:
            if file.named:
                raise
            if isinstance(error, DocumentError):
                self.options.notify(f"skipped: {error}")
            return None
