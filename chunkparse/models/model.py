"""A trained parser, as programs and commands use it."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property, lru_cache, partial
from itertools import chain, islice
from numbers import Integral
from typing import TYPE_CHECKING, Any, cast

from chunkparse.engines.protocol import Explaining, HasGrammar, IslandDriven, Parser
from chunkparse.formats.text.marked_sentences import each_with_brackets, with_brackets
from chunkparse.formats.text.mistaken_calls import warn
from chunkparse.formats.text.sentences import SentenceLike, as_sentences, as_text, checked_sentence
from chunkparse.models.archive import write_archive
from chunkparse.models.bundled import MODELS_BY_LANGUAGE, installed, model_path
from chunkparse.models.parts import Part
from chunkparse.models.recipes import Recipe
from chunkparse.models.row import Row
from chunkparse.models.row_file import read_row, row_bytes, row_from_bytes, row_state
from chunkparse.segmenting.languages import watched
from chunkparse.segmenting.splitter import split_text
from chunkparse.support.errors import InputError, UsageError
from chunkparse.support.threads import Progress, TrainingContext, silent, thread_count
from chunkparse.trees.batch import Batch
from chunkparse.trees.conversion import as_tree
from chunkparse.trees.explanation import Explanation, Reason
from chunkparse.trees.given_brackets import BracketLike
from chunkparse.trees.parse_options import LEMMAS, ParseOptions, checked_options, checked_width
from chunkparse.trees.tree import Sentence, Tree
from chunkparse.workers.batches import is_parsed, placed, ranked_trees
from chunkparse.workers.calls import Workers
from chunkparse.workers.executor import Executor

if TYPE_CHECKING:  # these need numba, which a model with a written grammar does not
    from chunkparse.annotators.function_tagger import FunctionTagger
    from chunkparse.models.similar_phrases import SimilarPhrases

_TREES_AT_ONCE = 200


@dataclass(frozen=True, repr=False, eq=False)
class Model:
    """A parser, as `train` and `load` give it. One model can serve several threads at once.

    Example:
        >>> import chunkparse
        >>> parser = chunkparse.load("english-fast")
        >>> print(parser.parse("The dog barked."))
        (TOP (S (NP (DT The) (NN dog)) (VP (VBD barked)) (. .)))
    """

    engine: Parser
    recipe: Recipe
    corpus: Mapping[str, int]
    """The sentences, tokens and phrases that it was trained on."""
    workers: Workers | None = None
    """The cluster that does its batches, under `--scheduler`."""
    function_tagger: "FunctionTagger | None" = None
    examples: "SimilarPhrases | None" = None
    """The treebank that `explain` shows similar phrases from. It is not saved."""
    _: KW_ONLY
    language: str | None = None
    """The ISO 639-1 code of the language that it was trained on, if that is known."""
    parts: tuple[Part, ...] = ()
    """Its learnt segmenter, if it has one, and its annotators other than the function tagger."""

    def __reduce__(self) -> tuple[Any, ...]:
        """A model travels as its file, so no engine has to keep its parts picklable."""
        return _unpickled, (self._file,)

    def __repr__(self) -> str:
        return f"<Model {self.recipe.name}, trained on {self.corpus['sentences']:,} sentences>"

    def parse(
        self,
        sentence: SentenceLike,
        *,
        beam: int | None = None,
        islands: Iterable[int] | None = None,
        function_tags: bool = False,
        lemmas: bool = False,
        brackets: Iterable[BracketLike] | None = None,
        without: Iterable[BracketLike] | None = None,
    ) -> Tree:
        """The best tree of one sentence. For many sentences, `parse_many` is faster.

        Parameters:
            sentence: A string, a list of tokens, a list of (word, tag) pairs, or a `Tree`. A string
                is taken as one sentence. Given tags are kept.
            beam: How many analyses a cascade keeps from level to level; 1 is fastest. With None,
                the model's own number.
            islands: The token positions that the recipe island starts from.
            function_tags: Whether phrases get those too, as in NP-SBJ.
            lemmas: Whether the tree gets `lemmas`, one for each token.
            brackets: Phrases that the tree must have, each as (label, start, end). Positions count
                tokens, as in a slice, and the label None is any label. The rest of the tree adapts.
            without: Phrases that it must not have, in the same form.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> parser.parse(["The", "dog", "barked", "."]).phrases("NP")[0].text
            'The dog'
        """
        options = checked_options(beam, function_tags=function_tags, lemmas=lemmas)
        if brackets is not None or without is not None:
            sentence = with_brackets(self._sentence(sentence), brackets, without)
        if islands is not None:
            self._island_driven("takes no islands")
            sentence = self._sentence(sentence)
            options = replace(options, islands=_checked_islands(sentence, islands))
        return next(self._best([sentence], options, 1))

    def parse_many(
        self,
        sentences: Iterable[SentenceLike],
        jobs: int = 1,
        *,
        beam: int | None = None,
        function_tags: bool = False,
        lemmas: bool = False,
        brackets: Iterable[Iterable[BracketLike] | None] | None = None,
        without: Iterable[Iterable[BracketLike] | None] | None = None,
    ) -> Iterator[Tree]:
        """The tree of each sentence, in order. It reads only a few batches ahead.

        Parameters:
            sentences: Any iterable of what `parse` takes.
            jobs: Cores to use; -1 is all of them. The result is the same.
            beam: As for `parse`.
            function_tags: As for `parse`.
            lemmas: As for `parse`.
            brackets: For each sentence in turn, what `parse` takes, or None.
            without: Likewise.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> [tree.tags[0] for tree in parser.parse_many(["The dog barked.", "We left."])]
            ['DT', 'PRP']
        """
        options = checked_options(beam, function_tags=function_tags, lemmas=lemmas)
        return self._best(self._marked(sentences, brackets, without), options, jobs)

    def parse_text(
        self,
        text: str,
        jobs: int = 1,
        *,
        beam: int | None = None,
        function_tags: bool = False,
        lemmas: bool = False,
    ) -> list[Tree]:
        """The tree of each sentence of running text. Their offsets are into the whole text.

        Parameters:
            text: A string of any number of sentences.
            jobs: Cores to use; -1 is all of them. The result is the same.
            beam: As for `parse`.
            function_tags: As for `parse`.
            lemmas: As for `parse`.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> [tree.offsets[0] for tree in parser.parse_text("The dog barked. We left.")]
            [(0, 3), (16, 18)]
        """
        sentences = split_text(as_text(text), self._row.segmenter)
        return list(
            self.parse_many(sentences, jobs, beam=beam, function_tags=function_tags, lemmas=lemmas)
        )

    def kbest(
        self,
        sentence: SentenceLike,
        k: int,
        *,
        beam: int | None = None,
        function_tags: bool = False,
        lemmas: bool = False,
        brackets: Iterable[BracketLike] | None = None,
        without: Iterable[BracketLike] | None = None,
    ) -> list[Tree]:
        """Distinct trees of one sentence, the best first, each with its `score`.

        Parameters:
            sentence: As for `parse`.
            k: The most trees to give. A recipe that keeps one analysis gives one.
            beam: As for `parse`.
            function_tags: As for `parse`.
            lemmas: As for `parse`.
            brackets: As for `parse`.
            without: As for `parse`.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> best, second = parser.kbest("We saw the man with the dog.", 2)
            >>> best.score >= second.score
            True
        """
        given = with_brackets(self._sentence(sentence), brackets, without)
        return next(
            self.kbest_many([given], k, beam=beam, function_tags=function_tags, lemmas=lemmas)
        )

    def kbest_many(
        self,
        sentences: Iterable[SentenceLike],
        k: int,
        jobs: int = 1,
        *,
        beam: int | None = None,
        function_tags: bool = False,
        lemmas: bool = False,
        brackets: Iterable[Iterable[BracketLike] | None] | None = None,
        without: Iterable[Iterable[BracketLike] | None] | None = None,
    ) -> Iterator[list[Tree]]:
        """The `kbest` list of each sentence, in order.

        Parameters:
            sentences: Any iterable of what `parse` takes.
            k: The most trees for a sentence.
            jobs: Cores to use; -1 is all of them. The result is the same.
            beam: As for `parse`.
            function_tags: As for `parse`.
            lemmas: As for `parse`.
            brackets: As for `parse_many`.
            without: As for `parse_many`.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> [len(trees) for trees in parser.kbest_many(["We saw the man with the dog."], 2)]
            [2]
        """
        options = checked_options(
            beam, checked_width("k", k), function_tags=function_tags, lemmas=lemmas
        )
        return self._ranked(self._marked(sentences, brackets, without), options, jobs)

    def add_function_tags(self, trees: Iterable[Any]) -> Iterator[Tree]:
        """The same trees, with the function tags that this model gives their phrases.

        Parameters:
            trees: Any parser's trees, as ours or as NLTK's.

        Example:
            >>> from chunkparse import Span, Tree, load
            >>> spans = Span("S", 0, 2), Span("NP", 0, 1), Span("VP", 1, 2)
            >>> tree = Tree(("Dogs", "bark"), ("NNS", "VBP"), spans)
            >>> (tagged,) = load("english").add_function_tags([tree])
            >>> tagged.phrases("NP")[0].function_tags
            ('SBJ',)
        """
        if isinstance(trees, Tree | str | os.PathLike) or hasattr(trees, "label"):
            raise UsageError("add_function_tags takes many trees. Give a list of them.")
        return annotated(self, map(as_tree, trees), checked_options(function_tags=True))

    def add_lemmas(self, trees: Iterable[Any]) -> Iterator[Tree]:
        """The same trees, with this model's lemma for each word that has none.

        Parameters:
            trees: Any parser's or treebank's trees, as ours or as NLTK's, with this model's tags.

        Example:
            >>> from chunkparse import Tree, load
            >>> tree = Tree.from_string("(S (NP (NNS Geese)) (VP (VBD flew)))")
            >>> next(load("english-fast").add_lemmas([tree])).lemmas
            ('goose', 'fly')
        """
        if isinstance(trees, Tree | str | os.PathLike) or hasattr(trees, "label"):
            raise UsageError("add_lemmas takes many trees. Give a list of them.")
        return annotated(self, map(as_tree, trees), checked_options(lemmas=True))

    def with_lemmatiser(self, source: Any, jobs: int = -1) -> "Model":
        """The same model, with a new lemmatiser. It parses as before, and `save` keeps both.

        Parameters:
            source: Trees that have lemmas, or the path of a treebank or of CoNLL-U. If their tags
                are not the model's, it tags them itself. Or a `Model` with the same tags, whose
                lemmatiser is taken.
            jobs: Cores to use for tagging; -1 is all of them. The result is the same.

        Example:
            >>> from chunkparse import Tree, load
            >>> seen = Tree(("We", "rowed"), ("PRP", "VBD"), lemmas=("WE", "ROW"))
            >>> parser = load("english-fast").with_lemmatiser([seen])
            >>> parser.parse("We rowed", lemmas=True).lemmas
            ('WE', 'ROW')
        """
        from chunkparse.models.added_lemmatiser import lemmatiser_for

        if isinstance(source, Model):
            source._row.abilities.check(checked_options(lemmas=True))
            return with_part(self, source._row.annotators[LEMMAS])
        return with_part(self, lemmatiser_for(partial(self.parse_many, jobs=jobs), source))

    def chunk(
        self,
        sentence: SentenceLike,
        *,
        brackets: Iterable[BracketLike] | None = None,
        without: Iterable[BracketLike] | None = None,
    ) -> Tree:
        """A tree with only the base chunks, which are the phrases that hold only words.

        Parameters:
            sentence: As for `parse`.
            brackets: As for `parse`. They cannot nest.
            without: As for `parse`.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> [phrase.text for phrase in parser.chunk("The dog saw a cat.").phrases()]
            ['The dog', 'a cat']
        """
        given = with_brackets(self._sentence(sentence), brackets, without)
        return next(self.chunk_many([given]))

    def chunk_many(self, sentences: Iterable[SentenceLike], jobs: int = 1) -> Iterator[Tree]:
        """The `chunk` tree of each sentence, in order.

        Parameters:
            sentences: Any iterable of what `parse` takes.
            jobs: Cores to use; -1 is all of them. The result is the same.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> [tree.phrases()[0].text for tree in parser.chunk_many(["We left.", "The dog sat."])]
            ['We', 'The dog']
        """
        return self._best(sentences, ParseOptions(chunks_only=True), jobs)

    def _marked(
        self, sentences: Iterable[SentenceLike], brackets: Any, without: Any
    ) -> Iterable[SentenceLike]:
        """Return the sentences, each with its own brackets if any are given."""
        if brackets is None and without is None:
            return sentences
        return each_with_brackets(as_sentences(sentences, self._row.segmenter), brackets, without)

    def _best(
        self, sentences: Iterable[SentenceLike], options: ParseOptions, jobs: int
    ) -> Iterator[Tree]:
        return (trees[0] for trees in self._ranked(sentences, options, jobs))

    def _ranked(
        self, sentences: Iterable[SentenceLike], options: ParseOptions, jobs: int
    ) -> Iterator[list[Tree]]:
        """Return the trees of each sentence, lazily. Bad arguments are refused at once."""
        abilities = self._row.abilities
        abilities.check(options)
        jobs = thread_count(jobs)
        given = as_sentences(sentences, self._row.segmenter)
        given = watched(given, self.language, MODELS_BY_LANGUAGE, warn)
        given = abilities.checked(given, options)
        return ranked_trees(self._executor, given, options, jobs, not abilities.releases_gil)

    @cached_property
    def _row(self) -> Row:
        parts = (self.function_tagger, *self.parts) if self.function_tagger else self.parts
        return Row(self.engine, self.recipe, self.corpus, self.language, parts)

    @cached_property
    def _executor(self) -> Executor[Row]:
        """It lasts as long as the model, so that worker processes serve one call after another."""
        return Executor(self._row, partial(row_bytes, self._row), row_from_bytes, self.workers)

    @cached_property
    def _file(self) -> bytes:
        return row_bytes(self._row)

    def explain(
        self,
        sentence: SentenceLike,
        *,
        brackets: Iterable[BracketLike] | None = None,
        without: Iterable[BracketLike] | None = None,
    ) -> Explanation:
        """The tree of `parse`, with the grounds for each bracket. Print it, or read `reasons`.

        Parameters:
            sentence: As for `parse`.
            brackets: As for `parse`.
            without: As for `parse`.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> explained = parser.explain("The dog barked.")
            >>> [phrase.label for phrase in explained.tree.phrases()], len(explained.reasons)
            (['S', 'NP', 'VP'], 3)
        """
        given = with_brackets(self._sentence(sentence), brackets, without)
        self._row.abilities.check_brackets(given, ParseOptions())
        if is_parsed(given) and isinstance(self.engine, Explaining):
            shown = self._row.shown(Batch([given], ParseOptions()))
            (found,) = self.engine.explain_batch(shown.sentences if shown else [given])
            found = self.examples.added_to(found) if self.examples else found
            tree = shown.typed_tree(found.tree, 0) if shown else found.tree
            return replace(found, tree=placed(tree, given))
        tree = self.parse(given)
        return Explanation(tree, (Reason(),) * len(tree.spans))

    def with_examples(
        self, trees: Iterable[Any], jobs: int = -1, progress: Progress = silent
    ) -> "Model":
        """The same model, whose `explain` also shows the most similar phrases in a treebank.

        The model needs an encoder, which reads all the trees once, about as fast as it parses.

        Parameters:
            trees: The treebank's trees, as ours or as NLTK's.
            jobs: Cores to use; -1 is all of them. The result is the same.
            progress: As for `train`.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english")
            >>> parser = parser.with_examples([parser.parse("A cat slept.")])
            >>> parser.explain("The dog barked.").reasons[1].facts["similar"][0]["label"]
            'NP'
        """
        from chunkparse.encoder.weights import EncoderWeights
        from chunkparse.models.similar_phrases import SimilarPhrases

        encoder = self._row.encoder
        if encoder is None or not isinstance(encoder.encoder_weights, EncoderWeights):
            raise UsageError(
                f"this model of the recipe {self.recipe.name} has no pretrained encoder to find "
                "similar phrases with. Use english, or train neural, or set encoder=english."
            )
        if isinstance(trees, str | os.PathLike):
            raise UsageError("with_examples takes trees, not a path. Pass it read_treebank(path).")
        given = list(map(as_tree, trees))
        if not any(tree.spans for tree in given):
            raise InputError("the examples have no phrase. Give a treebank.")
        context = TrainingContext(thread_count(jobs), progress)
        return replace(self, examples=SimilarPhrases.of(encoder.encoder_weights, given, context))

    def _sentence(self, given: SentenceLike) -> Sentence:
        return checked_sentence(given, self._row.segmenter)

    def trace(self, sentence: SentenceLike, *, islands: Iterable[int] | None = None) -> str:
        """Each step that the recipe island takes in `parse`, as text.

        Parameters:
            sentence: As for `parse`.
            islands: As for `parse`.

        Example:
            >>> import chunkparse
            >>> from nltk import CFG
            >>> rules = CFG.fromstring("S -> NP VP \\n NP -> 'dogs' \\n VP -> 'bark'")
            >>> steps = chunkparse.train(rules, "island").trace("dogs bark", islands=[1])
            >>> print(steps.splitlines()[0])
            islands: 1 'bark'
        """
        engine = self._island_driven("has no trace")
        given = self._sentence(sentence)
        chosen = () if islands is None else _checked_islands(given, islands)
        return engine.trace(given, chosen) if is_parsed(given) else ""

    def _island_driven(self, lack: str) -> IslandDriven:
        if not isinstance(self.engine, IslandDriven):
            raise UsageError(f"the recipe {self.recipe.name} {lack}. Train the recipe island.")
        return self.engine

    def grammar(self) -> Any:
        """The rules of an island or viterbi model, as one of NLTK's grammars.

        Example:
            >>> import chunkparse
            >>> from nltk import CFG
            >>> rules = CFG.fromstring("S -> NP VP \\n NP -> 'dogs' \\n VP -> 'bark'")
            >>> chunkparse.train(rules, "viterbi").grammar().start()
            S
        """
        if not isinstance(self.engine, HasGrammar):
            raise UsageError(f"the recipe {self.recipe.name} has no grammar. Try viterbi.")
        return self.engine.nltk_grammar()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model file. An earlier file stays whole until the new one is.

        Parameters:
            path: The file, which `load` and the commands' -m then take.

        Example:
            >>> import chunkparse
            >>> from tempfile import TemporaryDirectory
            >>> from nltk import CFG
            >>> with TemporaryDirectory() as folder:
            ...     chunkparse.train(CFG.fromstring("S -> 'hi'"), "rcsg").save(f"{folder}/my.model")
            ...     print(chunkparse.load(f"{folder}/my.model").parse("hi"))
            (TOP (S hi))
        """
        write_archive(path, row_state(self._row))


def _checked_islands(sentence: Sentence, islands: Iterable[int]) -> tuple[int, ...]:
    length = len(sentence.tokens)
    chosen = list(islands) if isinstance(islands, Iterable) else []
    if not chosen or not all(isinstance(p, Integral) and 0 <= p < length for p in chosen):
        raise UsageError(f"islands is {islands!r}. List token positions from 0 to {length - 1}.")
    return tuple(sorted(set(map(int, chosen))))


def load(path: str | os.PathLike[str] | None = None) -> Model:
    """Open a model, and check all of it. Loading runs no code from the file.

    Parameters:
        path: A model file, or a name that `chunkparse models` lists, such as "english", the
            default, "english-fast", or "english-large", whose first use downloads 500 MB. A file
            of that name comes first.

    Example:
        >>> import chunkparse
        >>> chunkparse.load("english-fast").parse("We left.").tags
        ('PRP', 'VBD', '.')
    """
    path = installed() if path is None else model_path(path)
    return model_of(read_row(path))


def model_of(row: Row) -> Model:
    """Return the model that has this row of parts."""
    parts = {part.saved_as: part for part in row.parts}
    # The function tagger was released as a field of its own.
    tagger = cast("FunctionTagger | None", parts.pop("function_tagger", None))
    return Model(
        row.engine,
        row.recipe,
        row.corpus,
        function_tagger=tagger,
        language=row.language,
        parts=tuple(parts.values()),
    )


def row_of(model: Model) -> Row:
    """Return a model's row of parts, which is no part of its public interface."""
    return model._row


def with_part(model: Model, part: Part) -> Model:
    """Return the model with one more part, which replaces any other of its kind."""
    row = model._row
    others = [own for own in row.parts if own.saved_as != part.saved_as]
    changed = model_of(replace(row, parts=(*others, part)))
    return replace(changed, workers=model.workers, examples=model.examples)


def annotated(model: Model, trees: Iterator[Tree], options: ParseOptions) -> Iterator[Tree]:
    """Return any parser's trees, lazily, with the annotations that the options ask for."""
    row = model._row
    row.abilities.check(options)

    def annotate(some: list[Tree]) -> list[Tree]:
        sentences = [Sentence(tree.tokens) for tree in some]
        batch = row.annotate(Batch(sentences, options, ranked=[[tree] for tree in some]))
        return [tree for (tree,) in batch.ranked]

    batches = iter(lambda: list(islice(trees, _TREES_AT_ONCE)), [])
    return chain.from_iterable(map(annotate, batches))


def to_bytes(model: Model) -> bytes:
    """What `save` writes."""
    return model._file


def from_bytes(data: bytes, path: str | os.PathLike[str] = "the model") -> Model:
    """`load` of a file that has been read already."""
    return model_of(read_row(path, data))


@lru_cache(maxsize=1)
def _unpickled(data: bytes) -> Model:
    """A pool that is given `model.parse` sends the model again with every task."""
    return from_bytes(data)
