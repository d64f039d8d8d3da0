"""Groups the steps of the input, and knows where a pipe may keep its reader waiting."""

import select
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, nullcontext
from itertools import chain
from pathlib import Path
from typing import TypeAlias

from chunkparse.formats.io.decoding import unreadable
from chunkparse.formats.io.discovery import CorpusFile, is_archive
from chunkparse.formats.io.streaming import STANDARD_INPUT
from chunkparse.pipeline.tasks import Part, Step

Source: TypeAlias = Path | CorpusFile
"""A FILE argument: something on disk, or an open pipe."""

WAIT = None
"""Stands among the steps where all before it must be answered before any more is read."""

_BULK = 500
"""Fewer characters are taken for one side of a conversation, and answered at once."""
_BULK_RATE = 50_000
"""A writer of fewer characters a second is answered as it goes."""
_MOST_PATIENCE = 0.1


def is_on_disk(argument: str) -> bool:
    return argument != STANDARD_INPUT and (Path(argument).is_file() or Path(argument).is_dir())


def opened_source(argument: str, opened: ExitStack) -> Source:
    """Turn a FILE argument into a source.

    A pipe is opened once and for all, since a look at its start must not use that up.
    """
    if argument == STANDARD_INPUT:
        return CorpusFile("<stdin>", lambda: nullcontext(sys.stdin and sys.stdin.buffer), True)
    if is_on_disk(argument) or is_archive(Path(argument)):
        return Path(argument)
    try:
        stream = opened.enter_context(Path(argument).open("rb"))  # noqa: SIM115
    except OSError as error:
        raise unreadable(argument, error) from None
    return CorpusFile(str(Path(argument)), lambda: nullcontext(stream), True)


def is_ready(source: Source, seconds: float = 0) -> bool:
    """Whether it can be read now, or within so many seconds."""
    if isinstance(source, Path):
        return True
    with source.open() as stream:
        try:
            return bool(select.select([stream], [], [], seconds)[0])
        except (OSError, TypeError, ValueError):  # Windows cannot tell
            return False


def with_waits(arrivals: Iterable[Sequence[Step]], source: Source) -> Iterator[Step | None]:
    """The steps, with a `WAIT` wherever a pipe's writer may be waiting for the answers.

    To wait for the answers lets the workers run dry. So a writer that has sent much earns a moment
    in which to send more.
    """
    size = 0
    patience = 0.0
    for steps in arrivals:
        yield from steps
        size += (more := size_of(steps))
        patience = min(patience + more / _BULK_RATE, _MOST_PATIENCE)
        start = time.monotonic()
        if isinstance(source, Path) or (size >= _BULK and is_ready(source, patience)):
            patience = max(patience - (time.monotonic() - start), 0)
        else:
            yield WAIT
            size = 0
            patience = 0.0


def runs_of(steps: Iterable[Step | None]) -> Iterator[Iterator[Step]]:
    """The steps up to each `WAIT`. There is at least one run. Use up each before the next."""
    rest = iter(steps)

    def run(given: Iterable[Step | None]) -> Iterator[Step]:
        for step in given:
            if step is WAIT:
                return
            yield step

    yield run(rest)
    for first in rest:
        yield run(chain([first], rest))


def take(run: Iterator[Step], size: int) -> list[Step]:
    """The next steps, until their parts have this size."""
    taken = []
    for step in run:
        taken.append(step)
        if isinstance(step, Part) and (size := size - step.size) <= 0:
            break
    return taken


def size_of(steps: Iterable[Step]) -> int:
    return sum(step.size for step in steps if isinstance(step, Part))
