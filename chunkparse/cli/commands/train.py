"""`chunkparse train`."""

import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from chunkparse.cli import options
from chunkparse.cli.teaching import open_teacher
from chunkparse.cli.terminal import plain_warnings, progress_bars, tell
from chunkparse.support.text import count


def train(
    paths: Annotated[
        list[Path] | None,
        Argument(
            metavar="[PATH]...",
            help="Files, folders or archives of trees or CoNLL chunks. With none: "
            "$CHUNKPARSE_TREEBANK, then NLTK's ptb, then NLTK's treebank. Or, if the recipe takes "
            "one, a grammar, and then any files of plain sentences to re-estimate it from.",
        ),
    ] = None,
    sections: options.Sections = None,
    recipe: Annotated[
        str | None,
        Option(
            metavar="NAME|FILE.toml",
            help="memory (the default), linear, neural, paper, island, viterbi, rcsg or nvn.",
        ),
    ] = None,
    settings: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Override a recipe key.")
    ] = None,
    output: Annotated[Path, Option("--output", "-o", help="The model file to write.")] = Path(
        "chunkparse.model"
    ),
    function_tags: Annotated[
        bool, Option("--function-tags", help="Also learn function tags, such as the SBJ of NP-SBJ.")
    ] = False,
    lemmas_for: Annotated[
        Path | None,
        Option(
            metavar="MODEL",
            help="Train no parser, but give this model the lemmas of a treebank, of CoNLL-U or of "
            "another model.",
        ),
    ] = None,
    unlabelled: Annotated[
        list[str] | None,
        Option(metavar="TEXT...", help="Text for --teacher to parse. Those trees are learnt too."),
    ] = None,
    teacher: Annotated[
        Path | None, Option(metavar="MODEL", help="A model file, or a bundled model's name.")
    ] = None,
    mode: Annotated[
        options.InputFormat | None, Option("--input", help="How to read the --unlabelled text.")
    ] = None,
    column: options.Column = None,
    jobs: options.Jobs = -1,
    dialect: options.DialectName = None,
    encoding: options.Encoding = None,
    skip_bad: options.SkipBad = False,
) -> None:
    """Train a model on a treebank or a grammar, or a chunker on CoNLL files."""
    from chunkparse.cli.loading import load_treebank, tell_contents
    from chunkparse.engines.protocol import keeps_checkpoints
    from chunkparse.models.grammar_input import classify_input, plain_sentences
    from chunkparse.models.model import row_of
    from chunkparse.models.recipes import DEFAULT_RECIPE, parse_override, read_recipe
    from chunkparse.models.training import train_grammar, train_recipe
    from chunkparse.support.errors import UsageError
    from chunkparse.support.files import TextFile, check_writable
    from chunkparse.support.threads import TrainingContext, thread_count
    from chunkparse.trees.parse_options import LEMMAS

    start = time.perf_counter()
    threads = thread_count(jobs)
    if lemmas_for:
        from chunkparse.cli.adding_lemmas import add_lemmatiser, lemma_source

        if recipe or settings or function_tags or unlabelled or teacher:
            raise UsageError("--lemmas-for trains no parser. Leave out the options for one.")
        check_writable(output, paths or ())
        source = lemma_source(paths or (), sections, encoding, skip_bad, dialect)
        add_lemmatiser(lemmas_for, source, output, threads)
        return
    name = recipe or DEFAULT_RECIPE
    resolved = read_recipe(name, dict(map(parse_override, settings or ())), encoding)
    check_writable(
        output, [*(paths or ()), name, *(f.name for f in resolved.config.files.values())]
    )
    teaching, inputs = open_teacher(teacher, unlabelled, mode, column, encoding, skip_bad)
    encoder = resolved.config.pretrained
    check_writable(output, [*inputs, encoder.path] if encoder and encoder.path else inputs)
    trees: Sequence[object] = ()
    kind, sentences = classify_input(paths[0] if paths else None, resolved, encoding), []
    if paths and isinstance(kind, TextFile):
        if sections:
            raise UsageError("--sections picks from a treebank. Leave it out with a grammar.")
        sentences = plain_sentences(paths[1:], encoding)
        learn = partial(train_grammar, kind, sentences)
    elif kind == "treebank":
        trees = treebank = load_treebank(paths, sections, encoding, skip_bad, dialect)
        tell_contents(treebank)
        check_writable(output, treebank.reading.files)
        learn = partial(train_recipe, trees)
    else:
        learn = partial(train_recipe, ())
    # A device or a pipe has no folder of its own to keep a checkpoint in.
    checkpoint = None if output.exists() and not output.is_file() else Path(f"{output}.checkpoint")
    with plain_warnings(), progress_bars(lines=True) as progress:
        context = TrainingContext(threads, progress, checkpoint)
        model = learn(resolved, context, function_tags=function_tags, teacher=teaching)
        progress("Saving", 0, 0)
        model.save(output)
    if checkpoint and keeps_checkpoints(model.engine):
        checkpoint.unlink(missing_ok=True)
    if LEMMAS in row_of(model).annotators:
        tell("The treebank has lemmas, so the model has learnt those too.")
    if teaching:
        taught = count(model.corpus["sentences"] - len(trees), "model-labelled tree")
        tell(f"The teacher added {taught}.")
    if sentences:
        used, given = model.corpus["sentences"], count(len(sentences), "sentence")
        rest = " The others have no parse, or are too long." * (used < len(sentences))
        tell(f"Re-estimated the grammar from {used:,} of {given}.{rest}")
    tell(f"Trained the recipe {resolved.name} in {time.perf_counter() - start:.1f} s: {output}")
