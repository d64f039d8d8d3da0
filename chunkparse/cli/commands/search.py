"""`chunkparse search`."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option
from typer.core import TyperCommand

from chunkparse.cli import options
from chunkparse.support.errors import UsageError

_DASHED_LABEL = re.compile(r"-[A-Z]+-")

MatchFormat = Literal["trees", "text", "json", "csv", "html"]
CountKey = Literal["file", "label", "text"]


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
        CountKey | None, Option(help="Print how many match for each file, label or text.")
    ] = None,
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
    from chunkparse.cli.match_output import write_counts, write_matches
    from chunkparse.cli.output import opened_output
    from chunkparse.cli.streaming import input_options, tree_source
    from chunkparse.formats.io.decoding import read_text
    from chunkparse.pipeline.reader import SentenceReader
    from chunkparse.reports.csv_rows import warn_if_named_as_workbook
    from chunkparse.search.queries import Query
    from chunkparse.search.structures import read_patterns
    from chunkparse.trees.heads import parse_head_rules
    from chunkparse.trees.tregex.matcher import compile_pattern

    if (count or count_by) and (form or every or with_file):
        raise UsageError("a count takes no --format, --every or --with-file. Leave one out.")
    if patterns:
        named, files = read_patterns(patterns), [*filter(None, [pattern]), *(files or ())]
    elif pattern is None:
        raise UsageError("search needs a PATTERN, such as 'NP < PP', or --patterns FILE.toml.")
    else:
        named = {"": (compile_pattern(pattern[1:] if pattern.startswith(" -") else pattern),)}
    query = Query(named, every, parse_head_rules(read_text(heads), str(heads)) if heads else None)
    reading = input_options(mode, encoding, column, file_format, dialect, speaker, keep)
    reader = SentenceReader(files, reading, skip_bad)
    source = tree_source(reader, bool(mode), model, jobs, cache, function_tags)
    if form == "csv":
        warn_if_named_as_workbook(output)
    with opened_output(
        output, [*source.inputs(), *filter(None, [model, heads, patterns, cache])]
    ) as stream:
        if count or count_by:
            write_counts(source, query, count_by, stream)
        else:
            write_matches(source, query, form or "trees", with_file, stream)
