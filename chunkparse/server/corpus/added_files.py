"""What the user has added to the corpus: a path on the command line, a dropped file, typed text."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from chunkparse.formats.text.inputs import InputOptions
from chunkparse.server.corpus.names import as_shown

State: TypeAlias = Literal["waiting", "reading", "read", "failed"]


class Table(NamedTuple):
    """A table's headings, and the position of its text. None means that the user must choose."""

    headings: Sequence[str]
    text: int | None


@dataclass(eq=False)
class AddedFile:
    """A file, a folder or an archive, which gives the corpus any number of documents."""

    number: int
    name: str
    path: Path
    options: InputOptions
    has_mode: bool = False
    """Whether the user chose the input mode in `options`."""
    is_copy: bool = False
    """Whether `path` is our own copy, whose name no message may show."""
    digest: bytes = b""
    """Of a dropped file's bytes, by which the same file is known when it is dropped again."""
    size: int = 0
    size_read: int = 0
    state: State = "waiting"
    fault: str = ""
    """Why it could not be read."""
    tables: dict[str, Table] = field(default_factory=dict)
    """By the reader's name for each."""
    columns: dict[str, tuple[str, Sequence[str]]] = field(default_factory=dict)
    """The text's column and those to keep, for each table of which the user has chosen them."""
    dropped: set[str] = field(default_factory=set)
    """Its documents that the user has removed, and which must not come back."""
    is_removed: bool = False

    @property
    def is_busy(self) -> bool:
        return self.state in ("waiting", "reading")

    def shown(self, text: str) -> str:
        """Return a reader's name for a file, or a message, with the name that the user knows."""
        return as_shown(text.replace(str(self.path), self.name) if self.is_copy else text)
