"""Tells a file's format from its first bytes and its name."""

import re
from collections.abc import Sequence
from typing import Literal, TypeAlias

from chunkparse.formats.io.decoding import Decoder, DocumentError, NotTextError
from chunkparse.formats.io.streaming import TextPiece
from chunkparse.formats.text.corpora.conllu_words import looks_like_conllu
from chunkparse.formats.text.corpora.gutenberg import looks_like_gutenberg
from chunkparse.formats.text.corpora.tagged_prose import has_header_of_elements, looks_like_corpus
from chunkparse.formats.text.corpora.vertical import looks_like_vertical
from chunkparse.formats.text.tables.delimited import looks_delimited
from chunkparse.formats.text.tables.json_lines import looks_like_json
from chunkparse.formats.text.transcripts.chat import looks_like_chat
from chunkparse.formats.text.transcripts.elan import looks_like_elan
from chunkparse.formats.text.transcripts.ice import looks_like_ice
from chunkparse.formats.text.transcripts.interviews import interview_speakers
from chunkparse.formats.text.transcripts.messages import looks_like_messages
from chunkparse.formats.text.transcripts.subtitles import looks_like_subtitles
from chunkparse.formats.text.transcripts.textgrid import looks_like_textgrid

FileFormat: TypeAlias = Literal[
    "plain", "csv", "tsv", "jsonl", "spreadsheet", "parquet",
    "conllu", "vertical", "corpus", "gutenberg",
    "subtitles", "chat", "interview", "messages", "textgrid", "elan", "ice",
    "html", "markdown", "docx", "odt", "rtf", "epub", "pdf",
]  # fmt: skip
TABLES = ("csv", "tsv", "jsonl", "spreadsheet", "parquet")
WORD_LINES = ("conllu", "vertical")
CORPORA = (*WORD_LINES, "corpus", "gutenberg")
TRANSCRIPTS = ("subtitles", "chat", "interview", "messages", "textgrid", "elan", "ice")
BY_EXTENSION: dict[str, FileFormat] = {
    **dict.fromkeys(("xlsx", "xls", "ods"), "spreadsheet"),
    **dict.fromkeys(("srt", "vtt"), "subtitles"),
}
"""What `--file-format` takes as other names of a format."""

_SUFFIX = re.compile(r"\.(\w+)(?:\.(?:gz|bz2|xz))?$", re.IGNORECASE)
_BY_SUFFIX: dict[str, FileFormat] = {
    "csv": "csv",
    **dict.fromkeys(("tsv", "tab"), "tsv"),
    **dict.fromkeys(("jsonl", "ndjson", "json"), "jsonl"),
    **dict.fromkeys(("html", "htm", "xhtml"), "html"),
    **dict.fromkeys(("md", "markdown", "mdown", "mkd", "rmd", "qmd"), "markdown"),
    **dict.fromkeys(("srt", "vtt", "sbv"), "subtitles"),
    "cha": "chat",
    **dict.fromkeys(("conllu", "conllup"), "conllu"),
    **dict.fromkeys(("vrt", "vert"), "vertical"),
    "textgrid": "textgrid",
    "eaf": "elan",
}
_BY_MARK: dict[bytes, FileFormat] = {b"%PDF-": "pdf", b"{\\rtf": "rtf", b"PAR1\x15": "parquet"}
# A zip is known by its name, or else by what stands in its first entries.
_ZIPPED: dict[FileFormat, tuple[tuple[str, ...], bytes]] = {
    "odt": (("odt", "ott"), b"mimetypeapplication/vnd.oasis.opendocument.text"),
    "epub": (("epub",), b"mimetypeapplication/epub+zip"),
    "docx": (("docx", "docm", "dotx"), b"word/"),
}
_WORKBOOK_SUFFIXES = ("xlsx", "xlsm", "xlsb", "xls", "ods")
_WORKBOOK_MARK = re.compile(
    rb"PK\x03\x04.{26}(?:xl/|mimetypeapplication/vnd.oasis.opendocument.spreadsheet)", re.DOTALL
)
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_HTML = re.compile(
    r"\s*(?:<\?xml[^>]*>\s*)?(?>(?:<!--.*?-->\s*)*)"
    r"<(?:!doctype\s+html|(?:html|head|body|meta|div|p|h[1-6]|article|section|ul|table)[\s>])",
    re.IGNORECASE | re.DOTALL,
)
_SAMPLE = 1 << 16  # bytes
_SAVE_AS_WORD = "Save it as .docx, HTML or plain text."
_PLAIN = "or add --file-format plain to parse its markup too."
_REFUSED = {
    "praat": ("a binary file of Praat's", "Save it there as a text file."),
    "doc": ("a Word 97-2003 document", _SAVE_AS_WORD),
    "pages": ("a Pages document", _SAVE_AS_WORD),
    **dict.fromkeys(("pptx", "ppt", "odp"), ("a presentation", "Save it as PDF or plain text.")),
    "ipynb": ("a Jupyter notebook", "Export it as Markdown."),
    "tex": ("LaTeX", f"Give its PDF, {_PLAIN}"),
    "xml": ("XML", f"Extract its text, or add --file-format corpus to drop its tags, {_PLAIN}"),
}


def detect_format(
    name: str,
    start: bytes,
    encoding: str | None,
    has_column: bool = False,
    is_prose: bool = False,
    keeps: bool = False,
) -> FileFormat:
    """The format of a file that starts so. A known one that is not read is refused by name.

    Only running prose may be an interview or a chat, since in the other modes each line has its
    answer. `has_column` and `keeps` tell that the user gave `--column` and `--keep`.
    """
    suffix = found[1].lower() if (found := _SUFFIX.search(name)) else ""
    for mark, marked in _BY_MARK.items():
        if start.lstrip()[: len(mark)] == mark:
            return marked
    if start.startswith((_ZIP, _OLD_OFFICE)):
        return _packed_format(name, suffix, start)
    if start.startswith(b"PAR1") and suffix == "parquet":  # one that has no rows
        return "parquet"
    if start.startswith(b"ooBinaryFile"):
        raise _refusal(name, "praat")
    text = Decoder(name, encoding).feed(start[:_SAMPLE], final=True).text
    lines = TextPiece(text, 1).lines()
    if len(start) > _SAMPLE and len(lines) > 1:
        lines.pop()  # it is cut off
    by_name = _BY_SUFFIX.get(suffix)
    if by_name in (None, "tsv") and not has_column and (form := word_line_format(lines)):
        return form
    if by_name:
        return by_name
    # An essay's <head> may hold what is known of its writer.
    if _HTML.match(text) and not has_header_of_elements(lines):
        return "html"
    form = None if has_column else _corpus_format(text, lines, suffix)
    if form and (form in CORPORA or not keeps):
        return form
    if suffix in ("xml", "tex", "ipynb"):
        raise _refusal(name, suffix)
    if text.lstrip().startswith("<?xml "):
        raise _refusal(name, "xml")
    if text.lstrip().startswith("\\documentclass"):
        raise _refusal(name, "tex")
    if looks_like_json(text):
        return "jsonl"
    if looks_like_subtitles(text):
        return "subtitles"
    if looks_like_chat(text):
        return "chat"
    if has_column or keeps or looks_delimited(text):
        return "csv"
    if is_prose and looks_like_messages(lines):
        return "messages"
    return "interview" if is_prose and interview_speakers(text[:20_000].splitlines()) else "plain"


def is_named_as_table(name: str) -> bool:
    """Return whether a file's name alone says that it is a table."""
    suffix = found[1].lower() if (found := _SUFFIX.search(name)) else ""
    return _BY_SUFFIX.get(suffix) in TABLES or suffix in (*_WORKBOOK_SUFFIXES, "parquet")


def word_line_format(lines: Sequence[str]) -> FileFormat | None:
    """Return the format of a file that starts so, if it has a word a line."""
    if looks_like_conllu(lines):
        return "conllu"
    return "vertical" if looks_like_vertical(lines) else None


def _corpus_format(text: str, lines: Sequence[str], suffix: str) -> FileFormat | None:
    if looks_like_textgrid(text):
        return "textgrid"
    if looks_like_elan(lines):
        return "elan"
    if looks_like_ice(lines):
        return "ice"
    if looks_like_gutenberg(lines):
        return "gutenberg"
    return "corpus" if suffix != "xml" and looks_like_corpus(lines) else None


def _packed_format(name: str, suffix: str, start: bytes) -> FileFormat:
    if suffix in _REFUSED:
        raise _refusal(name, suffix)
    is_old_workbook = start.startswith(_OLD_OFFICE) and "Workbook".encode("utf-16-le") in start
    if suffix in _WORKBOOK_SUFFIXES or is_old_workbook or _WORKBOOK_MARK.search(start):
        return "spreadsheet"
    if start.startswith(_OLD_OFFICE):
        cause = "this is an Office file that is old or has a password."
        raise DocumentError(f"{cause} Save it as .docx or CSV, with no password.", name)
    marked = [form for form, (_, mark) in _ZIPPED.items() if mark in start]
    named = [form for form, (suffixes, _) in _ZIPPED.items() if suffix in suffixes]
    if start.startswith(_ZIP) and (marked or named):
        return next((form for form in named if form in marked), (marked or named)[0])
    raise NotTextError("this is not a text file. Save it as plain UTF-8 text.", name)


def _refusal(name: str, suffix: str) -> DocumentError:
    what, remedy = _REFUSED[suffix]
    return DocumentError(f"this is {what}, which is not read. {remedy}", name)
