"""The `chunkparse` program: its commands, and how faults become messages and exit statuses."""

import gc
import io
import logging
import os
import sys
import tempfile
from collections.abc import Callable, Sequence
from typing import Annotated, NoReturn

import typer

from chunkparse import __version__
from chunkparse.cli.commands.check import check
from chunkparse.cli.commands.chunk import chunk
from chunkparse.cli.commands.convert import convert
from chunkparse.cli.commands.data import data
from chunkparse.cli.commands.demo import demo
from chunkparse.cli.commands.draw import draw
from chunkparse.cli.commands.evaluate import evaluate
from chunkparse.cli.commands.explain import explain
from chunkparse.cli.commands.info import info
from chunkparse.cli.commands.inspect import inspect
from chunkparse.cli.commands.measure import measure
from chunkparse.cli.commands.models import models
from chunkparse.cli.commands.parse import parse
from chunkparse.cli.commands.rewrite import rewrite
from chunkparse.cli.commands.score import score
from chunkparse.cli.commands.search import SearchCommand, search
from chunkparse.cli.commands.serve import serve
from chunkparse.cli.commands.train import train
from chunkparse.cli.interrupts import interruptible
from chunkparse.cli.output import misplaced
from chunkparse.cli.teaching import TrainCommand
from chunkparse.cli.terminal import Notices, tell
from chunkparse.support import platforms
from chunkparse.support.errors import ChunkparseError, UsageError
from chunkparse.support.files import NO_SPACE, NamedOutput
from chunkparse.support.libraries import library_advice

BAD_INPUT, BAD_USAGE = 1, 2

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_COMMANDS: tuple[Callable[..., None], ...] = (
    *(train, parse, chunk, evaluate, score, explain),
    *(search, measure, serve, inspect, convert, info, models, demo),
    *(check, rewrite, draw),
)
_CLASSES = {"train": TrainCommand, "search": SearchCommand, "rewrite": SearchCommand}
for command in _COMMANDS:
    app.command(cls=_CLASSES.get(command.__name__))(command)
app.add_typer(data)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"chunkparse {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """A constituency parser for a CPU, with tree search and measures of syntactic complexity."""


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and give its exit status."""
    status = _status_of(arguments)
    while misplaced:
        tell(f"error: {misplaced.pop()}")
        status = status or BAD_INPUT
    return status


def _status_of(arguments: Sequence[str] | None) -> int:
    if arguments is None:
        # Given none, Typer would on Windows also expand the $$ and %% of a pattern.
        arguments = sys.argv[1:]
        if platforms.IS_WINDOWS:
            arguments = platforms.with_wildcards_expanded(arguments)
    try:
        app(arguments, prog_name="chunkparse")
    except SystemExit as finished:
        return int(finished.code or 0)
    except ChunkparseError as error:
        tell(f"error: {error}")
        return BAD_USAGE if isinstance(error, UsageError) else BAD_INPUT
    except OSError as error:
        tell(_unwritten(error))
        return BAD_INPUT
    except MemoryError:
        tell("error: the memory ran out. Use less data, or fewer --jobs.")
        return BAD_INPUT
    except (ImportError, AttributeError, TypeError) as error:
        if not (advice := library_advice()):
            raise
        tell(f"error: {error}. The likely cause is that {advice}")
        return BAD_INPUT
    return 0


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # the same bytes under every locale
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    _name_standard_output()
    if sys.stderr and sys.stderr.isatty():
        logging.getLogger("chunkparse").addHandler(Notices())
        logging.getLogger("chunkparse").setLevel(logging.INFO)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads would only slow the start
    gc.set_threshold(100_000)  # imports and treebanks make many objects, and next to no cycles
    with interruptible():
        status = run()
    gc.freeze()  # so that exiting does not walk through them all
    status = _flushed(status)
    sys.exit(status)


def _name_standard_output() -> None:
    """Make the errors of a pipe or a file say what failed, and end its lines alike everywhere."""
    old = sys.stdout
    if not isinstance(old, io.TextIOWrapper) or old.isatty():
        return
    raw = NamedOutput(old.fileno(), "w", "standard output")
    sys.stdout = io.TextIOWrapper(
        raw if old.write_through else io.BufferedWriter(raw),  # as under python -u
        encoding=old.encoding,
        errors=old.errors,
        newline="\n",
        write_through=old.write_through,
    )


def _flushed(status: int) -> int:
    """Write what is still in the output's buffer, and return the status to exit with."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError as error:
        # Otherwise Python would try again as it exits, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not (status or isinstance(error, BrokenPipeError)):  # a reader may stop when it likes
            tell(_unwritten(error))
            return BAD_INPUT
    return status


def _unwritten(error: OSError) -> str:
    cause = f"{error.strerror or error}."
    if error.errno not in NO_SPACE:
        return f"error: {error.filename}: {cause}" if error.filename else f"error: {cause}"
    if error.filename:
        return f"error: {error.filename}: {cause} Free some space, or write somewhere else."
    # Every output names itself, which leaves the files that have no name.
    remedy = "Free some space, or name another folder in the environment variable TMPDIR."
    return f"error: a temporary file in {tempfile.gettempdir()}: {cause} {remedy}"
