"""The one place where bytes become text."""

import codecs
import os
import re
from pathlib import Path
from typing import NamedTuple

from chunkparse.formats.io.decompression import decompress
from chunkparse.support.errors import InputError, UsageError
from chunkparse.support.text import LINE_END, count_line_ends

LINE_WITH_END = re.compile(r"[^\r\n]*(?:\r{0,2}\n|\r)|[^\r\n]+")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_BINARY = re.compile(rb"%PDF-\d|PK\x03\x04|\x89PNG|\xff\xd8\xff")
# In Windows-1252 a letter and a closing mark, as in groß“ or é », spell UTF-8 by chance.
_CLOSER = rb"[\x85\x91-\x94\x96\x97\xa0\xab\xbb]"
_UTF8_CHARACTER = re.compile(
    rb"(?![\xc4-\xdf]%b|[\xe0\xe1\xe7-\xef]%b{2})" % (_CLOSER, _CLOSER)
    + rb"(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xf4][\x80-\xbf]{2})"
)
# Whole UTF-8 characters mean a damaged file, and a word of odd bytes means another script.
_NOT_WESTERN = re.compile(_UTF8_CHARACTER.pattern + rb"|([\xa1-\xff])(?!\1)[\xa1-\xff]{4}")
_UNFINISHED = re.compile(rb"[\xc2-\xf4][\x80-\xbf]{0,2}\Z")
_LARGEST_GUESS = 50 << 20


class NotTextError(InputError):
    """Bytes that are no text in any encoding."""


class DocumentError(NotTextError):
    """A document or a table whose text cannot be had."""


class Decoded(NamedTuple):
    """Text, with U+FFFD for bad bytes. If there is a `fault`, `good` characters precede it."""

    text: str
    fault: str = ""
    good: int = 0

    def error(self, file: str, line: int) -> InputError:
        return InputError(f"{self.fault} Name the file's encoding with --encoding.", file, line)


class Decoder:
    """Decodes one file, block by block. With no mark and no name, its first odd bytes decide."""

    def __init__(self, file: str, encoding: str | None) -> None:
        check_encoding(encoding)
        self._file, self._encoding = file, encoding
        self._codec: codecs.IncrementalDecoder | None = None
        self._guess: str | None = None
        self._held = b""
        self._started = False

    def feed(self, data: bytes, final: bool = False) -> Decoded:
        data, self._held = self._held + data, b""
        if not self._started:
            if not final and len(data) < 4 and not data.endswith(b"\n"):  # perhaps half a mark
                self._held = data
                return Decoded("")
            data = self._start(data)
        if self._codec:
            return _decoded(self._codec, data, final, self._encoding)
        if not final and (unfinished := _UNFINISHED.search(data, max(len(data) - 3, 0))):
            data, self._held = data[: unfinished.start()], unfinished[0]
        return self._guessed(data)

    def _start(self, data: bytes) -> bytes:
        self._started = True
        mark, marked = next((pair for pair in _MARKS if data.startswith(pair[0])), (b"", None))
        named = self._encoding and codecs.lookup(self._encoding).name
        if named in ("utf-16", "utf-32"):
            named = (named == "utf-16" and _wide_encoding(data)) or f"{named}-le"
        self._encoding = marked or named or _wide_encoding(data)
        if _BINARY.match(data) or (not self._encoding and _is_binary(data[:8000])):
            raise NotTextError("this is not a text file. Save it as plain UTF-8 text.", self._file)
        if self._encoding:
            self._codec = codecs.getincrementaldecoder(self._encoding)()
        return data[len(mark) :]

    def _guessed(self, data: bytes) -> Decoded:
        if self._guess is None and not data.isascii():
            if _UTF8_CHARACTER.search(data):
                self._guess = "utf-8"
            elif _decoded(codecs.getincrementaldecoder("utf-8")(), data, True, None).fault:
                self._guess = "cp1252"
        codec = codecs.getincrementaldecoder(self._guess or "utf-8")()
        found = _decoded(codec, data, True, None)
        if not found.fault and self._guess == "cp1252" and (odd := _NOT_WESTERN.search(data)):
            return Decoded(found.text, "this is neither UTF-8 nor Windows-1252.", odd.start())
        if not found.fault and b"\0" in data:
            text = found.text.replace("\0", "\ufffd")
            return Decoded(text, "the byte 0x00 is not text.", found.text.index("\0"))
        return found


def _decoded(
    codec: codecs.IncrementalDecoder, data: bytes, final: bool, name: str | None
) -> Decoded:
    held, flags = codec.getstate()
    try:
        return Decoded(codec.decode(data, final))
    except UnicodeDecodeError as error:
        codec.errors = "replace"
        codec.setstate((b"", flags))
        good = len(codec.decode(error.object[: error.start]))
        codec.setstate((held, flags))
        text = codec.decode(data, final)
        codec.errors = "strict"
        fault = f"the byte 0x{error.object[error.start]:02x} is not {name or 'UTF-8'} text."
        return Decoded(text, fault, good)


def _is_binary(start: bytes) -> bool:
    """One zero byte is a fault in a text. Many, or one among other controls, is no text."""
    controls = len(start) - len(start.translate(None, bytes(range(9))))
    return b"\0" in start and controls > 1 + len(start) // 100


def _wide_encoding(data: bytes) -> str | None:
    """The UTF-16 that zero bytes give away."""
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) * 8 > len(data[:2000]) and min(even, odd) * 8 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def check_encoding(encoding: str | None) -> None:
    try:
        b"text".decode(encoding or "utf-8", errors="replace")
    except (LookupError, ValueError):
        raise UsageError(
            f"unknown encoding {encoding!r}. Try utf-8, utf-16, cp1252, latin-1 or gb18030."
        ) from None


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None


def unreadable(path: object, error: OSError) -> InputError:
    return InputError(f"cannot be read: {error.strerror or error}. Check the path.", path)


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    """The text of a file, with every line end turned into a line feed."""
    return decode(read_bytes(path), str(path), encoding)


def read_aside(path: str | os.PathLike[str], encoding: str | None) -> str:
    """A file beside the corpus, such as a recipe. The corpus's encoding need not be its own."""
    try:
        return read_text(path, encoding and "utf-8")
    except InputError:
        return read_text(path, encoding)


def decode(data: bytes, file: str, encoding: str | None = None) -> str:
    """The text of a whole file's bytes, with every line end turned into a line feed."""
    found = Decoder(file, encoding).feed(decompress(data, file), final=True)
    if found.fault:
        raise found.error(file, 1 + count_line_ends(found.text[: found.good]))
    text = LINE_END.sub("\n", found.text) if "\r" in found.text else found.text
    # Files that were joined with `cat` have byte-order marks in the middle too.
    return text.removeprefix("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")


def starts_like(pattern: re.Pattern[str], path: Path, encoding: str | None) -> bool:
    """Whether the path is a text file, not too large to guess at, whose start fits the pattern."""
    if not path.is_file() or path.stat().st_size > _LARGEST_GUESS:
        return False
    try:
        return bool(pattern.match(read_text(path, encoding)))
    except InputError:  # an archive, or a fault that the treebank reader will name
        return False
