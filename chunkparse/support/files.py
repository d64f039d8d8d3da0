"""A file's text as a value, and writing files so that a failure leaves what was there before."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from chunkparse.support.cleanup import at_abort
from chunkparse.support.errors import InputError, UsageError


@dataclass(frozen=True)
class TextFile:
    """A grammar, or a file that a recipe names, whose text then travels inside the model."""

    name: str
    text: str


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only if the block ends without an error."""
    given = Path(path)
    check_writable(given)
    if given.exists() and not given.is_file():  # a device or a pipe cannot be swapped
        with given.open("wb") as stream:
            yield stream
        return
    target = given.resolve()
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
    cancel = at_abort(draft.unlink)
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
        cancel()


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic_write(path) as stream:
        stream.write(text.encode())


def check_writable(path: Path, inputs: Iterable[str | os.PathLike[str]] = ()) -> None:
    """Refuse an output path now, rather than after the work that would fill it."""
    if path.is_dir():
        raise InputError("this is a folder. Give the name of a file to write.", path)
    if path.exists() and not path.is_file():
        return
    folder = path.resolve().parent
    if not folder.is_dir():
        raise InputError(f"the folder {path.parent} does not exist. Create it first.", path)
    if not os.access(folder, os.W_OK):
        raise InputError("its folder is read-only. Write somewhere else.", path)
    if path.exists() and any(Path(p).exists() and path.samefile(p) for p in inputs):
        raise UsageError(f"{path} is also an input. Write the output to another file.")
