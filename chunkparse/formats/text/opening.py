"""Hands one file to the reader of its format, and checks that the format was the right one."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

from chunkparse.formats.io.discovery import CorpusFile
from chunkparse.formats.io.streaming import (
    TextPiece,
    decode_blocks,
    read_blocks,
    within_document_limit,
)
from chunkparse.formats.text.corpora.reader import read_corpus
from chunkparse.formats.text.corpora.vertical import has_sentence_marks
from chunkparse.formats.text.documents import open_document
from chunkparse.formats.text.file_formats import (
    BY_EXTENSION,
    CORPORA,
    TABLES,
    TRANSCRIPTS,
    WORD_LINES,
    detect_format,
    word_line_format,
)
from chunkparse.formats.text.inputs import InputOptions, PartLists, input_parts, tree_parts
from chunkparse.formats.text.parts import begun
from chunkparse.formats.text.prose_check import ProseCheck, Source
from chunkparse.formats.text.tables.reader import read_table
from chunkparse.formats.text.transcripts.reader import (
    Listener,
    SpeakerChoice,
    interview_in,
    read_transcript,
)
from chunkparse.formats.treebanks.detection import dialect_named
from chunkparse.formats.treebanks.streaming import detect_in_stream
from chunkparse.support.errors import InputError
from chunkparse.support.text import count, listed

_RAW_MODES = ("text", "lines")
_UNTAGGED_MODES = (*_RAW_MODES, "tokens")
# These readers take any text, so it is asked beforehand whether a file has anything of their kind.
_SIGNS = {
    "csv": ("delimiter", r'(?m)[,;](?! )|[\t|]|^"|\A[^,;\r\n]{0,30}[,;].{0,200}[\r\n].*[,;]'),
    "tsv": ("tab", r"\t"),
    "html": ("tag", r"<[A-Za-z!/][^<>]*>|&#?\w+;"),
    "rtf": ("markup", r"\{\\rtf"),
    "markdown": ("markup", r"(?m)[*_`|<]|\]\(|^\s*(?:[#>+=~-]|\d+[.)] )|^    "),
}


class Findings:
    """What the files of one run have shown. A fault that many share is told in full only once."""

    def __init__(self, options: InputOptions) -> None:
        self.speakers = SpeakerChoice(options.speakers)
        self._notify = options.notify
        self._files: dict[str, list[str]] = defaultdict(list)

    def warn(self, file: str, fault: str, warning: str) -> None:
        """Tell the whole `warning` for the first file with this `fault`, and note the others."""
        if not self._files[fault]:
            self._notify(f"warning: {warning}")
        self._files[fault].append(file)

    def warnings(self) -> Iterator[str]:
        for fault, (_, *others) in self._files.items():
            if others:
                yield f"warning: {fault} in {count(len(others), 'more file')}: {listed(others)}."


def _seen(pieces: Iterator[TextPiece], check: ProseCheck) -> Iterator[TextPiece]:
    for piece in pieces:
        check.see_piece(piece.text, piece.first_line)
        yield piece


class FileOpener:
    """Gives the parts of one file."""

    def __init__(self, file: CorpusFile, options: InputOptions, findings: Findings) -> None:
        self._file = file
        self._name = file.name
        self._options = options
        self._findings = findings
        self._start = b""

    def parts(self) -> PartLists | None:
        """Return None for a file that was only found beside others, and is not of their kind."""
        options = self._options
        if options.mode in _RAW_MODES or options.is_for_text:
            return self._by_format()
        pieces = open_document(self._file, options.mode, options.encoding, options.on_fault)
        return None if pieces is None else self._plain(pieces)

    def _by_format(self) -> PartLists | None:
        options = self._options
        rest = read_blocks(self._file)
        self._start = next(rest, b"")
        blocks: Iterator[bytes] = chain([self._start] if self._start else [], rest)
        form = self._format()
        if options.column is not None and form not in TABLES:
            return self._lacking(form, "columns", "--column")
        if options.keep and form not in (*TABLES, *CORPORA):
            return self._lacking(form, "columns", "--keep")
        if options.speakers and form in ("plain", *TABLES, *CORPORA):
            return self._lacking(form, "speakers", "--speaker")
        if form in TABLES:
            check = self._check("table")
            parts = read_table(blocks, form, self._name, options, check)
            return self._checked(parts, check, form)
        if form == "plain":
            return self._plain(self._pieces(blocks, by_words=options.mode == "text"))
        if form in WORD_LINES or (form == "corpus" and options.mode in ("tokens", "tagged")):
            return self._corpus(self._pieces(blocks), form)
        if options.mode not in _RAW_MODES:
            raise InputError(f"{form} is read as prose. Drop --input {options.mode}.", self._name)
        if form in CORPORA:
            return self._corpus(self._pieces(blocks), form)
        if form in TRANSCRIPTS:
            return self._transcript(blocks, form)
        return self._document(blocks, form)

    def _format(self) -> str:
        options = self._options
        if options.file_format:
            return BY_EXTENSION.get(options.file_format, options.file_format)
        form = self._detected()
        return "interview" if form == "plain" and options.speakers else form

    def _detected(self) -> str:
        options = self._options
        return detect_format(
            self._name,
            self._start,
            options.encoding,
            has_column=self._file.named and options.column is not None,
            is_prose=options.mode == "text",
            keeps=self._file.named and bool(options.keep),
        )

    def _lacking(self, form: str, what: str, option: str) -> PartLists | None:
        if self._file.named:
            cause = f"this is read as {form}, which has no {what}. Drop {option}."
            raise InputError(cause, self._name)
        return None

    def _pieces(self, blocks: Iterator[bytes], by_words: bool = False) -> Iterator[TextPiece]:
        options = self._options
        return decode_blocks(blocks, self._name, options.encoding, by_words, options.on_fault)

    def _plain(self, pieces: Iterator[TextPiece]) -> PartLists:
        options = self._options
        if options.mode == "trees":
            if not (dialect := dialect_named(options.dialect)):
                dialect, pieces = detect_in_stream(pieces, self._name)
            options.notify(f"Dialect: {dialect}.")
            return tree_parts(pieces, self._name, dialect)
        if options.mode == "conll" and not options.file_format:
            return self._word_lines(pieces)
        check = self._check("plain")
        return self._checked(input_parts(_seen(pieces, check), options.mode, self._name), check)

    def _word_lines(self, pieces: Iterator[TextPiece]) -> PartLists:
        """`--input conll` takes the other formats with a word a line too."""
        first = next(pieces, TextPiece("", 1))
        pieces = chain([first], pieces)
        lines = first.lines()
        form = word_line_format(lines)
        if form == "conllu" or (form and has_sentence_marks(lines)):
            yield from self._corpus(pieces, form)
        else:
            yield from input_parts(pieces, "conll", self._name)

    def _corpus(self, pieces: Iterator[TextPiece], form: str) -> PartLists:
        check = self._check("other")
        parts = read_corpus(pieces, form, self._name, self._options, check, self._found_nothing)
        return begun(self._checked(parts, check))

    def _transcript(self, blocks: Iterator[bytes], form: str) -> PartLists:
        if form != "interview":  # only that streams
            blocks = within_document_limit(blocks, self._name)
        check = self._check("other")
        listener = Listener(self._findings.speakers, check, self._found_nothing)
        parts = read_transcript(self._pieces(blocks), form, self._name, self._options, listener)
        return self._checked(parts, check)

    def _document(self, blocks: Iterator[bytes], form: str) -> PartLists | None:
        from chunkparse.formats.text.markup.reader import passage_parts, read_passages

        options = self._options
        passages = read_passages(blocks, form, self._name, options)
        check = self._check("document")
        if options.speakers or (options.mode == "text" and not options.file_format):
            listener = Listener(self._findings.speakers, check, self._found_nothing)
            if turns := interview_in(passages, self._name, options, listener):
                return self._checked(turns, check)
        if options.speakers:
            return self._lacking(form, "speakers", "--speaker")
        for passage in passages:
            # In a word processor, a tab only lays out the line.
            check.see(passage.text.strip().replace("\t", " "), passage.line_at(0))
        return self._checked(passage_parts(passages, self._name, options.mode), check, form)

    def _check(self, source: Source) -> ProseCheck:
        def warn(look: str, warning: str) -> None:
            self._findings.warn(self._name, f"much also looks like {look}", warning)

        options = self._options
        is_wanted = options.mode in _UNTAGGED_MODES and options.file_format != "plain"
        return ProseCheck(self._name, source, warn if is_wanted else None)

    def _checked(self, parts: PartLists, check: ProseCheck, form: str = "") -> PartLists:
        if self._options.file_format and form in _SIGNS:
            what, sign = _SIGNS[form]
            # All signs are ASCII, so this finds them in any encoding.
            if not re.search(sign, self._start.replace(b"\0", b"").decode("latin-1")):
                self._found_nothing(what)
        yield from parts
        check.finish()

    def _found_nothing(self, what: str) -> None:
        """Tell that the format which the user gave found nothing of its kind."""
        given = self._options.file_format
        if not (given and self._start.strip()):
            return
        try:
            form = self._detected()
        except InputError:
            form = "plain"
        remedy = "Check that option."
        if form not in ("plain", BY_EXTENSION.get(given, given)):
            remedy = f"Drop that option, and it is read as {form}."
        fault = f"--file-format {given} found no {what}"
        self._findings.warn(self._name, fault, f"{self._name}: {fault} here. {remedy}")
