"""`chunkparse evaluate`."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Option

from chunkparse.cli import options
from chunkparse.cli.terminal import plain_warnings, progress_bars, tell


def evaluate(
    context: Context,
    paths: Annotated[
        list[Path] | None,
        Argument(
            metavar="[PATH]...",
            help="Files, folders or archives of trees or CoNLL chunks. With none: "
            "$CHUNKPARSE_TREEBANK, then NLTK's ptb, then NLTK's treebank. Or CoNLL-U files, "
            "to score the subject, predicate and object.",
        ),
    ] = None,
    sections: options.Sections = None,
    models: Annotated[
        list[Path] | None, Option("--model", "-m", help="Repeat it to compare models.")
    ] = None,
    folds: Annotated[
        int | None,
        Option(metavar="N", help="Cross-validate a recipe: train on all folds but one, N times."),
    ] = None,
    recipes: Annotated[
        list[str] | None,
        Option(
            "--recipe",
            metavar="NAME|FILE.toml",
            help="With --folds: the recipe, as for train. Repeat it to compare recipes.",
        ),
    ] = None,
    settings: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="With --folds: override a recipe key."),
    ] = None,
    curve: Annotated[
        bool, Option("--curve", help="With --folds: add a learning curve, in twice the time.")
    ] = False,
    function_tags: Annotated[
        bool,
        Option(
            "--function-tags",
            help="With --folds: also learn function tags. A model's are scored without it.",
        ),
    ] = False,
    gold_tags: Annotated[
        bool | None,
        Option(
            "--gold-tags/--own-tags",
            help="Give the model the files' part-of-speech tags, or let it tag. "
            "The default is --own-tags for trees and CoNLL-U, and --gold-tags for CoNLL chunks.",
            show_default=False,
        ),
    ] = None,
    raw: Annotated[
        bool,
        Option(
            "--raw",
            help="Give the model running text, and score its tokens, sentences and brackets by "
            "their characters. CoNLL-U files score only tokens and sentences.",
        ),
    ] = False,
    params: options.Params = None,
    as_json: options.Json = False,
    csv: options.Csv = None,
    report: options.Report = None,
    beam: options.Beam = None,
    jobs: Annotated[
        int | None,
        Option(
            "--jobs", "-j", help="Cores to use; -1 is all. With none: one to parse, all to train."
        ),
    ] = None,
    scheduler: options.Scheduler = None,
    dialect: options.DialectName = None,
    encoding: options.Encoding = None,
    skip_bad: options.SkipBad = False,
) -> None:
    """Score models on a treebank, level by level, or cross-validate recipes on it."""
    from chunkparse.cli.cross_validation import check_options, cross_validate, read_recipes
    from chunkparse.cli.gold_data import GoldData, GoldTrees, load_gold
    from chunkparse.cli.loading import choose_model
    from chunkparse.cli.scheduling import cluster_at, load_onto
    from chunkparse.models.bundled import model_name
    from chunkparse.models.model import Model, row_of
    from chunkparse.reports.outputs import ReportFiles
    from chunkparse.support.errors import UsageError
    from chunkparse.support.threads import TrainingContext, thread_count
    from chunkparse.trees.parse_options import ParseOptions

    only_with = {"--recipe": recipes, "--set": settings, "--curve": curve}
    check_options(folds, only_with, {"-m": models, "--scheduler": scheduler, "--raw": raw})
    resolved = {} if folds is None else read_recipes(recipes, settings, encoding)
    files = [] if resolved else list(map(choose_model, models or ())) or [choose_model(None)]
    names = list(map(str, models or map(model_name, files)))
    parse_jobs = 1 if jobs is None else jobs
    cluster = context.with_resource(cluster_at(scheduler))
    gold = load_gold(
        paths,
        raw=raw,
        sections=sections,
        gold_tags=gold_tags,
        function_tags=function_tags,
        params=params,
        report=report,
        dialect=dialect,
        encoding=encoding,
        skip_bad=skip_bad,
    )
    outputs = ReportFiles(csv, report)
    recipe_files = [file.name for r in resolved.values() for file in r.config.files.values()]
    outputs.check([*files, *resolved, *recipe_files, params, *gold.files])
    loaded = [(name, load_onto(cluster, file)) for name, file in zip(names, files, strict=True)]
    for name, model in loaded:
        gold.check(name, model)
        if remark := row_of(model).abilities.remark_on(ParseOptions(beam)):
            tell(remark)
    if gold.chunked and (beam or 1) > 1:
        tell("Chunks are found in one level, so --beam has no effect.")
    with progress_bars() as progress:

        def test(name: str, model: Model, part: GoldData) -> Any:
            parse = partial(model.parse_many, jobs=parse_jobs, beam=beam)
            analyse = partial(model.chunk_many, jobs=parse_jobs) if part.chunked else parse
            with plain_warnings(once=True):  # such as that the treebank is in another language
                return part.evaluate(name, model, analyse, progress)

        if folds is None:
            runs = [test(name, model, gold) for name, model in loaded]
        elif isinstance(gold, GoldTrees):
            runs = cross_validate(
                resolved,
                gold.trees,
                folds,
                lambda name, model, held_out: test(name, model, replace(gold, trees=held_out)),
                TrainingContext(thread_count(jobs), progress),
                parameters=gold.parameters,
                curve=curve,
                function_tags=function_tags,
            )
        else:
            raise UsageError("--folds is for treebanks. Leave it out with CoNLL-U files.")
    notes = [
        *([f"Pooled over {folds} folds of cross-validation."] if folds else []),
        *([f"Set {', '.join(settings)}."] if settings else []),
    ]
    results, show_results = gold.report(runs, outputs, notes)
    if as_json:
        print(json.dumps(results, indent=2))
    else:
        show_results()
