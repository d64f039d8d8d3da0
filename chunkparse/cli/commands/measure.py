"""`chunkparse measure`."""

import sys
from collections.abc import Iterable
from contextlib import ExitStack
from enum import StrEnum
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from chunkparse.cli import options
from chunkparse.cli.terminal import tell
from chunkparse.support.errors import UsageError


class RowUnit(StrEnum):
    file = "file"
    sentence = "sentence"
    row = "row"


def measure(
    files: options.Files = None,
    model: options.ModelFile = None,
    mode: options.DetectedInput = None,
    by: Annotated[
        RowUnit, Option(help="Give figures for each file, each sentence, or each row of a table.")
    ] = RowUnit.file,
    as_json: options.Json = False,
    csv: Annotated[
        Path | None, Option(metavar="FILE", help="Also write CSV here. - prints it instead.")
    ] = None,
    matches: Annotated[
        Path | None, Option(metavar="FILE.csv", help="Also list the phrases behind each count.")
    ] = None,
    structures: Annotated[
        Path | None,
        Option(metavar="FILE.toml", help="The patterns to count. With none: those of Lu (2010)."),
    ] = None,
    column: options.Column = None,
    file_format: options.FileFormat = None,
    dialect: options.DialectName = None,
    cache: options.Cache = None,
    jobs: options.Jobs = -1,
    encoding: options.Encoding = None,
    skip_bad: options.SkipBad = False,
) -> None:
    """Measure the syntactic complexity of a treebank or of text."""
    from chunkparse.cli.output import is_standard_output, opened_output, unframed
    from chunkparse.cli.streaming import input_options, tree_source
    from chunkparse.pipeline.reader import SentenceReader
    from chunkparse.reports import complexity as formats
    from chunkparse.search.complexity import column_names, count_structures, measured_rows, summed
    from chunkparse.search.structures import read_structures

    prints_csv = csv is not None and is_standard_output(csv)
    if prints_csv and as_json:
        raise UsageError("--csv - and --json would both print. Give --csv a file.")
    if matches and (is_standard_output(matches) or (csv and csv.resolve() == matches.resolve())):
        raise UsageError("--matches writes a table of its own. Give it a file of its own.")
    wanted = read_structures(structures)
    columns = column_names(wanted, by.value)
    reading = input_options(
        mode, encoding=encoding, column=column, file_format=file_format, dialect=dialect
    )
    reader = SentenceReader(files, reading, skip_bad)
    source = tree_source(reader, bool(mode), model, jobs, cache)
    inputs = [*source.inputs(), *filter(None, [model, structures, cache])]
    outputs: list[tuple[Path | None, Any]] = [(csv, formats.csv_table)] if csv else []
    if not prints_csv:
        outputs.append((None, formats.json_list if as_json else formats.text_table))
    with ExitStack() as opened:
        writers = []
        for path, table in outputs:
            write = opened.enter_context(
                unframed(opened.enter_context(opened_output(path, inputs)))
            )
            writers.append(opened.enter_context(table(write, columns)))
        counting = partial(formats.counted_and_listed if matches else count_structures, wanted)
        busy = (as_json or prints_csv) and sys.stdout.isatty()
        batches = source.answers(counting, busy, plain=True, join=partial(summed, by.value))
        counted: Iterable[Any] = chain.from_iterable(batches)
        if matches:
            stream = opened.enter_context(opened_output(matches, inputs))
            counted = formats.listed_matches(
                counted, wanted, opened.enter_context(unframed(stream))
            )
        if by is RowUnit.sentence:  # a blank line is none
            counted = (sentence for sentence in counted if sentence.text)
        has_clause = False
        for row in measured_rows(counted, wanted, by.value, source.files):
            has_clause |= bool(row.get("C"))
            for add in writers:
                add(row)
    if source.trees and not has_clause and not structures:
        tell(
            "warning: no clause was found. The counts are for English with Penn labels; "
            "for others, give --structures."
        )
