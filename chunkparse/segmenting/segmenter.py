"""The first part of every model: what finds the tokens of raw text, and judges its stops.

The sentence splitter knows of paragraphs, lists and line breaks, which are alike in all languages.
It asks a segmenter about everything else.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from chunkparse.segmenting import boundaries
from chunkparse.segmenting.hyphenation import rejoined
from chunkparse.segmenting.token_window import TokenWindow
from chunkparse.segmenting.word_list import ENGLISH_WORDS, Words
from chunkparse.trees.tree import Place

if TYPE_CHECKING:  # it needs NumPy, which the English rules do not
    from chunkparse.segmenting.known_marks import KnownMarks


class Segmenter(ABC):
    """Finds the tokens of a text. Several threads may use one.

    Only `token_places` must be written. By default, sentences end as they do in English.
    """

    is_english: ClassVar[bool] = False
    """Whether it is the English rules, which need nothing from a model's file."""
    capitals_start_sentences: ClassVar[bool] = True
    """Whether an English word such as "However" starts one, although no stop comes before it."""
    marks: "KnownMarks | None" = None
    """The punctuation that its model's parser knows, if other marks need stand-ins."""

    @abstractmethod
    def token_places(self, text: str) -> list[Place]:
        """Return where each token starts and ends, in the order of the text."""

    @property
    def words(self) -> Words:
        """What the rules for line breaks know of the language's words."""
        return ENGLISH_WORDS

    def tokens_at(self, text: str, places: list[Place]) -> list[str]:
        """Return the tokens as the text spells them, but for a word that a line end has broken."""
        tokens = [text[start:end] for start, end in places]
        if "\n" not in text and "\r" not in text:
            return tokens
        return [self.rejoined(t) if "\n" in t or "\r" in t else t for t in tokens]

    def rejoined(self, token: str) -> str:
        """Return a token without its line breaks, and without the hyphens that only mark those."""
        return rejoined(token)

    def settled_length(self, text: str) -> int:
        """Return how much of a text that ends in a space has the same tokens, whatever follows."""
        return len(text)

    def ends_sentence(self, window: TokenWindow, at: int, end: int) -> bool:
        """Return whether the stop, abbreviation or emoticon at `at` ends its sentence.

        The quotes and other marks that cling to it reach up to `end`.
        """
        return boundaries.ends_sentence(window, at, end)

    def settle(self, tokens: list[str], places: list[Place], numbered: bool) -> None:  # noqa: B027
        """Change the tokens and their places where it takes the whole sentence to tell.

        `numbered` says that the first two tokens are a list's number and its full stop.
        """

    def settle_line(self, tokens: list[str], places: list[Place], numbered: bool) -> None:
        """Do as `settle` does, for a text that was given as one sentence."""
        self.settle(tokens, places, numbered)


@dataclass(frozen=True)
class GivenTokeniser(Segmenter):
    """A segmenter that is one function, such as the Chinese engine's search of its dictionary."""

    find: Callable[[str], list[Place]]

    def token_places(self, text: str) -> list[Place]:
        return self.find(text)


def join_tokens(tokens: list[str], places: list[Place], at: int) -> None:
    """Make one token of the one at a position and the next."""
    tokens[at : at + 2] = [tokens[at] + tokens[at + 1]]
    places[at : at + 2] = [(places[at][0], places[at + 1][1])]


def split_off_stop(tokens: list[str], places: list[Place], at: int) -> None:
    """Make a token of its own of the full stop with which a token ends."""
    start, end = places[at]
    tokens[at : at + 1] = [tokens[at][:-1], "."]
    places[at : at + 1] = [(start, end - 1), (end - 1, end)]
