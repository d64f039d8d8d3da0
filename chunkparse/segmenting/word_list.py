"""English words, for the tokeniser's doubtful cases. training/build_word_list.py makes the list."""

import gzip
from abc import ABC, abstractmethod
from enum import Enum, auto
from functools import cache

from chunkparse.support.resources import bundled

WORD_LIST = bundled("data", "english-words.txt.gz")
"""A line of lower-case words for each `WordKind`."""


class WordKind(Enum):
    OPENER = auto()
    """With a capital letter it nearly always starts a sentence: However, Nobody, The."""
    COMMON = auto()
    """It seldom has a capital letter inside a sentence."""
    OTHER = auto()


# The list is counted in edited prose, which has few of these.
_INFORMAL_OPENERS = (
    "anyway anyways btw congrats hello hey hi hopefully lol ok okay please sorry thank thanks wow "
    "yeah yep definitely highly cheers regards sincerely ca wo im ive dont"
)
# These end more addresses and file names than they start careless sentences.
_ENDINGS_OF_NAMES = ("a", "am", "as", "be", "by", "ca", "do", "go", "is", "me", "to", "us")
_SITES = ("amazon", "google", "yahoo")


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


FUNCTION_WORDS = word_set(
    "a an the this these those my your his her its our their some any every each no of in on at "
    "to for from by with without about into onto over under between among through during after "
    "before against than as like via per and or but nor if that which who whom whose when where "
    "while because although whether is are was were be been has have had will would can could "
    "may might must should called named titled entitled said says"
)
"""Words that seldom end a sentence or a heading."""


@cache
def _kinds() -> dict[str, WordKind]:
    lines = gzip.decompress(WORD_LIST.read_bytes()).decode().split("\n")
    kinds: dict[str, WordKind] = {}
    for kind, line in zip(WordKind, lines, strict=True):
        kinds.update(dict.fromkeys(line.split(), kind))
    return kinds | dict.fromkeys(_INFORMAL_OPENERS.split(), WordKind.OPENER)


def word_kind(word: str) -> WordKind | None:
    """None for a word that is not listed."""
    return _kinds().get(word.lower())


def is_opener(token: str) -> bool:
    """True for a capitalised word that is unlikely anywhere but at the start of a sentence.

    >>> [is_opener(token) for token in ("Nobody", "nobody", "Army", "IT")]
    [True, False, False, False]
    """
    return ENGLISH_WORDS.is_opener(token)


def is_capitalised_common_word(token: str) -> bool:
    return ENGLISH_WORDS.is_capitalised_common_word(token)


class Words(ABC):
    """What the rules for line breaks ask about the words of a language."""

    function_words: frozenset[str]
    """Words that seldom end a sentence or a heading."""

    @abstractmethod
    def kind(self, word: str) -> WordKind | None:
        """Return the kind of a word in any case, or None if it is not listed."""

    def is_opener(self, token: str) -> bool:
        """Return whether a token is capitalised as it would be only at the start of a sentence."""
        return token.istitle() and self.kind(token) is WordKind.OPENER

    def is_capitalised_common_word(self, token: str) -> bool:
        return token.istitle() and self.kind(token) in (WordKind.OPENER, WordKind.COMMON)


class _EnglishWords(Words):
    function_words = FUNCTION_WORDS

    def kind(self, word: str) -> WordKind | None:
        return word_kind(word)


ENGLISH_WORDS = _EnglishWords()


def starts_run_on(before: str, after: str) -> bool:
    """Whether a full stop with no space ends a sentence between these words.

    >>> [starts_run_on(*name.split(".")) for name in ("school.it", "example.org", "setup.py")]
    [True, False, False]
    """
    is_word = len(before) > 1 and word_kind(before) is not None and before.lower() not in _SITES
    starts = after == "i" or word_kind(after) is WordKind.OPENER
    return is_word and starts and after.islower() and after not in _ENDINGS_OF_NAMES
