"""Messages and progress on standard error, and tables on standard output."""

import logging
import math
import os
import sys
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any

from chunkparse.support.cleanup import undone_at_abort
from chunkparse.support.errors import GrammarWarning, TreebankWarning
from chunkparse.support.threads import Progress, silent

if TYPE_CHECKING:
    from chunkparse.scoring.comparison import Comparison

_LINE_SECONDS = 60
_SHOW_CURSOR = b"\x1b[?25h\n"


def tell(message: str) -> None:
    if sys.stderr:
        print(message, file=sys.stderr, flush=True)


@contextmanager
def plain_warnings(once: bool = False) -> Iterator[None]:
    """Tell warnings as messages, without the line of Python that raised them."""
    say = cache(tell) if once else tell
    with warnings.catch_warnings():
        warnings.simplefilter("always", GrammarWarning)
        warnings.simplefilter("always", TreebankWarning)
        warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
        yield


class Notices(logging.Handler):
    """Tells what the library logs."""

    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


def show(tables: Iterable[Any]) -> None:
    from rich.console import Console

    # Off a terminal nothing limits the width, so no figure is folded.
    console = Console(width=None if sys.stdout.isatty() else 1000)
    for table in tables:
        console.print(table)
        console.print()


def show_scores(comparison: "Comparison") -> None:
    from chunkparse.reports.summary import punctuation_note
    from chunkparse.reports.tables import comparison_tables
    from chunkparse.support.text import visible

    show(comparison_tables(comparison))
    if note := punctuation_note(comparison):
        print(visible(note))


@contextmanager
def progress_bars(wanted: bool = True, lines: bool = False) -> Iterator[Progress]:
    """A bar for each stage of work, on a terminal only. The bars go when the work is done.

    Elsewhere, with `lines`, a long stage tells how far it is once a minute.
    """
    if not (wanted and sys.stderr and sys.stderr.isatty()):
        yield _progress_lines() if lines else silent
        return
    from rich import progress as rich
    from rich.console import Console

    bars = rich.Progress(
        rich.SpinnerColumn(),
        rich.TextColumn("{task.description}", markup=False),
        rich.BarColumn(),
        rich.MofNCompleteColumn(),
        rich.TimeElapsedColumn(),
        rich.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    tasks: dict[str, rich.TaskID] = {}

    def report(stage: str, done: int, total: int) -> None:
        if stage not in tasks:
            tasks[stage] = bars.add_task(stage, total=total or None)
        bars.update(tasks[stage], completed=done, total=total or None)

    with undone_at_abort(lambda: os.write(2, _SHOW_CURSOR)), bars:
        yield report


def _progress_lines() -> Progress:
    began: dict[str, float] = {}
    told: dict[str, float] = {}

    def report(stage: str, done: int, total: int) -> None:
        now = time.monotonic()
        start = began.setdefault(stage, now)
        if 0 < done < total and now >= told.get(stage, start) + _LINE_SECONDS:
            told[stage], left = now, (now - start) * (total - done) / done
            tell(f"{stage}: {done:,} of {total:,}, about {math.ceil(left / 60):,} min left.")

    return report
