"""`chunkparse parse`."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from typer import Context, Option

from chunkparse.cli import options
from chunkparse.support.errors import UsageError

ParseFormat = Literal["ptb", "json", "pretty", "svg", "html", "latex"]


def parse(
    context: Context,
    files: options.Files = None,
    model: options.ModelFile = None,
    mode: options.InputMode = "text",
    column: options.Column = None,
    keep: options.Keep = None,
    speaker: options.Speaker = None,
    file_format: options.FileFormat = None,
    form: Annotated[
        ParseFormat, Option("--format", help="ptb and json are a line a sentence; the others draw.")
    ] = "ptb",
    output: options.Output = None,
    beam: options.Beam = None,
    kbest: Annotated[
        int | None,
        Option(help="Give up to this many distinct trees a sentence, with their scores."),
    ] = None,
    function_tags: Annotated[
        bool, Option("--function-tags", help="Also give function tags, such as the SBJ of NP-SBJ.")
    ] = False,
    lemmas: Annotated[
        bool, Option("--lemmas", help="Also give each token's lemma. It needs --format json.")
    ] = False,
    cache: options.Cache = None,
    jobs: options.Jobs = -1,
    scheduler: options.Scheduler = None,
    dialect: options.DialectName = None,
    encoding: options.Encoding = None,
    skip_bad: options.SkipBad = False,
) -> None:
    """Give each sentence its tree."""
    from chunkparse.cli.loading import choose_model
    from chunkparse.cli.misleading_options import warn_of_dropped_brackets, warn_of_extension
    from chunkparse.cli.output import Framing, unframed
    from chunkparse.cli.scheduling import cluster_at
    from chunkparse.cli.streaming import answer_all, input_options
    from chunkparse.formats import writers
    from chunkparse.pipeline.dispatch import Dispatcher
    from chunkparse.pipeline.reader import SentenceReader
    from chunkparse.pipeline.runner import Runner
    from chunkparse.pipeline.tasks import Task, joined_bytes
    from chunkparse.trees.parse_options import checked_options

    if lemmas and form != "json":
        raise UsageError(f"the format {form} has no place for lemmas. Add --format json.")
    reading = input_options(mode, encoding, column, file_format, dialect, speaker, keep)
    reader = SentenceReader(files, reading, skip_bad)
    warn_of_extension(output, form)
    if mode == "trees":
        warn_of_dropped_brackets()
    path = choose_model(model)
    if cache and scheduler is not None:
        raise UsageError("a cluster's workers cannot share --cache. Leave out one of the two.")
    cluster = context.with_resource(cluster_at(scheduler))
    dispatcher = Dispatcher(jobs, Runner(path, cache), cluster)
    draws = form not in ("ptb", "json")
    write: Callable[[Any], str]
    framing: Framing = unframed
    if draws:
        from chunkparse.cli.drawings import drawing_format

        title = f"Trees of {reader.title}"
        write, framing = drawing_format(form, kbest is not None, bool(output), title)
    elif kbest is None:
        write = writers.ptb_line if form == "ptb" else writers.tree_json
    else:
        write = writers.ranked_lines if form == "ptb" else writers.ranked_json
    parsing = checked_options(beam, kbest, function_tags=function_tags, lemmas=lemmas)
    join = joined_bytes if framing is unframed else list
    task = Task(write, parsing, join, draws or kbest is not None, reader.several)
    answer_all(reader, dispatcher, task, output, framing)
