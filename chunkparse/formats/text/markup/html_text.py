"""The text that a browser would show of a page. Markdown and EPUB are read through it too."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from html.parser import HTMLParser
from typing import NamedTuple

import webencodings

from chunkparse.formats.io.decoding import decode
from chunkparse.formats.text.markup.paragraphs import raised_text
from chunkparse.formats.text.markup.passages import DocumentFile, Passage, reading
from chunkparse.segmenting.word_list import word_set

LINE_MARK = "chunkparse-line"
"""In HTML made from another format, <?chunkparse-line 12> says which line of that comes next."""

_BLOCKS = word_set(
    "address article aside blockquote body button caption center dd details dialog div dl dt "
    "fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr html legend li main "
    "menu nav ol p pre section summary table tbody td tfoot th thead tr ul"
)
UNSHOWN = word_set(
    "title script style template noscript iframe svg math select datalist textarea rt rp canvas "
    "audio video xml del"
)
_VOID = word_set("area base br col embed hr img input link meta param source track wbr")
_HEADINGS = word_set("h1 h2 h3 h4 h5 h6")
_CELLS = word_set("td th caption table object template")


def _implied_ends() -> dict[str, list[tuple[frozenset[str], frozenset[str]]]]:
    """For each start tag: the open elements that it closes, and those that it never looks past."""
    # A drawing or a formula that was left open ends at the next block.
    drawings = word_set("svg math"), word_set("foreignobject desc mtext annotation-xml")
    ends = {tag: [drawings, (word_set("p"), _CELLS | {"button"})] for tag in _BLOCKS - {"button"}}
    for tags, limits in {
        "li": "ul ol menu",
        "dt dd": "dl",
        "td th": "tr table",
        "tr": "table",
        "thead tbody tfoot": "table",
        "rt rp": "ruby",
        "a": " ".join(_CELLS),
    }.items():
        for tag in tags.split():
            ends.setdefault(tag, []).append((word_set(tags), word_set(limits)))
    return ends


_IMPLIED_ENDS = _implied_ends()
_SELF_ENDING = word_set("p li dt dd td th tr rt rp")
_HIDING_STYLE = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden|mso-hide\s*:\s*all", re.I)
_BOOK_MARKS = word_set(
    "noteref backlink pagebreak doc-noteref doc-backlink doc-pagebreak "
    "toc landmarks page-list doc-pagelist"
)
_FURNITURE = ("header", "footer")
_END_MARK = "chunkparse-end"
_SPACES = re.compile(r"[ \t\r\f]+")
_NOTE_LINK = re.compile(r"\s*(?:\[[\w: ]{1,9}\]|[^\w]{1,3})\s*")
_CHARSET = re.compile(rb"<(?:meta|\?xml)[^>]+(?:charset|encoding)\s*=\s*[\"']?([\w-]+)", re.I)

# Browsers read these as their wider relatives, while Python's codecs of the same names do not.
_AS_IN_BROWSERS = {
    "shift_jis": "cp932",
    "euc-kr": "cp949",
    "gbk": "gb18030",
    "big5": "big5hkscs",
    "euc-jp": "euc_jis_2004",
    "iso-2022-jp": "iso2022_jp_ext",
}
# A page that says it is one of these is better judged by its bytes.
_GUESSED = ("utf", "windows-1252", "x-user-defined", "replacement")


def read_html(file: DocumentFile) -> list[Passage]:
    text = decode(file.data, file.name, file.encoding or _declared_encoding(file.data))
    with reading("HTML", file.name):
        return html_passages(text, file)


def _declared_encoding(data: bytes) -> str | None:
    """Pages are often saved anew under an old declaration, so UTF-8 outweighs it."""
    if not (found := _CHARSET.search(data, 0, 4096)):
        return None
    with suppress(UnicodeDecodeError):
        if data.decode() and b"\x1b" not in data:
            return None
    label = found[1].decode()
    if not (known := webencodings.lookup(label)):
        with suppress(LookupError, ValueError):  # no browser knows it, but Python may
            return None if "utf" in label.lower() else b"a".decode(label, "replace") and label
        return None
    if known.name.startswith(_GUESSED):
        return None
    return _AS_IN_BROWSERS.get(known.name, known.codec_info.name)


def html_passages(html: str, file: DocumentFile) -> list[Passage]:
    """As in a browser, a tag or a comment that is never closed takes the rest of the page."""
    reader = _PageReader()
    # `close` would try each later < of such a page in turn, in quadratic time.
    reader.feed(html)
    line = reader.line()
    reader.feed(f" <?{_END_MARK}>")
    reader.end_passage()
    if unclosed := reader.hiding_line() or (None if reader.reached_end else line):
        cause = "a tag, a comment or a hidden element is never closed, so the rest is not read."
        file.warn(f"{cause} Close it.", unclosed)
    return reader.passages


class _OpenTag(NamedTuple):
    tag: str
    hidden: bool
    in_page_link: bool
    line: int
    start: tuple[int, int]
    """How many passages had ended, and how many parts the next had, when it opened."""


class _PageReader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.passages: list[Passage] = []
        self._parts: list[tuple[str, int]] = []  # the current passage's text, each with its line
        self._open: list[_OpenTag] = []
        self._depths: defaultdict[str, list[int]] = defaultdict(list)  # in `_open`, by tag
        self.reached_end = False
        self._hidden = 0
        self._line_shift = 0
        self._after_link = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._close_implied(tag)
        given = {name: value or "" for name, value in attrs}
        hidden = _is_hidden(tag, given) or (tag == "code" and bool(self._depths["pre"]))
        if not (hidden or self._hidden):
            if tag in _BLOCKS:
                self.end_passage()
            elif tag == "br" or (tag == "a" and self._after_link):
                self._parts.append(("\n" if tag == "br" else " ", self.line()))
        if tag not in _VOID:
            linked = tag == "a" and given.get("href", "").startswith("#")
            self._depths[tag].append(len(self._open))
            self._open.append(_OpenTag(tag, hidden, linked, self.line(), self._position()))
            self._hidden += hidden

    def handle_endtag(self, tag: str) -> None:
        if (depth := self._innermost(_HEADINGS if tag in _HEADINGS else [tag])) >= 0:
            self._close_from(depth)
        elif tag == "p" and not self._hidden:
            self.end_passage()
        self._after_link = tag == "a"

    def handle_data(self, data: str) -> None:
        self._after_link = False
        if self._hidden:
            return
        # Outside <pre>, the source's line ends are spaces.
        joint = "\n" if self._depths["pre"] else " "
        for count, line in enumerate(data.split("\n")):
            self._parts.append((joint * bool(count) + _SPACES.sub(" ", line), self.line() + count))

    def handle_pi(self, data: str) -> None:
        name, _, line = data.partition(" ")
        if name == LINE_MARK and line.isdecimal():
            self._line_shift = int(line) - self.getpos()[0]
        self.reached_end = name == _END_MARK

    def hiding_line(self) -> int | None:
        """Return the line of an open element that hides all after it, and needs an end tag."""
        hiding = (each for each in self._open if each.hidden and each.tag not in _SELF_ENDING)
        return next((element.line for element in hiding), None)

    def end_passage(self) -> None:
        text, lines, offset = "".join(part for part, _ in self._parts), [], 0
        for part, line in self._parts:
            lines.append((offset, line))
            offset += len(part)
        if text.strip():
            self.passages.append(Passage(text, tuple(lines)))
        self._parts = []

    def line(self) -> int:
        return self.getpos()[0] + self._line_shift

    def _position(self) -> tuple[int, int]:
        return len(self.passages), len(self._parts)

    def _innermost(self, tags: Iterable[str]) -> int:
        """Return the depth of the innermost open element with one of these tags, or -1."""
        return max(depths[-1] if (depths := self._depths[tag]) else -1 for tag in tags)

    def _close_implied(self, tag: str) -> None:
        for closed, limits in _IMPLIED_ENDS.get(tag, ()):
            if (depth := self._innermost(closed)) >= 0 and depth > self._innermost(limits):
                self._close_from(depth)

    def _close_from(self, depth: int) -> None:
        while len(self._open) > depth:
            self._close()

    def _close(self) -> None:
        element = self._open.pop()
        self._depths[element.tag].pop()
        self._hidden -= element.hidden
        if not (element.hidden or self._hidden):
            if element.tag in _BLOCKS:
                self.end_passage()
            elif element.start[0] == len(self.passages):
                self._settle_mark(element)

    def _settle_mark(self, element: _OpenTag) -> None:
        """Drop the mark of a note, and keep the 3 of 10<sup>3</sup> apart from the 10."""
        if not (element.in_page_link or element.tag == "sup"):
            return
        start = element.start[1]
        text = "".join(part for part, _ in self._parts[start : start + 20])
        if element.in_page_link and (_NOTE_LINK.fullmatch(text) or self._depths["sup"]):
            del self._parts[start:]
        elif element.tag == "sup" and 0 < len(self._parts) - start <= 20:
            before = "".join(part for part, _ in self._parts[max(start - 3, 0) : start])
            if (settled := raised_text(before, text)) != text:
                self._parts[start:] = [(settled, self._parts[start][1])]


def _is_hidden(tag: str, attributes: dict[str, str]) -> bool:
    roles = f"{attributes.get('epub:type', '')} {attributes.get('role', '')}".split()
    return (
        tag in UNSHOWN
        or "hidden" in attributes
        or (tag == "dialog" and "open" not in attributes)
        # LibreOffice saves a page's head and foot, and the number before a note, as these.
        or (
            tag == "div"
            and attributes.get("title", attributes.get("type", "")).lower() in _FURNITURE
        )
        or attributes.get("class") in ("sdfootnotesym", "sdendnotesym")
        or not _BOOK_MARKS.isdisjoint(roles)
        or bool(_HIDING_STYLE.search(attributes.get("style", "")))
    )
