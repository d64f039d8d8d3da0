"""`chunkparse search`."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option
from typer.core import TyperCommand

from chunkparse.cli import options
from chunkparse.support.errors import UsageError

_DASHED_LABEL = re.compile(r"-[A-Z]+-")

MatchFormat = Literal["trees", "text", "json", "csv", "html"]


class SearchCommand(TyperCommand):
    """Takes a pattern that starts with `-NONE-` or `-LRB-` for a pattern, and not for options."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        dashed = next((at for at, each in enumerate(args) if _DASHED_LABEL.match(each)), None)
        if dashed is not None and "--" not in args[:dashed]:
            args[dashed] = f" {args[dashed]}"
        return super().parse_args(ctx, args)


def search(
    pattern: Annotated[
        str | None,
        Argument(
            metavar="PATTERN",
            help="A Tregex pattern, such as 'NP < (PP <# (IN < of))'. Not with --patterns.",
        ),
    ] = None,
    files: options.Files = None,
    patterns: Annotated[
        Path | None,
        Option(metavar="FILE.toml", help="Run this file's named patterns, all in one pass."),
    ] = None,
    model: options.ModelFile = None,
    mode: options.DetectedInput = None,
    count: Annotated[bool, Option("--count", help="Print only how many nodes match.")] = False,
    count_by: Annotated[
        str | None,
        Option(
            metavar="file|folder|speaker|label|text|COLUMN|NAME[.lemma]",
            help="Print how many match for each of these. A named node also has .label, .head, "
            ".tag and .words.",
        ),
    ] = None,
    per: Annotated[
        int | None,
        Option(metavar="WORDS", min=1, help="Also print each count's rate for so many words."),
    ] = None,
    details: Annotated[
        bool,
        Option(
            "--details",
            help="Add each named node's label, head word, tag, lemma and length, in CSV or JSON.",
        ),
    ] = False,
    sample: Annotated[
        int | None,
        Option(metavar="N", min=1, help="Give only so many matches of a pattern, drawn at random."),
    ] = None,
    seed: Annotated[
        int | None, Option(metavar="N", help="The seed of --sample. With none: 0.")
    ] = None,
    reliability: Annotated[
        bool,
        Option(
            "--reliability",
            help="Parse a treebank's words, and compare the matches with those in its own trees.",
        ),
    ] = False,
    form: Annotated[
        MatchFormat | None,
        Option("--format", help="trees, the default, gives subtrees; text is a concordance."),
    ] = None,
    with_file: Annotated[
        bool, Option("--with-file", help="Put the file and line before each subtree.")
    ] = False,
    every: Annotated[
        bool, Option("--every", help="Give a node once for each way to fill the pattern's names.")
    ] = False,
    heads: Annotated[
        Path | None,
        Option(metavar="FILE", help="Head rules for <#. With none: the model's, or Collins's."),
    ] = None,
    function_tags: Annotated[
        bool, Option("--function-tags", help="Parse text with function tags, such as NP-SBJ.")
    ] = False,
    empty_elements: Annotated[
        bool | None,
        Option(
            "--empty-elements/--no-empty-elements",
            help="Search a treebank with or without those. With neither they stay, and a warning "
            "tells if they hide matches.",
            show_default=False,
        ),
    ] = None,
    output: options.Output = None,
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
    """Find the nodes that match a Tregex pattern, in a treebank or in text."""
    from chunkparse.cli.loading import choose_model
    from chunkparse.cli.match_output import Drawing, write_counts, write_matches
    from chunkparse.cli.output import opened_output
    from chunkparse.cli.search_setup import check_treebanks, counting_key, read_query, survey_for
    from chunkparse.cli.streaming import input_options, tree_source
    from chunkparse.cli.surveying import SurveyedSource
    from chunkparse.pipeline.reader import SentenceReader
    from chunkparse.pipeline.runner import Runner
    from chunkparse.reports.csv_rows import warn_if_named_as_workbook

    counts = count or count_by is not None or per is not None
    if details and form is None and not (counts or reliability):
        form = "csv"
    listing = {"--every": every, "--with-file": with_file, "--details": details, "--sample": sample}
    if counts:
        _refuse("a count", {"--format": form, **listing, "--reliability": reliability})
    if reliability:
        others = {f"--format {form}": form in ("trees", "html"), "--empty-elements": empty_elements}
        _refuse("--reliability", listing | others)
    if details and form not in ("csv", "json"):
        raise UsageError(f"the format {form} has no columns for --details. Use csv or json.")
    if seed is not None and sample is None:
        raise UsageError("--seed is for a sample. Add --sample N.")
    if patterns and pattern:
        files = [pattern, *(files or ())]
    query, for_penn = read_query(pattern, patterns, heads, every, details)
    reading = input_options(mode, encoding, column, file_format, dialect, speaker, keep)
    key, reading = counting_key(count_by, query, reading, files)
    if reliability:
        reading = check_treebanks(reading, bool(mode), files)
    reader = SentenceReader(files, reading, skip_bad)
    # For --reliability the source only reads, so the cores and the model are left to the parses.
    source = tree_source(
        reader, bool(mode), model, 1 if reliability else jobs, cache, function_tags
    )
    source.expects_text &= not reliability
    survey = survey_for(query, key, model, for_penn, empty_elements, reliability)
    trees = SurveyedSource(source, survey)
    if form == "csv":
        warn_if_named_as_workbook(output)
    with opened_output(
        output, [*source.inputs(), *filter(None, [model, heads, patterns, cache])]
    ) as stream:
        if reliability:
            from chunkparse.cli.reliability import write_reliability

            runner = Runner(choose_model(model), cache)
            write_reliability(trees, query, runner, function_tags, jobs, form or "text", stream)
        elif counts:
            write_counts(trees, query, key, per, stream)
        else:
            drawing = Drawing(sample, seed or 0) if sample else None
            write_matches(trees, query, form or "trees", with_file, drawing, stream)


def _refuse(what: str, given: Mapping[str, object]) -> None:
    for name, value in given.items():
        if value:
            raise UsageError(f"{what} takes no {name}. Leave one out.")
