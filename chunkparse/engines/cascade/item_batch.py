"""A batch of sentences at one level, and the brackets that a level finds in it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array

NO_BRACKET = 0
"""The class of an item where no phrase opens, or closes. Other classes are label codes."""

COLUMNS = ("word", "tag")


class Brackets(NamedTuple):
    """Phrases that do not overlap, from left to right: first item, last item, label code."""

    firsts: Array
    lasts: Array
    labels: Array

    def streams(self, size: int) -> tuple[Array, Array]:
        """The open and the close stream: for each item, the label of the bracket there."""
        opens, closes = np.full((2, size), NO_BRACKET, dtype=np.int32)
        opens[self.firsts], closes[self.lasts] = self.labels, self.labels
        return opens, closes

    def per_sentence(self, starts: Array) -> Array:
        return np.diff(np.searchsorted(self.firsts, starts))

    def where(self, kept: Array) -> "Brackets":
        return Brackets(self.firsts[kept], self.lasts[kept], self.labels[kept])


@dataclass(frozen=True)
class ItemBatch:
    """The items of many sentences, end to end. An item is a word or a compressed phrase."""

    starts: Array  # each sentence's first item, then the number of items
    words: Array  # the code of the head word
    tags: Array  # the code of the tag or label
    heads: Array  # the head word's position in the batch
    edges: Array  # the position in the batch of each item's first token, then of the end

    @classmethod
    def of_tokens(cls, starts: Array, words: Array, tags: Array) -> "ItemBatch":
        positions = np.arange(len(words) + 1)
        return cls(starts, words, tags, positions[:-1], positions)

    def __len__(self) -> int:
        return len(self.words)

    @property
    def columns(self) -> dict[str, Array]:
        return {"word": self.words, "tag": self.tags}
