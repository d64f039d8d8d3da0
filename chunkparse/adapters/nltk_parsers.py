"""A model as one of NLTK's parsers or chunkers."""

import os
from collections.abc import Iterable, Iterator
from typing import Any

import nltk
from nltk.chunk.api import ChunkParserI
from nltk.parse.api import ParserI

from chunkparse.formats.text.sentences import SentenceLike
from chunkparse.models.model import Model, load
from chunkparse.support.errors import UsageError
from chunkparse.trees.conversion import chunk_structure


def _opened(model: Model | str | os.PathLike[str] | None) -> Model:
    return model if isinstance(model, Model) else load(model)


class NltkParser(ParserI):
    """A model as NLTK's `ParserI`. Its trees are under TOP.

    Parameters:
        model: A `Model`, or what `load` takes.
        k: The most trees for a sentence.

    Example:
        >>> import chunkparse
        >>> parser = chunkparse.NltkParser("english-fast")
        >>> parser.parse_one(["We", "left", "."]).pos()
        [('We', 'PRP'), ('left', 'VBD'), ('.', '.')]
    """

    def __init__(self, model: Model | str | os.PathLike[str] | None = None, k: int = 1) -> None:
        self.model, self.k = _opened(model), k

    def grammar(self) -> Any:
        """That of `Model.grammar`. A model that has none raises `NotImplementedError`.

        Example:
            >>> import chunkparse
            >>> from nltk import CFG
            >>> model = chunkparse.train(CFG.fromstring("S -> 'hi'"), "viterbi")
            >>> chunkparse.NltkParser(model).grammar().start()
            S
        """
        try:
            return self.model.grammar()
        except UsageError as error:  # NLTK's way for a parser to say that it has none
            raise NotImplementedError(str(error)) from None

    def parse(self, sent: SentenceLike) -> Iterator[nltk.Tree]:
        """An iterator of up to `k` trees, the best first.

        Parameters:
            sent: What `Model.parse` takes.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.NltkParser("english-fast")
            >>> [tree[0].label() for tree in parser.parse("We left.")]
            ['S']
        """
        return next(self.parse_sents([sent]))

    def parse_sents(
        self, sents: Iterable[SentenceLike], jobs: int = 1
    ) -> Iterator[Iterator[nltk.Tree]]:
        """What `parse` gives for each sentence. It works in batches, which is faster.

        Parameters:
            sents: Any iterable of what `parse` takes.
            jobs: Cores to use; -1 is all of them.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.NltkParser("english-fast")
            >>> [next(trees).leaves() for trees in parser.parse_sents(["We left.", "Stop!"])]
            [['We', 'left', '.'], ['Stop', '!']]
        """
        ranked = self.model.kbest_many(sents, self.k, jobs)
        return ((tree.to_nltk() for tree in trees if tree.tokens) for trees in ranked)

    def raw_parse(self, sentence: str) -> Iterator[nltk.Tree]:
        """The same as `parse`, under the name that NLTK's `CoreNLPParser` has for a string.

        Parameters:
            sentence: One sentence, not yet tokenised.

        Example:
            >>> import chunkparse
            >>> next(chunkparse.NltkParser("english-fast").raw_parse("We left.")).leaves()
            ['We', 'left', '.']
        """
        return self.parse(sentence)

    def raw_parse_sents(self, sentences: Iterable[str]) -> Iterator[Iterator[nltk.Tree]]:
        """The same as `parse_sents`, under the name that `CoreNLPParser` has for strings.

        Parameters:
            sentences: Each a string of one sentence.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.NltkParser("english-fast")
            >>> [next(trees).leaves() for trees in parser.raw_parse_sents(["We left.", "Stop!"])]
            [['We', 'left', '.'], ['Stop', '!']]
        """
        return self.parse_sents(sentences)

    def parse_text(self, text: str) -> Iterator[nltk.Tree]:
        """The best tree of each sentence of running text, as `CoreNLPParser` gives them.

        Parameters:
            text: A string of any number of sentences.

        Example:
            >>> import chunkparse
            >>> parser = chunkparse.NltkParser("english-fast")
            >>> [tree.leaves() for tree in parser.parse_text("We left. Stop!")]
            [['We', 'left', '.'], ['Stop', '!']]
        """
        return (tree.to_nltk() for tree in self.model.parse_text(text))


class NltkChunker(ChunkParserI):
    """A model as NLTK's `ChunkParserI`. Its trees have (word, tag) leaves under S.

    Parameters:
        model: A `Model`, or what `load` takes.

    Example:
        >>> import chunkparse
        >>> chunker = chunkparse.NltkChunker("english-fast")
        >>> print(chunker.parse("We saw the dog."))
        (S (NP We/PRP) saw/VBD (NP the/DT dog/NN) ./.)
    """

    def __init__(self, model: Model | str | os.PathLike[str] | None = None) -> None:
        self.model = _opened(model)

    def parse(self, tokens: SentenceLike) -> nltk.Tree:
        """The tree of one sentence's base chunks.

        Parameters:
            tokens: What `Model.parse` takes.

        Example:
            >>> import chunkparse
            >>> chunker = chunkparse.NltkChunker("english-fast")
            >>> print(chunker.parse([("the", "DT"), ("dog", "NN")]))
            (S (NP the/DT dog/NN))
        """
        return next(self.parse_sents([tokens]))

    def parse_sents(self, sents: Iterable[SentenceLike], jobs: int = 1) -> Iterator[nltk.Tree]:
        """What `parse` gives for each sentence. It works in batches, which is faster.

        Parameters:
            sents: Any iterable of what `parse` takes.
            jobs: Cores to use; -1 is all of them.

        Example:
            >>> import chunkparse
            >>> chunker = chunkparse.NltkChunker("english-fast")
            >>> [str(tree[0]) for tree in chunker.parse_sents(["We left.", "The dog sat."])]
            ['(NP We/PRP)', '(NP The/DT dog/NN)']
        """
        return map(chunk_structure, self.model.chunk_many(sents, jobs))

    # NLTK's own versions of these two would iterate over the tree, and give its children.
    def parse_one(self, sent: SentenceLike) -> nltk.Tree:
        """The same as `parse`.

        Parameters:
            sent: What `Model.parse` takes.

        Example:
            >>> import chunkparse
            >>> chunker = chunkparse.NltkChunker("english-fast")
            >>> chunker.parse_one("We left.").label()
            'S'
        """
        return self.parse(sent)

    def parse_all(self, sent: SentenceLike) -> list[nltk.Tree]:
        """A list of the one tree that `parse` gives.

        Parameters:
            sent: What `Model.parse` takes.

        Example:
            >>> import chunkparse
            >>> chunker = chunkparse.NltkChunker("english-fast")
            >>> len(chunker.parse_all("We left."))
            1
        """
        return [self.parse(sent)]
