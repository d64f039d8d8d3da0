"""The options that every build has, and how it reports its result or its failure."""

import argparse
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from chunkparse import ChunkparseError
from chunkparse.cli.terminal import Notices, progress_bars
from chunkparse.models.bundled import bundled_model_path
from chunkparse.models.recipes import parse_override
from chunkparse.support.threads import TrainingContext, thread_count


def build_options(description: str | None, model: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("corpora", type=Path, help="the folder with masc/train, craft, gum, text")
    parser.add_argument("-o", "--output", type=Path, default=bundled_model_path(model))
    parser.add_argument(
        "--work", type=Path, default=Path("build"), help="the folder for work that is under way"
    )
    parser.add_argument("--jobs", type=int, default=-1, help="cores to use; all by default")
    parser.add_argument(
        "--set",
        type=parse_override,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a key of the recipe, to build another model than the bundled one",
    )
    return parser


@contextmanager
def building(arguments: argparse.Namespace) -> Iterator[TrainingContext]:
    """Give a build its cores, its progress display and its checkpoint, named after its output."""
    arguments.work.mkdir(parents=True, exist_ok=True)
    with reporting(arguments.jobs, arguments.output) as context:
        yield replace(context, checkpoint=arguments.work / f"{arguments.output.stem}.checkpoint")


@contextmanager
def reporting(jobs: int, output: Path) -> Iterator[TrainingContext]:
    """Show a build's progress, and then its error or the size of its output."""
    log = logging.getLogger("chunkparse")
    notices = Notices()
    log.addHandler(notices)
    log.setLevel(logging.INFO)
    try:
        with progress_bars(lines=True) as progress:
            yield TrainingContext(thread_count(jobs), progress)
    except ChunkparseError as error:
        sys.exit(f"error: {error}")
    finally:
        log.removeHandler(notices)
    print(f"{output}: {output.stat().st_size / 1e6:.1f} MB")
