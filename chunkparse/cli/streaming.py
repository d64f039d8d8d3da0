"""Joins the pipeline to the terminal, for the commands that answer sentence by sentence."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from chunkparse.cli.loading import choose_model
from chunkparse.cli.options import InputFormat
from chunkparse.cli.output import Framing, is_standard_output, opened_output, unframed
from chunkparse.cli.terminal import progress_bars, tell
from chunkparse.formats.text.inputs import InputOptions
from chunkparse.pipeline.dispatch import Dispatcher
from chunkparse.pipeline.reader import SentenceReader
from chunkparse.pipeline.runner import Runner
from chunkparse.pipeline.tasks import Task

if TYPE_CHECKING:
    from chunkparse.pipeline.tree_source import TreeSource


def input_options(
    mode: InputFormat | None,
    encoding: str | None,
    column: str | None,
    file_format: str | None = None,
    dialect: str | None = None,
    speakers: list[str] | None = None,
    keep: list[str] | None = None,
) -> InputOptions:
    """How to read a command's files. Remarks on them go to standard error."""
    return InputOptions(
        mode or "text",
        encoding,
        column,
        file_format,
        notify=tell,
        dialect=dialect,
        keep=tuple(dict.fromkeys(keep or ())),
        speakers=tuple(speakers or ()),
    )


def answer_all(
    reader: SentenceReader,
    dispatcher: Dispatcher,
    task: Task,
    output: Path | None,
    framing: Framing = unframed,
) -> None:
    """Write the answer to each sentence, with progress if the terminal is free for it."""
    busy = reader.typed or (is_standard_output(output) and sys.stdout.isatty())
    with (
        reader.sentence_runs(dispatcher, task) as runs,
        opened_output(output, [*reader.inputs(), *dispatcher.inputs()]) as stream,
        framing(stream) as write,
        progress_bars(not busy) as progress,
    ):
        for run in runs:
            for answer in reader.answers(run, progress, "Sentences"):
                write(answer)
            stream.flush()


def tree_source(
    reader: SentenceReader,
    has_mode: bool,
    model: Path | None,
    jobs: int,
    cache: Path | None,
    function_tags: bool = False,
) -> "TreeSource":
    """The trees of `search` and `measure`."""
    from chunkparse.pipeline.tree_source import TreeSource

    def parser() -> Dispatcher:
        return Dispatcher(jobs, Runner(choose_model(model), cache))

    source = TreeSource(reader, has_mode, parser, jobs, progress_bars, function_tags)
    source.expects_text = bool(model or function_tags)
    return source
