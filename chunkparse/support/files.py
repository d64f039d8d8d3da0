"""A file's text as a value, and writing files so that a failure leaves what was there before."""

import errno
import io
import os
import secrets
import shutil
import stat
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO

from chunkparse.support import platforms
from chunkparse.support.cleanup import at_abort
from chunkparse.support.errors import InputError, UsageError

NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
"""The numbers of the errors that a full disk gives."""

# Seconds before each try to replace a file. A virus scanner holds a new one for a moment.
_WAITS = (0, 0.1, 0.4)


@dataclass(frozen=True)
class TextFile:
    """A grammar, or a file that a recipe names, whose text then travels inside the model."""

    name: str
    text: str


class KeptElsewhere(InputError):
    """An output that could not take its file's place, and lies whole under another name."""


class NamedOutput(io.FileIO):
    """A file whose errors name it as the user knows it. Python's own name none when a write fails.

    Parameters:
        file: A path, or the number of an open file, which is then never closed.
        mode: As for `open`.
        shown: Its name in an error.
    """

    def __init__(self, file: Path | int, mode: str, shown: object) -> None:
        self.shown = str(shown)
        self.fault: OSError | None = None
        with self.naming_faults():
            super().__init__(file, mode, closefd=not isinstance(file, int))

    def write(self, data: Any) -> int:
        with self.naming_faults():
            return super().write(data)

    @contextmanager
    def naming_faults(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Windows calls a write to a pipe whose reader has left an invalid argument.
            is_closed_pipe = platforms.IS_WINDOWS and error.errno == errno.EINVAL and self._is_pipe
            number = errno.EPIPE if is_closed_pipe else error.errno
            self.fault = OSError(number, error.strerror, self.shown)
            raise self.fault from None

    @property
    def _is_pipe(self) -> bool:
        return not self.closed and not stat.S_ISREG(os.fstat(self.fileno()).st_mode)


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only if the block ends without an error."""
    given = Path(path)
    check_writable(given)
    if given.exists() and not given.is_file():  # a device or a pipe cannot be swapped
        with io.BufferedWriter(NamedOutput(given, "w", given)) as stream:
            yield stream
        return
    target = given.resolve()
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
    raw: NamedOutput | None = None
    cancel = at_abort(lambda: _discard(draft, raw))
    try:
        raw = NamedOutput(draft, "x", given)
        with io.BufferedWriter(raw) as stream:
            yield stream
            stream.flush()
            with raw.naming_faults():
                os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        _put_in_place(draft, target, given)
    except Exception:
        if raw and raw.fault:  # a library may have made an error of its own of a full disk
            raise raw.fault from None
        raise
    finally:
        draft.unlink(missing_ok=True)
        cancel()


def _discard(draft: Path, raw: NamedOutput | None) -> None:
    if raw and platforms.IS_WINDOWS:  # which deletes no file that is open
        raw.close()
    draft.unlink()


def _put_in_place(draft: Path, target: Path, given: Path) -> None:
    """Windows replaces no file that a program has open. The work is then kept beside that file."""
    for seconds in _WAITS:
        time.sleep(seconds)
        try:
            draft.replace(target)
            return
        except PermissionError as error:
            reason = error.strerror
    names = (target.with_name(f"{target.stem}-{number}{target.suffix}") for number in count(1))
    spare = next(name for name in names if not name.exists())
    draft.rename(spare)
    raise KeptElsewhere(
        f"this file cannot be replaced ({reason}), perhaps because it is open in another program. "
        f"The result is in {spare} instead. Close the file, and rename that one.",
        given,
    )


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
