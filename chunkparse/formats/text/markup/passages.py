"""What a document's reader takes and gives, and how it fails."""

from bisect import bisect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from chunkparse.formats.io.decoding import DocumentError
from chunkparse.support.errors import InputError, excerpt
from chunkparse.support.platforms import install_command


@dataclass(frozen=True)
class DocumentFile:
    """A document's bytes, the encoding that the user gave, and the way to tell them something."""

    data: bytes
    name: str
    encoding: str | None
    notify: Callable[[str], None]

    def warn(self, cause: str, line: int | None = None) -> None:
        """Tell of text that is left out, where the user would not expect it."""
        self.notify(f"warning: {InputError(cause, self.name, line)}")


@dataclass(frozen=True)
class Passage:
    """Text that no sentence runs out of: a paragraph, a heading, a list item or a cell."""

    text: str
    lines: tuple[tuple[int, int], ...] = ()
    """If the file has lines: offsets into the text, each with the line that it is from."""

    def line_at(self, offset: int) -> int | None:
        at = bisect(self.lines, offset, key=lambda pair: pair[0])
        return self.lines[at - 1][1] if at else None


def library(module: str, extra: str, kind: str, file: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        cause = f"reading {kind} needs {module.partition('.')[0]}, which is missing."
        raise DocumentError(f"{cause} Run: {install_command(extra)}", file) from None


@contextmanager
def reading(kind: str, file: str) -> Iterator[None]:
    """The libraries raise errors of every class for a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        cause = f"this {kind} file cannot be read: {excerpt(str(error) or repr(error), 80)}."
        raise DocumentError(f"{cause} Save it again, or get a whole copy.", file) from None
