"""A trained parser, as programs and commands use it."""

import io
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from itertools import chain, islice
from numbers import Integral
from typing import TYPE_CHECKING, Any

from chunkparse.engines.protocol import (
    Explaining,
    HasEncoder,
    HasGrammar,
    IslandDriven,
    Parser,
    Ranking,
    Segmenting,
    releases_gil,
)
from chunkparse.formats.text.sentences import SentenceLike, as_sentences, as_text, checked_sentence
from chunkparse.models.archive import write_archive, write_state
from chunkparse.models.bundled import installed, model_path
from chunkparse.models.recipes import Recipe
from chunkparse.models.saved_parts import SavedParts, engine_from_bytes, read_parts
from chunkparse.segmenting.segmenter import GivenTokeniser, Segmenter
from chunkparse.segmenting.splitter import split_text
from chunkparse.segmenting.tokeniser import ENGLISH
from chunkparse.support.errors import InputError, UsageError
from chunkparse.support.state import State
from chunkparse.support.threads import Progress, TrainingContext, silent, thread_count
from chunkparse.trees.conversion import as_tree
from chunkparse.trees.explanation import Explanation, Reason
from chunkparse.trees.tree import Sentence, Tree
from chunkparse.workers.batches import in_batches, is_parsed, placed
from chunkparse.workers.calls import BatchCall, Call, Workers
from chunkparse.workers.pool import WorkerPool

if TYPE_CHECKING:  # it needs numba, which a model with a written grammar does not
    from chunkparse.models.similar_phrases import SimilarPhrases
    from chunkparse.tagging.function_tagger import FunctionTagger

MOST_ANALYSES = 1000

_EMPTY = Tree((), ())
_PLAIN_PYTHON_LOAD = 8
_CHUNKING_LOAD = 0.25
_MOST_WAITING = 1024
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
    ) -> Tree:
        """The best tree of one sentence. For many sentences, `parse_many` is faster.

        Parameters:
            sentence: A string, a list of tokens, a list of (word, tag) pairs, or a `Tree`. A string
                is taken as one sentence. Given tags are kept.
            beam: How many analyses a cascade keeps from level to level; 1 is fastest. With None,
                the model's own number.
            islands: The token positions that the recipe island starts from.
            function_tags: Whether phrases get those too, as in NP-SBJ.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> parser.parse(["The", "dog", "barked", "."]).phrases("NP")[0].text
            'The dog'
        """
        if islands is None:
            return next(self.parse_many([sentence], beam=beam, function_tags=function_tags))
        self._island_driven("takes no islands")
        _check_widths(1, beam)
        given = self._sentence(sentence)
        call = BatchCall("parse_from_islands", {"islands": _checked_islands(given, islands)})
        finish = self._function_tagger().tag if function_tags else None
        return next(self._answers(call, [given], _EMPTY, 1, 1, finish))

    def parse_many(
        self,
        sentences: Iterable[SentenceLike],
        jobs: int = 1,
        *,
        beam: int | None = None,
        function_tags: bool = False,
    ) -> Iterator[Tree]:
        """The tree of each sentence, in order. It reads only a few batches ahead.

        Parameters:
            sentences: Any iterable of what `parse` takes.
            jobs: Cores to use; -1 is all of them. The result is the same.
            beam: As for `parse`.
            function_tags: As for `parse`.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> [tree.tags[0] for tree in parser.parse_many(["The dog barked.", "We left."])]
            ['DT', 'PRP']
        """
        if beam is None:
            finish = self._function_tagger().tag if function_tags else None
            return self._answers(BatchCall("parse_batch", {}), sentences, _EMPTY, jobs, 1, finish)
        ranked = self.kbest_many(sentences, 1, jobs, beam=beam, function_tags=function_tags)
        return (trees[0] for trees in ranked)

    def parse_text(
        self, text: str, jobs: int = 1, *, beam: int | None = None, function_tags: bool = False
    ) -> list[Tree]:
        """The tree of each sentence of running text. Their offsets are into the whole text.

        Parameters:
            text: A string of any number of sentences.
            jobs: Cores to use; -1 is all of them. The result is the same.
            beam: As for `parse`.
            function_tags: As for `parse`.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> [tree.offsets[0] for tree in parser.parse_text("The dog barked. We left.")]
            [(0, 3), (16, 18)]
        """
        sentences = split_text(as_text(text), self._segmenter)
        return list(self.parse_many(sentences, jobs, beam=beam, function_tags=function_tags))

    def kbest(
        self,
        sentence: SentenceLike,
        k: int,
        *,
        beam: int | None = None,
        function_tags: bool = False,
    ) -> list[Tree]:
        """Distinct trees of one sentence, the best first, each with its `score`.

        Parameters:
            sentence: As for `parse`.
            k: The most trees to give. A recipe that keeps one analysis gives one.
            beam: As for `parse`.
            function_tags: As for `parse`.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> best, second = parser.kbest("We saw the man with the dog.", 2)
            >>> best.score >= second.score
            True
        """
        given = self._sentence(sentence)
        return next(self.kbest_many([given], k, beam=beam, function_tags=function_tags))

    def kbest_many(
        self,
        sentences: Iterable[SentenceLike],
        k: int,
        jobs: int = 1,
        *,
        beam: int | None = None,
        function_tags: bool = False,
    ) -> Iterator[list[Tree]]:
        """The `kbest` list of each sentence, in order.

        Parameters:
            sentences: Any iterable of what `parse` takes.
            k: The most trees for a sentence.
            jobs: Cores to use; -1 is all of them. The result is the same.
            beam: As for `parse`.
            function_tags: As for `parse`.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> [len(trees) for trees in parser.kbest_many(["We saw the man with the dog."], 2)]
            [2]
        """
        _check_widths(k, beam)
        if not isinstance(self.engine, Ranking):
            return (
                [tree] for tree in self.parse_many(sentences, jobs, function_tags=function_tags)
            )
        rank = BatchCall("kbest_batch", {"k": int(k), "beam": beam and int(beam)})
        load = max(k, beam or 1) // 8 + 1
        finish = self._function_tagger().tag_ranked if function_tags else None
        return map(list, self._answers(rank, sentences, [_EMPTY], jobs, load, finish))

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
        tagger, given = self._function_tagger(), map(as_tree, trees)
        batches = iter(lambda: list(islice(given, _TREES_AT_ONCE)), [])
        return chain.from_iterable(map(tagger.tag, batches))

    def _function_tagger(self) -> "FunctionTagger":
        if self.function_tagger is None:
            raise UsageError(
                "this model has not learnt function tags. Train it with --function-tags, "
                "or in Python with function_tags=True."
            )
        return self.function_tagger

    def chunk(self, sentence: SentenceLike) -> Tree:
        """A tree with only the base chunks, which are the phrases that hold only words.

        Parameters:
            sentence: As for `parse`.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> [phrase.text for phrase in parser.chunk("The dog saw a cat.").phrases()]
            ['The dog', 'a cat']
        """
        return next(self.chunk_many([self._sentence(sentence)]))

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
        return self._answers(BatchCall("chunk_batch", {}), sentences, _EMPTY, jobs, _CHUNKING_LOAD)

    def _answers(
        self,
        call: BatchCall,
        sentences: Iterable[SentenceLike],
        empty: Any,
        jobs: int,
        load: float = 1,
        finish: Callable[[list[Any]], list[Any]] | None = None,
    ) -> Iterator[Any]:
        """Each sentence's answer, from a cluster, from threads or from child processes.

        `finish` takes each batch of answers, in this process.
        """
        analyse, jobs, ahead = partial(call, self.engine), thread_count(jobs), None
        if self.workers:
            analyse, jobs = partial(self.workers.answer, call), _MOST_WAITING
            ahead = self.workers.capacity
        elif jobs > 1 and not releases_gil(self.engine):
            if self._processes.owner != os.getpid():  # a fork must not use its parent's children
                del vars(self)["_processes"]
            self._processes.jobs = max(self._processes.jobs, jobs)
            analyse, load = partial(self._processes.answer, call), load * _PLAIN_PYTHON_LOAD
        answer = analyse if finish is None else lambda batch: finish(analyse(batch))
        return in_batches(
            answer, as_sentences(sentences, self._segmenter), empty, jobs, load, ahead
        )

    @cached_property
    def _processes(self) -> WorkerPool:
        # The pool refers to a twin, so that it does not keep this model, and its children, alive.
        twin = replace(self)

        def here(call: Call, batch: Any) -> Any:
            return call(twin.engine, batch)

        return WorkerPool(1, partial(to_bytes, twin), engine_from_bytes, here, is_open_here=True)

    @cached_property
    def _file(self) -> bytes:
        write_state(stream := io.BytesIO(), self._state())
        return stream.getvalue()

    def explain(self, sentence: SentenceLike) -> Explanation:
        """The tree of `parse`, with the grounds for each bracket. Print it, or read `reasons`.

        Parameters:
            sentence: As for `parse`.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.load("english-fast")
            >>> explained = parser.explain("The dog barked.")
            >>> [phrase.label for phrase in explained.tree.phrases()], len(explained.reasons)
            (['S', 'NP', 'VP'], 3)
        """
        given = self._sentence(sentence)
        if is_parsed(given) and isinstance(self.engine, Explaining):
            (found,) = self.engine.explain_batch([given])
            found = self.examples.added_to(found) if self.examples else found
            return replace(found, tree=placed(found.tree, given))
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
        from chunkparse.models.similar_phrases import SimilarPhrases

        weights = self.engine.encoder_weights if isinstance(self.engine, HasEncoder) else None
        if weights is None:
            raise UsageError(
                f"this model of the recipe {self.recipe.name} has no encoder to find similar "
                "phrases with. Use english, or train neural, or set encoder=english."
            )
        if isinstance(trees, str | os.PathLike):
            raise UsageError("with_examples takes trees, not a path. Pass it read_treebank(path).")
        given = list(map(as_tree, trees))
        if not any(tree.spans for tree in given):
            raise InputError("the examples have no phrase. Give a treebank.")
        context = TrainingContext(thread_count(jobs), progress)
        return replace(self, examples=SimilarPhrases.of(weights, given, context))

    @cached_property
    def _segmenter(self) -> Segmenter:
        own = isinstance(self.engine, Segmenting)
        return GivenTokeniser(self.engine.token_places) if own else ENGLISH

    def _sentence(self, given: SentenceLike) -> Sentence:
        return checked_sentence(given, self._segmenter)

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
        engine, given = self._island_driven("has no trace"), self._sentence(sentence)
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
        write_archive(path, self._state())

    def _state(self) -> State:
        return SavedParts(self.engine, self.recipe, self.corpus, self.function_tagger).state()


def _check_widths(k: int, beam: int | None) -> None:
    for name, value in (("k", k), ("beam", 1 if beam is None else beam)):
        if not isinstance(value, Integral) or not 1 <= value <= MOST_ANALYSES:
            raise UsageError(f"{name} is {value!r}. Give a number from 1 to {MOST_ANALYSES}.")


def _checked_islands(sentence: Sentence, islands: Iterable[int]) -> tuple[int, ...]:
    length, chosen = len(sentence.tokens), list(islands) if isinstance(islands, Iterable) else []
    if not chosen or not all(isinstance(p, Integral) and 0 <= p < length for p in chosen):
        raise UsageError(f"islands is {islands!r}. List token positions from 0 to {length - 1}.")
    return tuple(sorted(set(map(int, chosen))))


def load(path: str | os.PathLike[str] | None = None) -> Model:
    """Open a model, and check all of it. Loading runs no code from the file.

    Parameters:
        path: A model file, or a bundled model's name: "english", the default, "english-fast" or
            "english-large", whose first use downloads 500 MB. A file of that name comes first.

    Example:
        >>> import chunkparse
        >>> chunkparse.load("english-fast").parse("We left.").tags
        ('PRP', 'VBD', '.')
    """
    path = installed() if path is None else model_path(path)
    return Model(**read_parts(path)._asdict())


def to_bytes(model: Model) -> bytes:
    """What `save` writes."""
    return model._file


def from_bytes(data: bytes, path: str | os.PathLike[str] = "the model") -> Model:
    """`load` of a file that has been read already."""
    return Model(**read_parts(path, data)._asdict())


@lru_cache(maxsize=1)
def _unpickled(data: bytes) -> Model:
    """A pool that is given `model.parse` sends the model again with every task."""
    return from_bytes(data)
