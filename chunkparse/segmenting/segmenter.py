"""The first part of every model: what finds the tokens of raw text.

The sentence splitter works on those tokens, so it serves every segmenter.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from chunkparse.trees.tree import Place


class Segmenter(ABC):
    """Finds the tokens of a text. Several threads may use one."""

    is_english: ClassVar[bool] = False
    """Whether it is the English rules, which need nothing from a model's file."""

    @abstractmethod
    def token_places(self, text: str) -> list[Place]:
        """Return where each token starts and ends, in the order of the text."""


@dataclass(frozen=True)
class GivenTokeniser(Segmenter):
    """A segmenter that is one function, such as the Chinese engine's search of its dictionary."""

    find: Callable[[str], list[Place]]

    def token_places(self, text: str) -> list[Place]:
        return self.find(text)
