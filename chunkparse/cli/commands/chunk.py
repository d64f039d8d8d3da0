"""`chunkparse chunk`."""

from functools import partial
from typing import Annotated, Literal

from typer import Option

from chunkparse.cli import options

ChunkFormat = Literal["conll", "brackets", "json"]
ChunkScheme = Literal["iob1", "iob2", "ioe1", "ioe2", "brackets"]


def chunk(
    files: options.Files = None,
    model: options.ModelFile = None,
    mode: options.InputMode = "text",
    column: options.Column = None,
    keep: options.Keep = None,
    speaker: options.Speaker = None,
    file_format: options.FileFormat = None,
    form: Annotated[
        ChunkFormat,
        Option("--format", help="conll is a word a line; the others a sentence a line."),
    ] = "conll",
    scheme: Annotated[
        ChunkScheme, Option(case_sensitive=False, help="The chunk tags of conll and json.")
    ] = "iob2",
    output: options.Output = None,
    jobs: options.Jobs = -1,
    dialect: options.DialectName = None,
    encoding: options.Encoding = None,
    skip_bad: options.SkipBad = False,
) -> None:
    """Give each sentence its base chunks."""
    from chunkparse.cli.loading import choose_model
    from chunkparse.cli.streaming import answer_all, input_options
    from chunkparse.formats import writers
    from chunkparse.pipeline.dispatch import Dispatcher
    from chunkparse.pipeline.reader import SentenceReader
    from chunkparse.pipeline.runner import Runner
    from chunkparse.pipeline.tasks import Task, joined_bytes
    from chunkparse.trees.parse_options import ParseOptions

    reading = input_options(mode, encoding, column, file_format, dialect, speaker, keep)
    reader = SentenceReader(files, reading, skip_bad)
    by_format = {
        "conll": writers.chunk_conll,
        "brackets": writers.chunk_brackets,
        "json": writers.chunk_json,
    }
    write = partial(by_format[form], scheme=scheme)
    task = Task(write, ParseOptions(chunks_only=True), joined_bytes, names_files=reader.several)
    answer_all(reader, Dispatcher(jobs, Runner(choose_model(model))), task, output)
