"""Where a command's answers go: to standard output, or whole into a file."""

import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from chunkparse.support.errors import UsageError
from chunkparse.support.files import KeptElsewhere, atomic_write, check_writable
from chunkparse.support.text import encoded

Framing: TypeAlias = Callable[[BinaryIO], AbstractContextManager[Callable[[Any], object]]]
"""Gives the function that writes an answer, and writes what comes before and after them all."""

misplaced: list[KeptElsewhere] = []
"""The outputs that lie under other names than were asked for. The command tells of them last."""


@contextmanager
def unframed(stream: BinaryIO) -> Iterator[Callable[[str | bytes], object]]:
    def write(answer: str | bytes) -> None:
        left = memoryview(encoded(answer) if isinstance(answer, str) else answer)
        while left:  # under `python -u`, a signal can cut a write short
            left = left[stream.write(left) :]

    yield write


def is_standard_output(output: Path | None) -> bool:
    return output is None or str(output) == "-"


@contextmanager
def opened_output(output: Path | None, inputs: Sequence[Path]) -> Iterator[BinaryIO]:
    """An output that is one of the inputs is refused."""
    if output is None or is_standard_output(output):
        _check_redirection(inputs)
        yield sys.stdout.buffer
    else:
        check_writable(output, inputs)
        try:
            with atomic_write(output) as stream:
                yield stream
        except KeptElsewhere as error:  # the command's other outputs must still be finished
            misplaced.append(error)


def _check_redirection(inputs: Iterable[Path]) -> None:
    """`parse a.txt >> a.txt` would read its own answers for ever."""
    with suppress(OSError):
        written = os.fstat(sys.stdout.fileno())
        for path in inputs if stat.S_ISREG(written.st_mode) else ():
            if path.exists() and os.path.samestat(written, path.stat()):
                raise UsageError(f"{path} is also the output. Write the output to another file.")
