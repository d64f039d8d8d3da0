"""How a token is spelled in bracket notation, and how a model looks it up."""

import re
import unicodedata
from collections.abc import Sequence

from chunkparse.support.memo import Memo

HYPHEN = "-U+002D-"

# White space would split a leaf, and NLTK takes a final backslash for an escaped bracket.
_UNSAFE = re.compile(r"[()\s]|\\\Z")
_ESCAPED = re.compile(r"-([LR]RB)-|-U\+([0-9A-F]{4})-")
_BRACKETS = {"(": "-LRB-", ")": "-RRB-"}
_PENN_SPELLINGS = {
    "-LRB-": "(",
    "-RRB-": ")",
    "-LCB-": "{",
    "-RCB-": "}",
    "-LSB-": "[",
    "-RSB-": "]",
    "\\/": "/",
    "\\*": "*",
    "’": "'",
    "‘": "`",
    "“": "``",
    "”": "''",
    "—": "--",
    "–": "--",
    "…": "...",
    "\u2010": "-",
    "\u2011": "-",
    "\u2212": "-",
    "\u2044": "/",
}
_PENN_SPELLING = re.compile("|".join(map(re.escape, _PENN_SPELLINGS)))
# Soft hyphens, zero-width spaces, word joiners and marks of writing direction.
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
# Unicode decomposes these too, but they are the usual spelling: 1º, Thai, Lao and Korean letters.
_USUAL = re.compile("[ªº\u0e00-\u0eff\u3131-\u318e]")
_ACCENTED = re.compile("[A-Za-z][\u0300-\u036f]+")


def escape(token: str) -> str:
    """The token as one leaf that NLTK and EVALB read.

    >>> escape("(a)symmetric"), escape("New York")
    ('-LRB-a-RRB-symmetric', 'New-U+0020-York')
    """
    if token.isalnum():
        return token
    leaf = _UNSAFE.sub(_spell, token)
    # Penn's own -LRB- stays, and means a bracket. Other hyphens must not look like an escape.
    if (leaf != token or "-U+" in token) and unescape(leaf) != token:
        return _UNSAFE.sub(_spell, token.replace("-", HYPHEN))
    return leaf


class _TwiceSpelled(str):
    """A token that prints in its escaped spelling, and equals both that and its own.

    So one of NLTK's trees has the user's tokens as leaves, and also equals its string read back.
    """

    __hash__ = str.__hash__

    def __str__(self) -> str:
        return escape(self[:])

    def __eq__(self, other: object) -> bool:
        return other in (self[:], str(self))

    def __ne__(self, other: object) -> bool:
        return not self == other


def printable(token: str) -> str:
    """Return the token as a string that NLTK, which escapes nothing, can print in a tree."""
    return token if escape(token) == token else _TwiceSpelled(token)


def _spell(found: re.Match[str]) -> str:
    return _BRACKETS.get(found[0]) or f"-U+{ord(found[0]):04X}-"


def unescape(leaf: str) -> str:
    """The token that `escape` spelled so."""
    return _ESCAPED.sub(_restore, leaf) if "-" in leaf else leaf


def _restore(found: re.Match[str]) -> str:
    if found[1]:
        return "(" if found[1] == "LRB" else ")"
    character = chr(int(found[2], 16))
    return character if character == "-" or _UNSAFE.match(character) else found[0]


def lookup_form(token: str) -> str:
    r"""One spelling for a token that treebanks and prose spell differently.

    >>> lookup_form("1\\/2"), lookup_form("-LCB-"), lookup_form("n’t")
    ('1/2', '{', "n't")
    >>> lookup_form("ﬁve"), lookup_form("Ｂｏｌｄ"), lookup_form("½")
    ('five', 'Bold', '1/2')
    """
    if not token.isascii():
        token = _plain_letters(token)
    if token.isalnum():
        return token
    return _PENN_SPELLING.sub(lambda found: _PENN_SPELLINGS[found[0]], token)


def _plain_letters(token: str) -> str:
    visible = _INVISIBLE.sub("", token) or token
    if unicodedata.is_normalized("NFKC", visible):
        return visible
    plain = "".join(map(_plain_letter, visible))
    return _ACCENTED.sub(lambda found: unicodedata.normalize("NFC", found[0]), plain)


def _plain_letter(character: str) -> str:
    """Only letters and digits change: a Chinese treebank's ， is not its comma in numbers."""
    compatible = unicodedata.decomposition(character).startswith("<")
    if not compatible or not character.isalnum() or _USUAL.match(character):
        return character
    plain = unicodedata.normalize("NFKC", character)
    return character if " " in plain else plain


_FORMS = Memo(lookup_form)


def lookup_forms(tokens: Sequence[str]) -> list[str]:
    """The `lookup_form` of each token, with straight quotes turned to open and close.

    >>> lookup_forms(['"', "No", '"'])
    ['``', 'No', "''"]
    """
    forms = list(map(_FORMS.__getitem__, tokens))
    if '"' in forms:
        places = [place for place, form in enumerate(forms) if form == '"']
        first = places[0]
        after_clause = first == len(forms) - 1 or forms[first - 1] in (",", ".", "!", "?")
        began_earlier = len(places) % 2 == 1 and first > 0 and after_clause
        for number, place in enumerate(places, began_earlier):
            forms[place] = "''" if number % 2 else "``"
    return forms
