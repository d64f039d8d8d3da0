"""Puts together words that a hyphen has broken at the end of a line."""

import unicodedata

import regex

from chunkparse.segmenting.word_list import is_opener, word_kind

HYPHENS = "-\u00ad\u2010"
LINE_BREAK = r"[ \t]{0,3}+(?:\r{0,2}\n|\r)(?:[ \t]{0,40}+>)*+[ \t]{0,40}+"
BREAK = regex.compile(rf"[{HYPHENS}](?<=(?P<left>\w+).){LINE_BREAK}(?=(?P<right>\w+-?))")

_SUSPENDING = ("and", "or", "nor", "to")
_PREFIXES = ("anti", "neo", "non", "pseudo", "quasi", "self", "semi")
# These are words too, but far more often the last syllable of one.
_ENDINGS = ("able", "age", "al", "ate", "ed", "er", "es", "ing", "ion", "ions", "less", "ly")


def joint(found: regex.Match[str]) -> str | None:
    """What stands for a `BREAK` in the whole word. None if the two parts are not one word."""
    if found[0][0] == "\u00ad":
        return ""
    left, right = (unicodedata.normalize("NFKC", found[part]) for part in ("left", "right"))
    goes_on, right = right.endswith("-"), right.removesuffix("-")
    if right == "I" or (left[-1].islower() and is_opener(right)):  # a dash, typed as a hyphen
        return None
    if not (left[-1].isalpha() and right[0].isalpha()) or left[-1].isupper() != right[0].isupper():
        return None if right in _SUSPENDING and not goes_on else found[0][0]
    if word_kind(f"{left}-{right}"):
        return found[0][0]
    if word_kind(left + right):
        return ""
    if right in _SUSPENDING and not goes_on:  # pre- and post-war
        return None
    return found[0][0] if _is_compound(left.lower(), right.lower()) else ""


def _is_compound(left: str, right: str) -> bool:
    if right in _ENDINGS:
        return False
    stems = (right, right.removesuffix("s"), right.removesuffix("ed"))
    is_word = word_kind(right) or any(len(stem) > 3 and word_kind(stem) for stem in stems)
    return left in _PREFIXES or bool(is_word and word_kind(left))


def rejoined(token: str) -> str:
    r"""The token without its line breaks.

    >>> rejoined("recom-\nmended"), rejoined("well-\nknown")
    ('recommended', 'well-known')
    """
    return BREAK.sub(lambda found: joint(found) or "", token)
