"""A batch of sentences at one level, and the brackets that a level finds in it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array

NO_BRACKET = 0
"""The class of an item where no phrase opens, or closes. Other classes are label codes."""

COLUMNS = ("word", "tag")


class Brackets(NamedTuple):
    """Phrases that do not overlap, from left to right.

    Attributes:
        firsts: Integers of shape (n_phrases,): each phrase's first item.
        lasts: Of the same shape: its last item.
        labels: Of the same shape: its label code.
    """

    firsts: Array
    lasts: Array
    labels: Array

    def streams(self, size: int) -> tuple[Array, Array]:
        """The open and the close stream: for each item, the label of the bracket there."""
        opens, closes = np.full((2, size), NO_BRACKET, dtype=np.int32)
        opens[self.firsts] = self.labels
        closes[self.lasts] = self.labels
        return opens, closes

    def per_sentence(self, starts: Array) -> Array:
        """Count the phrases of each sentence, whose first items are at `starts`."""
        return np.diff(np.searchsorted(self.firsts, starts))

    def where(self, kept: Array) -> "Brackets":
        return Brackets(self.firsts[kept], self.lasts[kept], self.labels[kept])


@dataclass(frozen=True)
class ItemBatch:
    """The items of many sentences, end to end. An item is a word or a compressed phrase.

    Attributes:
        starts: Integers of shape (n_sentences + 1,): each sentence's first item, then `n_items`.
        words: Of shape (n_items,): the code of each head word.
        tags: Of shape (n_items,): the code of each tag or label.
        heads: Of shape (n_items,): each head word's position in the batch.
        edges: Of shape (n_items + 1,): the position of each item's first token, then of the end.
    """

    starts: Array
    words: Array
    tags: Array
    heads: Array
    edges: Array

    @classmethod
    def of_tokens(cls, starts: Array, words: Array, tags: Array) -> "ItemBatch":
        positions = np.arange(len(words) + 1)
        return cls(starts, words, tags, positions[:-1], positions)

    def __len__(self) -> int:
        return len(self.words)

    @property
    def columns(self) -> dict[str, Array]:
        return {"word": self.words, "tag": self.tags}
