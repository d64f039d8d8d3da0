"""The marks that every segmenter knows: stops, quotes, emoticons and the numbers of lists."""

import regex

from chunkparse.support.memo import Memo

EMOTICON = r"(?:[:;=]['’]?-?(?:\)++|\(++|[DPpO/|*\]])|</?3++|\^_*+\^|-_++-|\(-?:)"
ENUMERATOR = r"(?:\d{1,3}(?:\.\d{1,2}){0,3}|[A-Za-z]|[ivx]{2,4}|[IVX]{2,4})"
"""What counts the items of a list: 1, 2.3, a, iv."""
URL = r"""(?:(?i:https?|ftp)://|www\.)(?:[^\s<>"“”«»()。]|\([^\s()。]{0,100}\))*(?<![.,;:!?'’\]])"""
MAIL_ADDRESS = r"\w[\w.+-]{0,63}+@\w[\w-]*+(?:\.\w[\w-]*+)++"
COLOUR_CODE = r"\x1b\[[\d;]{0,20}[mK]"
"""What a terminal takes as an order, and does not show."""
DIRECTION_MARKS = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069"
"""Marks of writing direction, and the word joiner. They are neither tokens nor spaces."""
INVISIBLE = rf"\x00-\x08\x0e-\x1f\u200b\ufeff{DIRECTION_MARKS}"
"""For a character class: those, control codes and zero-width spaces."""

_STOP = regex.compile(r"\p{Sentence_Terminal}+|…")
# A full stop also ends abbreviations, and English has ? and ! inside sentences.
_SURE_STOP = regex.compile(r"(?![.?!．․﹒‼⁉])\p{Sentence_Terminal}")

STOP_CHARACTERS = Memo(lambda character: bool(_STOP.match(character)))
"""Whether a character is an ellipsis or one of Unicode's sentence terminators."""
SURE_STOPS = Memo(lambda character: bool(_SURE_STOP.match(character)))
"""Whether a character does nothing but end sentences, as 。, । and ؟ do."""


def is_stop(token: str) -> bool:
    """Return whether a token has only marks that end sentences.

    >>> [is_stop(token) for token in ("?!", "।", "etc.", ";")]
    [True, True, False, False]
    """
    return STOP_CHARACTERS[token[-1:]] and bool(_STOP.fullmatch(token))
