"""`chunkparse explain`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from chunkparse.cli import options
from chunkparse.cli.terminal import progress_bars, tell


def explain(
    files: options.Files = None,
    model: options.ModelFile = None,
    mode: options.InputMode = "text",
    column: options.Column = None,
    speaker: options.Speaker = None,
    file_format: options.FileFormat = None,
    as_json: Annotated[bool, Option("--json", help="Print one object a sentence.")] = False,
    output: options.Output = None,
    report: Annotated[
        Path | None, Option(metavar="FILE.html", help="Also write a page with the trees drawn.")
    ] = None,
    examples: Annotated[
        Path | None,
        Option(metavar="TREEBANK", help="Also show its most similar phrases. It needs an encoder."),
    ] = None,
    dialect: options.DialectName = None,
    encoding: options.Encoding = None,
    skip_bad: options.SkipBad = False,
) -> None:
    """Parse, and show the examples, features or rules behind each bracket."""
    from chunkparse.cli.explain_report import explanation_page
    from chunkparse.cli.loading import choose_model, load_treebank
    from chunkparse.cli.streaming import answer_all, input_options
    from chunkparse.engines.protocol import Explaining
    from chunkparse.formats import writers
    from chunkparse.models.model import load, row_of
    from chunkparse.pipeline.dispatch import Dispatcher
    from chunkparse.pipeline.reader import SentenceReader
    from chunkparse.pipeline.runner import Runner
    from chunkparse.pipeline.tasks import Task
    from chunkparse.support.files import check_writable

    of_input = None if examples and mode != "trees" else dialect
    reading = input_options(mode, encoding, column, file_format, of_input, speaker)
    reader = SentenceReader(files, reading, skip_bad)
    path = choose_model(model)
    parser = load(path)
    if examples:
        trees = load_treebank([examples], None, encoding, skip_bad, dialect)
        for written in filter(None, (output, report)):
            check_writable(written, trees.reading.files)
        with progress_bars() as progress:
            parser = parser.with_examples(trees, progress=progress)
    if not isinstance(parser.engine, Explaining):
        tell(
            f"The recipe {parser.recipe.name} keeps no evidence. The recipe memory keeps examples."
        )
    write = writers.explanation_json if as_json else writers.explanation_text

    with explanation_page(report, reader, output, path) as drawn:
        task = Task(
            lambda sentence: write(drawn(parser.explain(sentence))),
            names_files=reader.several,
        )
        answer_all(reader, Dispatcher(1, Runner(path, row=row_of(parser))), task, output)
