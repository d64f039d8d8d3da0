"""Finds the runs of a text: the stretches between spaces, each of which is cut on its own.

No decision looks beyond its run. So tokens do not depend on where a long text was cut into parts,
and a run that was seen before costs one lookup.
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

import regex

from chunkparse.segmenting.marks import COLOUR_CODE, EMOTICON, INVISIBLE, MAIL_ADDRESS, URL

# Readers may cut a text after 。, as after a space.
RUN = re.compile(r"[^\s。]+。?|。")

# In a script with no spaces, an address ends where that script goes on.
_URL = URL.replace(r"[^\s", r"[^\s\p{Han}\p{Thai}\u3000-\u30ff\uff00-\uffef")
# What a treebank shows too seldom to be learnt. Each is one token, or with `skipped` none.
_SPECIAL = regex.compile(
    rf"""
      (?P<skipped>{COLOUR_CODE}|(?<![\p{{L}}\p{{M}}])[{INVISIBLE}]++|[{INVISIBLE}]++(?!\p{{L}}))
    | {_URL} | (?a:(?<![\w.+-]){MAIL_ADDRESS}) | ^{EMOTICON}$ | ^-[LR][RSC]B-$
    | (?<![\w.-])(?:[\p{{Latin}}\p{{Cyrillic}}\p{{Greek}}]{{1,2}}+\.-?+){{2,8}}+(?<=\.)(?!\w)
    | \p{{Regional_Indicator}}{{1,2}} | (?=\p{{Extended_Pictographic}})\X
    """,
    regex.VERBOSE,
)
_MAY_BE_SPECIAL = regex.compile(
    rf"[{INVISIBLE}@:;=<^_\p{{Regional_Indicator}}\p{{Extended_Pictographic}}]|\..|B-"
)
_UNSEEN = regex.compile(rf"[{INVISIBLE}\u00ad]")
_LETTER = regex.compile(rf"(?s)(.\p{{M}}*+)[{INVISIBLE}\u00ad]*+")


class RunPart(NamedTuple):
    """A part of a run that the chunker cuts, or that is one token whatever the language."""

    start: int
    end: int
    is_token: bool


def parts_of_run(run: str) -> Iterator[RunPart]:
    """Yield the parts of a run, of which most have only one. Invisible marks are left out."""
    reached = 0
    if _MAY_BE_SPECIAL.search(run):
        for found in _SPECIAL.finditer(run):
            if reached < found.start():
                yield RunPart(reached, found.start(), False)
            if not found["skipped"]:
                yield RunPart(found.start(), found.end(), True)
            reached = found.end()
    if reached < len(run):
        yield RunPart(reached, len(run), False)


def as_seen(text: str) -> tuple[str, list[int] | None]:
    """Return a text with its accents composed and without soft hyphens and the like.

    If that changes it, also return where each character that is left came from, and then the end.
    """
    if text.isascii() and text.isprintable():
        return text, None
    if unicodedata.is_normalized("NFC", text) and not _UNSEEN.search(text):
        return text, None
    letters = []
    origins = []
    for found in _LETTER.finditer(text):
        letter = unicodedata.normalize("NFC", found[1])
        letters.append(letter)
        origins += [found.start()] * len(letter)
    return "".join(letters), [*origins, len(text)]
