"""English words, for the tokeniser's doubtful cases. training/build_word_list.py makes the list."""

import gzip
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
    return token.istitle() and word_kind(token) is WordKind.OPENER


def is_capitalised_common_word(token: str) -> bool:
    return token.istitle() and word_kind(token) in (WordKind.OPENER, WordKind.COMMON)


def starts_run_on(before: str, after: str) -> bool:
    """Whether a full stop with no space ends a sentence between these words.

    >>> [starts_run_on(*name.split(".")) for name in ("school.it", "example.org", "setup.py")]
    [True, False, False]
    """
    is_word = len(before) > 1 and word_kind(before) is not None and before.lower() not in _SITES
    starts = after == "i" or word_kind(after) is WordKind.OPENER
    return is_word and starts and after.islower() and after not in _ENDINGS_OF_NAMES
