"""The `chunkparse` program: its commands, and how faults become messages and exit statuses."""

import errno
import gc
import io
import logging
import os
import sys
from collections.abc import Callable, Sequence
from typing import Annotated, NoReturn

import typer

from chunkparse import __version__
from chunkparse.cli.commands.chunk import chunk
from chunkparse.cli.commands.convert import convert
from chunkparse.cli.commands.data import data
from chunkparse.cli.commands.demo import demo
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
from chunkparse.cli.teaching import TrainCommand
from chunkparse.cli.terminal import Notices, tell
from chunkparse.support.errors import ChunkparseError, UsageError

BAD_INPUT, BAD_USAGE = 1, 2

_NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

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
    *(rewrite,),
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
    return 0


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # the same bytes under every locale
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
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
    remedy = " Free some space, or write somewhere else." * (error.errno in _NO_SPACE)
    return f"error: {error.filename or 'the output'}: {error.strerror or error}.{remedy}"
