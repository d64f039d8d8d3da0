"""Finds the `>` marks with which mail quotes a line. They are layout, and no words."""

import regex

from chunkparse.support.text import count_line_ends
from chunkparse.trees.tree import Place

_MARKS = regex.compile(r"(?<=(?:\A|[\r\n])(?:\x1b\[[\d;]{0,20}m)?[ \t]{0,8})>(?:[ \t]{0,3}+>)*+")
_LAST_MARKS = regex.compile(r"(?r)(?<=\A|[\r\n])[ \t]{0,8}>[> \t]{0,200}")
_COMPARED = regex.compile(r"[ \t]?(?:=|[-−$£€]?\.?\d++(?![.)]\s+\p{Lu}))")
_WRAPPED = regex.compile(r"[\w(][ \t]*+(?:\r*\n|\r)[ \t]*+\Z")
_LOOK_BACK = 40


def before_open_marks(text: str, end: int) -> int:
    """Return where the marks start with which `text[:end]` ends. What follows tells their kind."""
    found = _LAST_MARKS.match(text, 0, end)
    return found.start() if found else end


def without_marks(text: str, places: list[Place], before: str, depth: int) -> list[Place]:
    """Return the places of the tokens that are no marks.

    `before` is the text that came just before, and `depth` the number of marks on its last line
    of words. A lone `>` before a number is a comparison, if it goes on with an unquoted sentence.
    """
    whole, marks = before + text, set[int]()
    quoted = 0 if depth else None  # a place on the latest line that is quoted
    for found in _MARKS.finditer(whole, len(before)):
        start, end = found.span()
        earlier = whole[max(start - _LOOK_BACK, 0) : start]
        if end - start == 1 and _COMPARED.match(whole, end) and _WRAPPED.search(earlier):  # noqa: SIM102
            if quoted is None or count_line_ends(whole[quoted:start]) > 1:
                quoted = None
                continue
        marks.update(range(start - len(before), end - len(before)))
        quoted = start
    return [place for place in places if place[0] not in marks or place[1] - 1 not in marks]
