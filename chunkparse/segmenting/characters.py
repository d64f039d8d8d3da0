"""Characters as a learnt segmenter sees them: in one spelling, and by their shapes.

A character's shape is one character too:

| Shape | Characters |
|---|---|
| `a`, `A` | Letters of scripts that put spaces between words. `A` is a capital. |
| `9` | Digits and other numerals |
| `H`, `h`, `K` | Han, hiragana and katakana |
| `T` | Letters of the other scripts that have no spaces, such as Thai |
| `m`, `t` | Accents and vowel signs that combine with an `a`, and with a `T` |
| itself | Any other mark |

Saved segmenters hold shapes and folded characters, so neither may change.
"""

import unicodedata
from collections.abc import Callable

import regex

UNSPACED = frozenset("HhKTt")
"""The shapes of scripts that put no spaces between words."""
LETTERS = frozenset("aAm")
WORDLIKE = LETTERS | UNSPACED | {"9"}

_NO_SPACES = r"\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}\p{Tibetan}"
_SHAPES = [
    (shape, regex.compile(pattern))
    for shape, pattern in [
        ("H", r"[\p{Han}〆]"),
        ("h", r"\p{Hiragana}"),
        ("K", r"[\p{Katakana}ーｰﾞﾟ]"),
        ("t", rf"(?=\p{{M}})[{_NO_SPACES}]"),
        ("T", rf"(?=\p{{L}})[{_NO_SPACES}]"),
        ("m", r"[\p{M}\u200c\u200d]"),
        ("A", r"[\p{Lu}\p{Lt}]"),
        ("a", r"\p{L}"),
        ("9", r"\p{N}"),
    ]
]
_PLAIN_MARKS = {
    **dict.fromkeys("’‘‚‛´`ʼ′", "'"),
    **dict.fromkeys("“”„‟«»‹›″", '"'),
    **dict.fromkeys("\u2010\u2011\u2212", "-"),
}


class _Translation(dict[int, str]):
    """A table for `str.translate` that fills itself."""

    def __init__(self, function: Callable[[str], str]) -> None:
        self._function = function

    def __missing__(self, code: int) -> str:
        found = self[code] = self._function(chr(code))
        return found


def _fold(character: str) -> str:
    if character in _PLAIN_MARKS:
        return _PLAIN_MARKS[character]
    # Only letters and digits lose their width: a Chinese ， is not the comma of numbers.
    plain = unicodedata.normalize("NFKC", character) if character.isalnum() else character
    lower = (plain if len(plain) == 1 else character).lower()
    return lower[0]  # İ becomes two characters


def _shape(character: str) -> str:
    if character in _PLAIN_MARKS:
        return _PLAIN_MARKS[character]
    return next((shape for shape, pattern in _SHAPES if pattern.match(character)), character)


_FOLDED = _Translation(_fold)
_SHAPE_OF = _Translation(_shape)


def folded(text: str) -> str:
    """Return the text in lower case and with plain quotes. Its length stays the same.

    >>> folded("«L’Été»")
    '"l\\'été"'
    """
    return text.translate(_FOLDED)


def shapes_of(text: str) -> str:
    """Return the shape of each character.

    >>> shapes_of("L’an 2"), shapes_of("船がドックへ。")
    ("A'aa 9", 'HhKKKh。')
    """
    return text.translate(_SHAPE_OF)
