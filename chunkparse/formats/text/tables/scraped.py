"""Takes out the HTML that scraping leaves in a table's cells, and keeps track of the offsets."""

import html
import re
from bisect import bisect
from dataclasses import dataclass
from html.entities import html5

from chunkparse.trees.tree import Place

_BLOCKS = (
    "p|div|li|ul|ol|dl|dt|dd|h[1-6]|hr|pre|blockquote|center|table|thead|tbody|tr|td|th|"
    "html|body|article|section|figure|figcaption"
)
_TAGS = (
    f"{_BLOCKS}|a|b|i|u|s|q|em|strong|span|font|code|sub|sup|"
    "strike|del|ins|kbd|tt|small|big|mark|cite|abbr"
)
_ALWAYS = r"<br ?/?>|<img\s[^<>=]*=[^<>]*>|&(?:#\d{1,7}|#x[0-9a-f]{1,6}|\w{2,8});"
_LIGHT = re.compile(_ALWAYS, re.IGNORECASE)
_FULL = re.compile(rf"{_ALWAYS}|</?(?:(?P<block>{_BLOCKS})|{_TAGS}|img)(?:\s[^<>]*|/)?>", re.I)
# A lone <b> is more likely to be spoken of than used.
_END_TAG = re.compile(rf"</({_TAGS})>", re.IGNORECASE)


@dataclass(frozen=True)
class CleanedText:
    text: str
    changes: tuple[tuple[Place, Place], ...] = ()
    """The place of each replacement in `text`, and of what it replaced."""

    def as_written(self, place: Place) -> Place:
        """Where a token of `text` stands in the text as it was written."""
        return self._character(place[0])[0], self._character(place[1] - 1)[1]

    def _character(self, offset: int) -> Place:
        if at := bisect(self.changes, offset, key=lambda change: change[0][0]):
            (_, end), written = self.changes[at - 1]
            if offset < end:
                return written
            offset += written[1] - end
        return offset, offset + 1


def without_html(cell: str) -> CleanedText:
    """Tags are dropped, or become line breaks, and character references are spelled out.

    >>> without_html("<b>Fish</b> &amp; chips").text
    'Fish & chips'
    """
    if "<" not in cell and "&" not in cell:
        return CleanedText(cell)
    closed = _END_TAG.search(cell)
    paired = closed and re.search(rf"(?i)<{closed[1]}[\s>]", cell[: closed.start()])
    parts, changes, reached, length = [], [], 0, 0
    for found in (_FULL if paired else _LIGHT).finditer(cell):
        plain, length = _plain(found), length + found.start() - reached
        parts += [cell[reached : found.start()], plain]
        changes.append(((length, length + len(plain)), found.span()))
        reached, length = found.end(), length + len(plain)
    return CleanedText("".join([*parts, cell[reached:]]), tuple(changes))


def _plain(markup: re.Match[str]) -> str:
    if markup[0][0] == "&":
        # `unescape` would also find the "&not" in "Q&notes;".
        return (
            html.unescape(markup[0]) if markup[0][1] == "#" else html5.get(markup[0][1:], markup[0])
        )
    if markup.lastgroup:
        return "\n\n"
    return "\n" if markup[0][:3].lower() == "<br" else ""
