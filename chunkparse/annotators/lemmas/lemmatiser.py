"""A memory-based lemmatiser.

It stores each word of a treebank with its tag and its lemma. For a new word, the stored words with
the same tag and the most similar ending say how to change that ending: *ponies* learns from
*colonies*. Those with the most similar beginning do the same for the beginning, which is how a
Dutch participle loses its *ge-*. Less similar words have a small vote too, and it decides when
their change gives a known lemma and that of the nearest does not.
"""

from collections.abc import Sequence, Set
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from chunkparse.annotators.annotator import Annotator
from chunkparse.annotators.lemmas.changes import folded
from chunkparse.annotators.lemmas.memory import unpack
from chunkparse.annotators.lemmas.recall import Recall
from chunkparse.support.errors import ModelError
from chunkparse.support.memo import Memo
from chunkparse.support.state import State, StateReader
from chunkparse.trees.batch import Batch
from chunkparse.trees.normalise import EMPTY_ELEMENT
from chunkparse.trees.parse_options import LEMMAS
from chunkparse.trees.tree import Tree


class Lemmatiser(Annotator):
    """Gives the lemmas of tagged words. `learn_lemmatiser` makes one.

    Its memory stays packed until the first lemma is asked for, so it costs a model nothing else.
    """

    saved_as = "lemmas"
    gives = LEMMAS

    def __init__(self, packed: bytes) -> None:
        self._packed = packed
        self._by_tag = Memo(lambda tag: Memo(self._recall.for_tag(tag).lemma))

    @cached_property
    def packed(self) -> bytes:
        """The memory, as `memory.py` packs it."""
        return self._packed

    def __reduce__(self) -> tuple[Any, ...]:
        """Send a worker process only the packed memory."""
        return Lemmatiser, (self.packed,)

    def state(self) -> State:
        return {"memory": np.frombuffer(self.packed, np.uint8)}

    @classmethod
    def from_state(cls, reader: StateReader) -> "Lemmatiser":
        """Return a saved lemmatiser. No kernel reads its memory, which is checked on first use."""
        return cls(reader.array("memory", np.uint8, (None,)).tobytes())

    @cached_property
    def _recall(self) -> Recall:
        try:
            return Recall(unpack(self.packed))
        except ModelError as error:
            raise ModelError(
                f"the model's lemmatiser is damaged ({error}). Copy the model again, or train it "
                "anew."
            ) from None

    @property
    def tags(self) -> Set[str]:
        """The tags that it has learnt. A word with any other tag is its own lemma."""
        return self._recall.memory.tags.keys()

    def lemmas(self, tokens: Sequence[str], tags: Sequence[str]) -> tuple[str, ...]:
        """Return the lemma of each token."""
        by_tag = self._by_tag
        lemmas = [by_tag[tag][token] for token, tag in zip(tokens, tags, strict=True)]
        if not self._ambiguous_words.isdisjoint(tokens):
            memories = self._recall.memory.tags
            for position, (token, next_token) in enumerate(pairwise(tokens)):
                if token in self._ambiguous_words and tags[position] in memories:
                    in_context = memories[tags[position]].by_next_word
                    pair = folded(f"{token}\n{next_token}")
                    lemmas[position] = in_context.get(pair, lemmas[position])
        return tuple(lemmas)

    @cached_property
    def _ambiguous_words(self) -> set[str]:
        """The words whose lemma may depend on the next one, as they may be written."""
        memories = self._recall.memory.tags.values()
        words = {pair.partition("\n")[0] for each in memories for pair in each.by_next_word}
        words |= {word.replace("'", "’") for word in words}
        return words | set(map(str.capitalize, words)) | set(map(str.upper, words))

    def annotate(self, batch: Batch) -> Batch:
        return replace(batch, ranked=[list(map(self.with_lemmas, trees)) for trees in batch.ranked])

    def with_lemmas(self, tree: Tree) -> Tree:
        """Return the tree with a lemma for each word. Those that it has already stay."""
        if tree.lemmas and all(tree.lemmas):
            return tree
        lemmas: tuple[str | None, ...] = self.lemmas(tree.tokens, tree.tags)
        if tree.lemmas or EMPTY_ELEMENT in tree.tags:
            own = tree.lemmas or [None] * len(lemmas)
            lemmas = tuple(
                None if tag == EMPTY_ELEMENT else given or guessed
                for given, guessed, tag in zip(own, lemmas, tree.tags, strict=True)
            )
        return replace(tree, lemmas=lemmas)
