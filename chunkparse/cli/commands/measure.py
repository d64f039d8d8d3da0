"""`chunkparse measure`."""

import sys
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Context, Option

from chunkparse.cli import options
from chunkparse.cli.terminal import tell
from chunkparse.support.errors import UsageError

RowUnit = Literal["file", "sentence", "row", "speaker"]


def measure(
    context: Context,
    files: options.Files = None,
    model: options.ModelFile = None,
    mode: options.DetectedInput = None,
    by: Annotated[
        RowUnit,
        Option(
            help="Give figures for each file, sentence, row of a table, or speaker of a "
            "transcript. With --keep, the default is row."
        ),
    ] = "file",
    as_json: options.Json = False,
    csv: Annotated[
        Path | None, Option(metavar="FILE", help="Also write CSV here. - prints it instead.")
    ] = None,
    xlsx: Annotated[
        Path | None, Option(metavar="FILE.xlsx", help="Also write an Excel workbook here.")
    ] = None,
    matches: Annotated[
        Path | None, Option(metavar="FILE.csv", help="Also list the phrases behind each count.")
    ] = None,
    structures: Annotated[
        Path | None,
        Option(
            metavar="FILE.toml",
            help="The patterns to count, such as a file for search --patterns. With none: those "
            "of Lu (2010).",
        ),
    ] = None,
    per: Annotated[
        int | None,
        Option(metavar="WORDS", min=1, help="The base of such a file's rates. With none: 1000."),
    ] = None,
    column: options.Column = None,
    keep: options.Keep = None,
    speaker: options.Speaker = None,
    file_format: options.FileFormat = None,
    dialect: options.DialectName = None,
    cache: options.Cache = None,
    jobs: options.Jobs = -1,
    encoding: options.Encoding = None,
    skip_bad: options.SkipBad = False,
) -> None:
    """Measure the syntactic complexity of a treebank or of text."""
    from chunkparse.cli.match_output import NO_SPEAKER
    from chunkparse.cli.output import is_standard_output, opened_output, unframed
    from chunkparse.cli.streaming import input_options, tree_source
    from chunkparse.cli.surveying import SurveyedSource, lemma_supply
    from chunkparse.pipeline.reader import SentenceReader
    from chunkparse.reports import complexity as formats
    from chunkparse.reports.csv_rows import csv_with_speakers, warn_if_named_as_workbook
    from chunkparse.reports.matches import csv_columns
    from chunkparse.search.complexity import (
        ONLY_SHAPE,
        column_names,
        count_structures,
        measured_rows,
        summed,
    )
    from chunkparse.search.queries import Query
    from chunkparse.search.structures import RATE_WORDS, read_structures
    from chunkparse.search.survey import Survey
    from chunkparse.trees.metadata import SPEAKER

    if csv and csv.suffix.lower() == ".xlsx" and not xlsx:  # Excel refuses CSV of such a name
        csv, xlsx = None, csv
    _check_outputs(csv, xlsx, matches, as_json)
    for path in (csv, matches):
        warn_if_named_as_workbook(path)
    prints_csv = csv is not None and is_standard_output(csv)
    is_default = getattr(context.get_parameter_source("by"), "name", "") == "DEFAULT"
    unit: RowUnit = "row" if keep and is_default else by
    wanted = read_structures(structures, per or RATE_WORDS)
    if per and not wanted.scales:
        raise UsageError("--per is for the rates of named patterns. Give those to --structures.")
    query = Query(wanted.counts)
    reading = input_options(mode, encoding, column, file_format, dialect, speaker, keep)
    columns = column_names(wanted, unit, reading.keep)
    reader = SentenceReader(files, reading, skip_bad)
    source = tree_source(reader, bool(mode), model, jobs, cache)
    survey = Survey(
        lemmas=lemma_supply(model, required=True) if query.needs_lemmas else None,
        for_penn=f"{ONLY_SHAPE} --structures." if wanted.for_penn else "",
    )
    trees = SurveyedSource(source, survey)
    inputs = [*source.inputs(), *filter(None, [model, structures, cache])]
    outputs: list[tuple[Path | None, Any]] = []
    if csv:
        may_mix = source.may_mix and unit == "sentence"
        outputs.append((csv, partial(formats.csv_table, may_mix=may_mix)))
    if xlsx:
        outputs.append((xlsx, formats.xlsx_table))
    if not prints_csv:
        as_text = partial(formats.text_table, figures=column_names(wanted, "file")[1:])
        outputs.append((None, formats.json_list if as_json else as_text))
    with ExitStack() as opened:

        def writer(path: Path | None) -> Any:
            return opened.enter_context(unframed(opened.enter_context(opened_output(path, inputs))))

        tables = [opened.enter_context(table(writer(path), columns)) for path, table in outputs]
        counting = partial(formats.counted_and_listed if matches else count_structures, wanted)
        busy = (as_json or prints_csv) and sys.stdout.isatty()
        work = partial(_unobserved, counting)
        batches = trees.answers(work, busy, plain=True, join=partial(summed, unit))
        counted: Iterable[Any] = chain.from_iterable(batches)
        if matches:
            header = csv_columns(query, reading.keep)
            listing = csv_with_speakers(writer(matches), header, source.may_mix)
            counted = formats.listed_matches(counted, opened.enter_context(listing))
        if unit == "sentence":  # a blank line is none
            counted = (sentence for sentence in counted if sentence.text)
        has_clause = has_speaker = False
        for row in measured_rows(counted, wanted, unit, source.files):
            has_clause |= bool(row.get("C"))
            has_speaker |= bool(row.get(SPEAKER))
            for add in tables:
                add(row)
    if source.trees and unit == "speaker" and not has_speaker:
        tell(NO_SPEAKER)
    if source.trees and not (has_clause or structures or trees.seen.files_with_other_labels):
        tell(
            "warning: no clause was found. The counts are for English with Penn labels; "
            "for others, give --structures."
        )


def _unobserved(work: Callable[[Any], Any], tree: Any, observations: object) -> Any:
    return work(tree)


def _check_outputs(
    csv: Path | None, xlsx: Path | None, matches: Path | None, as_json: bool
) -> None:
    if as_json and str(csv) == "-":
        raise UsageError("--csv - and --json would both print. Give --csv a file.")
    if str(xlsx) == "-":
        raise UsageError("a workbook cannot be printed. Give --xlsx a file.")
    files = [path.resolve() for path in (csv, xlsx) if path]
    if matches and (str(matches) == "-" or matches.resolve() in files):
        raise UsageError("--matches writes a table of its own. Give it a file of its own.")
    if len(set(files)) < len(files):
        raise UsageError("--csv and --xlsx name the same file. Give each its own.")
