"""Reads a file or standard input piece by piece, so that output need not wait for its end."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from typing import Any, NamedTuple, TypeAlias

from chunkparse.formats.io.decoding import Decoder, DocumentError
from chunkparse.formats.io.decompression import DECOMPRESSION_ERRORS, compression_of
from chunkparse.formats.io.discovery import CorpusFile
from chunkparse.formats.io.pauses import PAUSE, blocks_of, patience_for
from chunkparse.support.errors import InputError
from chunkparse.support.limits import MAX_DOCUMENT, MAX_LINE
from chunkparse.support.text import LINE_END, count_line_ends

STANDARD_INPUT = "-"

OnFault: TypeAlias = Callable[[InputError], None]
"""Told of a bad byte or an overlong line. Unless it raises, reading goes on past the fault."""

_LINE_BREAKS, _WORD_BREAKS = "\n\r", "\n\r \t。"


class TextPiece(NamedTuple):
    """Whole lines or, of prose, whole words, with their line ends as they came."""

    text: str
    first_line: int
    first_char: int = 0
    paused: bool = False
    """True if the writer has ended a line and gone quiet, and may be waiting for the answer."""

    def lines(self) -> list[str]:
        lines = LINE_END.split(self.text) if "\r" in self.text else self.text.split("\n")
        if not lines[-1]:
            lines.pop()
        return [line.removeprefix("\ufeff") for line in lines] if "\ufeff" in self.text else lines

    def placed_lines(self) -> Iterator[tuple[str, int]]:
        """Each line, with the offset of its first character in the file."""
        start = 0
        for end in LINE_END.finditer(self.text):
            yield self.text[start : end.start()], self.first_char + start
            start = end.end()
        if start < len(self.text):
            yield self.text[start:], self.first_char + start


def stop(error: InputError) -> None:
    raise error


def read_pieces(
    file: CorpusFile, encoding: str | None = None, prose: bool = False, on_fault: OnFault = stop
) -> Iterator[TextPiece]:
    """The text of a file, as much at a time as has arrived."""
    return decode_blocks(read_blocks(file), file.name, encoding, prose, on_fault)


def decode_blocks(
    blocks: Iterable[bytes], file: str, encoding: str | None, prose: bool, on_fault: OnFault
) -> Iterator[TextPiece]:
    decoder, cutter = Decoder(file, encoding), _Cutter(file, prose, on_fault)
    for block in _ended(blocks):
        if block == PAUSE:
            yield from cutter.pause()
            continue
        found = decoder.feed(block or b"", final=block is None)
        checked = found.good + 1 if found.fault else 0  # the bad character joins its own line
        if found.fault:
            yield from cutter.feed(found.text[:checked])
            on_fault(found.error(file, cutter.line))
        yield from cutter.feed(found.text[checked:])
    yield from cutter.finish()


class _Cutter:
    """Cuts text after its last break, and holds the rest until another break comes."""

    def __init__(self, file: str, prose: bool, on_fault: OnFault) -> None:
        self.file, self.on_fault = file, on_fault
        self.breaks = _WORD_BREAKS if prose else _LINE_BREAKS
        self.line, self.char = 1, 0
        self.waiting: list[str] = []
        self.size = 0  # of what is waiting, or of the overlong line that is being dropped
        self.returns = ""  # carriage returns at the very end, which a line feed may follow
        self.at_line_start = True

    def feed(self, text: str) -> Iterator[TextPiece]:
        text = self.returns + text
        end = len(text) - min(2, len(text) - len(text.rstrip("\r")))
        text, self.returns = text[:end], text[end:]
        if cut := max(map(text.rfind, self.breaks)) + 1:
            first = min(place for place in map(text.find, self.breaks) if place >= 0)
            self._hold(text[:first])
            yield self._release(text[first:cut])
        self._hold(text[cut:])

    def pause(self) -> Iterator[TextPiece]:
        if self.at_line_start and not self.size:
            yield TextPiece("", self.line, self.char, paused=True)

    def finish(self) -> Iterator[TextPiece]:
        if self.waiting:
            self.waiting[-1] = self.waiting[-1].removesuffix("\x1a")
        if self.size or self.returns:
            yield self._release(self.returns or "\n" * (self.size > MAX_LINE))

    def _hold(self, text: str) -> None:
        before, self.size = self.size, self.size + len(text)
        if self.size <= MAX_LINE:
            self.waiting += [text] * bool(text)
        elif before <= MAX_LINE:
            self.waiting = []
            what = "line" if self.breaks == _LINE_BREAKS else "word"
            cause = f"this {what} has over {MAX_LINE:,} characters, which is the limit. Split it."
            self.on_fault(InputError(cause, self.file, self.line))

    def _release(self, ending: str) -> TextPiece:
        dropped = self.size if self.size > MAX_LINE else 0
        piece = TextPiece("".join([*self.waiting, ending]), self.line, self.char + dropped)
        self.line += count_line_ends(ending)
        self.char += self.size + len(ending)
        self.waiting, self.size, self.at_line_start = [], 0, ending.endswith("\n")
        return piece


def _ended(blocks: Iterable[bytes]) -> Iterator[bytes | None]:
    yield from blocks
    yield None


def read_blocks(file: CorpusFile) -> Iterator[bytes]:
    """The unpacked bytes, with a `PAUSE` for each silence of a pipe."""
    with ExitStack() as opened:
        try:
            stream: Any = opened.enter_context(file.open())
            if not stream:
                return
            patience = patience_for(stream)
            if hasattr(stream, "peek"):
                if not (start := stream.peek(16)):
                    return  # a terminal would wait for a second end of input
                if module := compression_of(start):
                    stream, patience = opened.enter_context(module.open(stream)), None
            yield from blocks_of(stream, patience)
        except InputError:
            raise
        except DECOMPRESSION_ERRORS as error:
            raise file.failure(error) from None


def whole_document(blocks: Iterable[bytes], file: str) -> bytes:
    """Join the blocks of a file that can only be read whole."""
    return b"".join(within_document_limit(blocks, file))


def within_document_limit(blocks: Iterable[bytes], file: str) -> Iterator[bytes]:
    size = 0
    for block in blocks:
        if (size := size + len(block)) > MAX_DOCUMENT:
            cause = f"this document has over {MAX_DOCUMENT >> 20} MB, which is the limit. Split it."
            raise DocumentError(cause, file)
        yield block
