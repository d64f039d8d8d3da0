"""Tells a treebank from text by its content, for the commands that take either."""

import io
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from chunkparse.formats.io.discovery import CorpusFile, corpus_files
from chunkparse.formats.io.streaming import read_pieces
from chunkparse.formats.treebanks.asides import is_mostly_trees
from chunkparse.formats.treebanks.detection import detect, detect_trees
from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.dialects.chunks import CHUNKS
from chunkparse.formats.treebanks.foreign import ForeignFormat
from chunkparse.formats.treebanks.reader import is_documentation, is_meant
from chunkparse.support.errors import InputError

_SAMPLE = 1 << 16
# The readers of text take the words of these, or refuse them with a remedy of their own.
_MAY_HOLD_PROSE = ("XML, but", "JSON", "RTF", "CoNLL-U", "CoNLL-2009")


def is_treebank(path: Path, encoding: str | None) -> bool:
    """True of a file of trees, and of a folder or an archive that holds one."""
    return any(
        _holds_trees(file, encoding)
        for file in corpus_files(path, streamed=True)
        if not file.hidden and not is_documentation(file)
    )


def starts_treebank(start: bytes, name: str, encoding: str | None) -> bool:
    """The same for the first bytes of a pipe."""
    return _holds_trees(
        CorpusFile(name, lambda: io.BufferedReader(io.BytesIO(start)), True), encoding
    )


def _holds_trees(file: CorpusFile, encoding: str | None) -> bool:
    """A file that was named, and is annotated in some other way, is refused."""
    text = _start(file, encoding)
    found = (detect if file.named else detect_trees)(TreebankFile(text, file.name))
    if isinstance(found, Dialect) and found is not CHUNKS:
        return not found.bracketed or is_meant(replace(file, named=False)) or is_mostly_trees(text)
    if found is CHUNKS:
        cause = "this has CoNLL chunks, and no trees. To parse its words, add --input conll."
        raise InputError(cause, file.name)
    if file.named and isinstance(found, ForeignFormat):
        if found.name.startswith("tagged text"):
            raise InputError("this looks like word/TAG. Add --input tagged or text.", file.name)
        if not found.name.startswith(_MAY_HOLD_PROSE):
            raise InputError(f"{found.refusal} If it is prose, add --input text.", file.name)
    return False


def _start(file: CorpusFile, encoding: str | None) -> str:
    lines: list[str] = []
    size = 0
    with suppress(InputError):  # whichever reader gets the file will tell of its faults
        for piece in read_pieces(file, encoding, prose=True, on_fault=lambda error: None):
            lines.append(piece.text)
            if (size := size + len(piece.text)) >= _SAMPLE:
                break
    return "".join(lines)[:_SAMPLE].replace("\r\n", "\n").replace("\r", "\n")
