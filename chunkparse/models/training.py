"""From trees or a grammar, and a recipe, to a model."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, cast

from chunkparse.annotators.lemmas.learning import learn_lemmatiser
from chunkparse.engines.protocol import FromGrammar, check_config, phrase_vectors_of
from chunkparse.formats.text.sentences import SentenceLike, as_sentence, as_sentences
from chunkparse.models.engines import engine_class, takes
from chunkparse.models.grammar_input import classify_input
from chunkparse.models.model import Model, load, row_of
from chunkparse.models.parts import Part
from chunkparse.models.preprocessing import check_tag_set, with_induced_heads, within_limits
from chunkparse.models.recipes import DEFAULT_RECIPE, Recipe, read_recipe
from chunkparse.models.teaching import Teacher, with_background
from chunkparse.models.text_settings import plan_for
from chunkparse.support.errors import InputError, UsageError
from chunkparse.support.files import TextFile, check_writable
from chunkparse.support.threads import Progress, TrainingContext, silent, thread_count
from chunkparse.trees.conversion import as_tree
from chunkparse.trees.joined_words import joins_words, with_typed_copies
from chunkparse.trees.tree import Sentence, Tree


def train(
    trees: Any = (),
    recipe: str | os.PathLike[str] = DEFAULT_RECIPE,
    settings: Mapping[str, Any] | None = None,
    *,
    sentences: Iterable[SentenceLike] = (),
    jobs: int = -1,
    progress: Progress = silent,
    function_tags: bool = False,
    unlabelled: Iterable[SentenceLike] | None = None,
    teacher: Model | str | os.PathLike[str] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Model:
    """Make a `Model` from a treebank or a grammar.

    Parameters:
        trees: Trees, as ours or as NLTK's. For a recipe that takes a grammar, also a grammar's
            path or one of NLTK's grammars.
        recipe: A recipe's name, or a TOML file.
        settings: Values for some of the recipe's keys, as in {"levels.k": 3}.
        sentences: Plain sentences, which re-estimate a written grammar's probabilities.
        jobs: Cores to use; -1 is all of them.
        progress: Called with a stage's name, the steps done, and the steps in all (0 if
            unknown).
        function_tags: Whether to learn the trees' function tags too.
        unlabelled: Sentences for `teacher` to parse. The recipe learns from those trees too.
        teacher: A `Model`, or what `load` takes.
        checkpoint: A file in which the recipe neural keeps its state. If it exists, training
            goes on from there.

    Example:
        >>> from chunkparse import Span, Tree, train
        >>> spans = Span("S", 0, 2), Span("NP", 0, 1), Span("VP", 1, 2)
        >>> tree = Tree(("Dogs", "bark"), ("NNS", "VBP"), spans)
        >>> print(train([tree], "viterbi", {"tagging": "lexicon"}).parse("Dogs bark"))
        (TOP (S (NP (NNS Dogs)) (VP (VBP bark))))
    """
    resolved = read_recipe(recipe, settings)
    kept = Path(checkpoint) if checkpoint else None
    context = TrainingContext(thread_count(jobs), progress, kept)
    if kept:
        check_writable(kept)
    teaching = _teaching(teacher, unlabelled)
    if isinstance(sentences, str | os.PathLike):
        raise UsageError("sentences takes many sentences, not a string or a path. Give a list.")
    plain = list(map(as_sentence, sentences))
    kind = classify_input(trees, resolved)
    if isinstance(kind, TextFile):
        return train_grammar(
            kind, plain, resolved, context, function_tags=function_tags, teacher=teaching
        )
    if plain:
        raise UsageError("sentences re-estimate a grammar. Give a grammar, or leave them out.")
    return train_recipe(trees, resolved, context, function_tags=function_tags, teacher=teaching)


def _teaching(
    teacher: Model | str | os.PathLike[str] | None, unlabelled: Iterable[SentenceLike] | None
) -> Teacher | None:
    if teacher is None and unlabelled is None:
        return None
    if teacher is None or unlabelled is None:
        raise UsageError("unlabelled and teacher go together. Give both, or neither.")
    model = teacher if isinstance(teacher, Model) else load(teacher)
    segment = row_of(model).segmenter
    return Teacher(model.parse_many, model.chunk_many, as_sentences(unlabelled, segment))


def train_grammar(
    file: TextFile,
    sentences: Sequence[Sentence],
    recipe: Recipe,
    context: TrainingContext,
    *,
    function_tags: bool = False,
    teacher: Teacher | None = None,
) -> Model:
    if function_tags:
        raise _needs_trees()
    if teacher:
        raise _teaches_trees()
    if sentences and "sentences" not in takes(recipe.engine):
        raise UsageError(f"the recipe {recipe.name} takes one grammar and nothing else.")
    worded = [sentence for sentence in sentences if sentence.tokens]
    maker = cast(type[FromGrammar], engine_class(recipe.engine))
    engine, used = maker.from_grammar(file, worded, recipe.config, context)
    counts = {"sentences": len(used), "tokens": sum(len(s.tokens) for s in used), "phrases": 0}
    return Model(engine, recipe, counts)


def train_recipe(
    trees: Iterable[Any],
    recipe: Recipe,
    context: TrainingContext,
    *,
    function_tags: bool = False,
    teacher: Teacher | None = None,
) -> Model:
    if isinstance(trees, str | os.PathLike):
        raise UsageError("train takes trees, not a path. Pass it read_treebank(path).")
    corpus = within_limits([tree for tree in map(as_tree, trees) if tree.tokens])
    if not corpus and "treebank" in takes(recipe.engine):
        raise InputError("there is no tree to train on. Give at least one.")
    check_config(engine_class(recipe.engine), recipe.config)
    check_tag_set(recipe, corpus)
    recipe = with_induced_heads(recipe, corpus)
    counts = corpus_counts(corpus)
    language, learns_segmenter = plan_for(recipe.text, corpus)
    parts: list[Part] = []
    if learns_segmenter:
        from chunkparse.segmenting.training import train_segmenter

        context.progress("Segmenter", 0, 0)
        parts.append(train_segmenter(corpus))
        # The segmenter never joins words, so the parser must know them as they are typed too.
        if joins_words(corpus):
            corpus = within_limits(with_typed_copies(corpus))
    if lemmatiser := learn_lemmatiser(corpus):
        parts.append(lemmatiser)
    annotated = []
    if function_tags:  # first, since a treebank without them should be refused at once
        from chunkparse.annotators.function_tagger import annotated_trees, train_function_tagger

        if not corpus:
            raise _needs_trees()
        annotated = annotated_trees(corpus)
    if teacher:
        if not corpus:
            raise _teaches_trees()
        taught = within_limits(teacher.trees(corpus, context))
        corpus = [*taught, *corpus]
        recipe = with_background(recipe, len(taught))
        check_tag_set(recipe, corpus)
        counts = {name: counts[name] + more for name, more in corpus_counts(taught).items()}
    engine = engine_class(recipe.engine).train(corpus, recipe.config, context)
    if not annotated:
        return Model(engine, recipe, counts, language=language, parts=tuple(parts))
    heads = recipe.config.files.get("heads")
    vectors = phrase_vectors_of(engine)
    tagger = train_function_tagger(annotated, heads, context, vectors)
    return Model(
        engine, recipe, counts, function_tagger=tagger, language=language, parts=tuple(parts)
    )


def corpus_counts(trees: Sequence[Tree]) -> dict[str, int]:
    """Return what `Model.corpus` records of the training trees."""
    return {
        "sentences": len(trees),
        "tokens": sum(len(tree.tokens) for tree in trees),
        "phrases": sum(len(tree.spans) for tree in trees),
    }


def _needs_trees() -> UsageError:
    return UsageError("function tags are learnt from trees. Give a treebank, or leave them out.")


def _teaches_trees() -> UsageError:
    return UsageError("a teacher adds to a treebank. Give a treebank, or leave the teacher out.")
