"""A treebank's file on disk, whose trees are changed one at a time and saved at once."""

import hashlib
import os
import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from chunkparse.editing.file_encoding import decode_exactly
from chunkparse.editing.mending import mend
from chunkparse.editing.treebank_text import TreebankText
from chunkparse.formats.io.decoding import read_bytes
from chunkparse.support.errors import InputError
from chunkparse.support.files import atomic_write, check_writable
from chunkparse.trees.normalise import normalise
from chunkparse.trees.tree import Source, Tree


class FileChangedError(InputError):
    """A file is no longer as it was read, so saving it would undo another's work."""


def check_replaceable(path: Path) -> None:
    """Refuse a file that may not be written, though its folder would let it be swapped."""
    check_writable(path)
    if path.exists() and not path.is_file():
        raise InputError("this is not a plain file. Give the file of a treebank.", path)
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError("this file is read-only. Allow writing, or change a copy.", path)


def check_unchanged(path: Path, expected: bytes | None) -> None:
    """Raise `FileChangedError` unless the file has these bytes or, for None, does not exist."""
    if _bytes_of(path) != expected:
        raise FileChangedError(
            "this file has changed on disk since it was read, so nothing was saved. "
            "Read it again, and repeat the change.",
            path,
        )


def replace_unchanged(path: Path, expected: bytes | None, data: bytes) -> None:
    """Give the file new bytes atomically, if it still has the expected ones."""
    check_replaceable(path)
    with atomic_write(path) as stream:
        stream.write(data)
        # The slow part comes first, which leaves the least time between the check and the swap.
        stream.flush()
        os.fsync(stream.fileno())
        check_unchanged(path, expected)


def _bytes_of(path: Path) -> bytes | None:
    return read_bytes(path) if path.exists() else None


class EditableFile:
    """The trees of one file. Each change is on disk when its method returns.

    A change that raises an error leaves both the file and this object as they were. Threads may
    share one object. A file that does not exist has no trees, and the first change makes it.
    """

    def __init__(
        self, path: str | os.PathLike[str], encoding: str | None = None, dialect: str | None = None
    ) -> None:
        self.path = Path(path)
        self._named_encoding = encoding
        self._named_dialect = dialect
        self._lock = threading.RLock()
        check_replaceable(self.path)
        self.reload()

    def reload(self) -> None:
        """Read the file again."""
        with self._lock:
            data = _bytes_of(self.path)
            text, encoding = decode_exactly(data or b"", str(self.path), self._named_encoding)
            self.contents = TreebankText.read(text, str(self.path), self._named_dialect)
            self._encoding = encoding
            self._data = data

    def changed_on_disk(self) -> bool:
        with self._lock:
            return _bytes_of(self.path) != self._data

    @property
    def version(self) -> str:
        """A digest of the bytes as they were last read or saved."""
        return hashlib.sha256(self._data or b"").hexdigest()[:16]

    @property
    def faults(self) -> tuple[InputError, ...]:
        """An error for each malformed tree. Those have no index, and stay in the file."""
        return self.contents.faults

    def __len__(self) -> int:
        return len(self.contents.trees)

    def __getitem__(self, index: int) -> Tree:
        """Return the tree as `read_treebank` would. One that is only markup has no tokens."""
        contents = self.contents
        source = Source(contents.name, contents.lines[index])
        return replace(normalise(contents.trees[index].tree), source=source)

    def __iter__(self) -> Iterator[Tree]:
        return map(self.__getitem__, range(len(self)))

    def text_of(self, index: int) -> str:
        """Return the tree as the file has it."""
        return self.contents.trees[index].text

    def index_at(self, line: int) -> int:
        """Return the index of the tree that starts on a line, or else of the last one before."""
        return self.contents.index_at(line)

    def replace(self, index: int, corrected: Tree) -> None:
        """Mend one tree. It keeps its ID, lemmas, function tags and empty elements."""
        self.splice(index, index + 1, [corrected])

    def append(self, tree: Tree) -> int:
        """Add a tree at the end, in the file's own layout, and return its index."""
        with self._lock:
            self.splice(len(self), len(self), [tree])
            return len(self) - 1

    def splice(self, start: int, stop: int, corrected: Sequence[Tree]) -> None:
        """Mend the trees from `start` up to `stop` into more or fewer: split, join or remove."""
        with self._lock:
            if not 0 <= start <= stop <= len(self):
                raise InputError(f"it has no trees from {start} up to {stop}.", self.path)
            self.restore(mend(self.contents, start, stop, corrected))

    def restore(self, contents: TreebankText) -> None:
        """Save the file as `contents`. With an earlier value of that attribute, this is undo."""
        with self._lock:
            data = self._encoding.encode(str(contents), str(self.path))
            replace_unchanged(self.path, self._data, data)
            self.contents = contents
            self._data = data
