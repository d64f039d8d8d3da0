"""The markup of corpora of prose: tags, headers, and the IDs or times that start lines.

WikiExtractor's output and COCA's have marks of their own, which are known here too.
"""

import html
import re
from collections.abc import Callable, Iterator, Sequence
from html.entities import html5

from chunkparse.formats.text.corpora.attributes import OpenElements, attributes_in
from chunkparse.formats.text.corpora.cleaned_prose import BREAK, Edit
from chunkparse.formats.text.prose_check import LINE_LABEL, TAG
from chunkparse.segmenting.word_list import word_set
from chunkparse.support.errors import InputError

# A header's field, as in <Course: ENGL 106> or <L1="Korean">, and one without brackets.
_FIELD = re.compile(r"""\s*<(\w[\w /()'-]{0,40}:(?!/)|\w[\w-]{0,40} ?=)([^<>]*)>\s*""")
_BARE_FIELD = re.compile(r"#? ?(\w[\w /()'-]{0,30}:)(?:[ \t](.{0,120}))?")
_LEARNER_FIELD = re.compile(
    r"(?i)\b(?:student|learner|id|l1|native|mother|course|assignment|draft|age|gender|sex|"
    r"proficiency|level|task|topic|prompt|nationality|country|grade|score|semester|name|class|"
    r"school|date)\b"
)
_ELEMENT_FIELD = re.compile(r"\s*<((\w{1,30})>)([^<>]{0,60}(?<![.?!]))</\2>\s*")
_LONE_TAG = re.compile(r"\s*<(?!\s)[^<>]*>\s*")
_FIRST_TAG = re.compile(r"(?i)\s*<(?:(?:doc|text)\s+[\w:-]+=[^<>]*|ICLE-[^<>]*)>")
_WIKI_START = re.compile(r'\s*<doc id="[^"]*"[^<>]* title="')
_COCA_ID = re.compile(r"(?:##|@@)(\d{1,12})(?!\S)")

_COMMON = (
    rf"(?P<tag>{TAG})|(?P<comment><!--(?:(?!<!--).){{0,2000}}?-->|<[?!][^<>]*>)"
    r"|(?P<entity>&(?:amp;)?(?:#\d{1,7}|#x[0-9a-fA-F]{1,6}|\w{2,8});)"
)
_WIKI = (
    r"(?P<nothing>&lt;/?[a-z]\w*(?: (?:(?!&[lg]t;).){0,500})?/?&gt;|__[A-Z]{3,20}__"
    r"|^(?:Section|BULLET)::::-?|\[\[(?:[^\[\]|]{0,200}\|)?|\]\])|"
)
# Ten @ mask ten words of every two hundred. @! starts a speaker's name, and # a paragraph.
_COCA = (
    r"(?P<masked>(?<!\S)@(?:\s@){4,}(?!\S))"
    r"|(?P<pause>(?<!\S)(?:@![^\s:]+(?: ?[:#])?|@\([^()]{0,80}\)|#(?! ?\d))(?!\S))"
    r"|(?P<before_clitic>(?<=\w) (?='(?i:s|re|ve|ll|d|m) ))"
    r'|(?P<quote> ?" ?)|'
)
_INLINE = word_set(
    "a b i u em strong span font hi sub sup small big q foreign name w c mw corr sic reg orig "
    "emph term mentioned quote ref rs num date abbr ins add err error ns g"
)
_BLOCKS = word_set("p h s br hr li l u doc text body head div title h1 h2 h3 h4 item sentence")
_NO_TEXT = word_set(
    "teiheader header meta metadata docno docid dateline datetime date_time script style"
)
_SAMPLE = 200  # lines


def _header_length(lines: Sequence[str]) -> int:
    """Count the lines such as `Course: ENGL 106` that start a file, if a blank line ends them."""
    for count, line in enumerate(lines[:_SAMPLE]):
        if not _BARE_FIELD.fullmatch(line.strip()):
            return count if count > 1 and not any(map(str.isalnum, line)) else 0
    return 0


def _element_field(line: str) -> re.Match[str] | None:
    """Match a line such as <age>19</age>. Only its name tells it from one of text."""
    found = _ELEMENT_FIELD.fullmatch(line)
    return found if found and _LEARNER_FIELD.search(found[2].replace("_", " ")) else None


def has_header_of_elements(lines: Sequence[str]) -> bool:
    return len(list(filter(None, map(_element_field, lines[:30])))) > 1


def looks_like_corpus(lines: Sequence[str]) -> bool:
    """Whether a file starts as those of WikiExtractor, COCA or a corpus of essays do."""
    written = [line for line in lines[:_SAMPLE] if line.strip()]
    if not written:
        return False
    if _FIRST_TAG.match(written[0]) or _FIELD.fullmatch(written[0]):
        return True
    # A line or two may name COCA's columns.
    if any(map(_COCA_ID.match, written[: 3 if written[0].startswith("textID") else 1])):
        return True
    if has_header_of_elements(lines):
        return True
    keys = [line.partition(":")[0].replace("_", " ") for line in lines[: _header_length(lines)]]
    return len(set(filter(_LEARNER_FIELD.search, keys))) > max(1, len(keys) / 3)


class CorpusMarkup:
    """Takes out tags, headers and labels, and gives their attributes to `elements`."""

    def __init__(
        self,
        file: str,
        keep: Sequence[str],
        first_lines: Sequence[str],
        notify: Callable[[str], None],
    ) -> None:
        self.elements = OpenElements(keep, file)
        self.has_markup = False
        self._file = file
        self._notify = notify
        written = [line for line in first_lines[:_SAMPLE] if line.strip()]
        self._is_wiki = bool(written and _WIKI_START.match(written[0]))
        self._is_coca = any(map(_COCA_ID.match, written))
        labelled = sum(bool(LINE_LABEL.match(line)) for line in written)
        self._has_labels = not self._is_coca and 4 * labelled > len(written)
        self._header_length = _header_length(first_lines)
        if self._header_length:  # with no brackets, it might have been meant as text
            notify(
                f"Skipped the lines above line {self._header_length + 1} of {file}, as its header."
            )
        self._marks = re.compile(_WIKI * self._is_wiki + _COCA * self._is_coca + _COMMON)
        self._closed = set(re.findall(r"</([\w:.-]+)", "\n".join(first_lines).lower()))
        self._in_header = False
        self._hiding: str | None = None  # the open element whose content is no text
        self._in_quote = False
        self._has_warned = False

    def edits(self, line: str, number: int) -> Iterator[Edit]:
        for edit in self._edits(line, number):
            self.has_markup = True
            yield edit
        if self._is_wiki or self._is_coca:  # a line is a paragraph, or a whole text
            yield Edit(len(line), len(line), BREAK)

    def _edits(self, line: str, number: int) -> Iterator[Edit]:
        if field := self._field(line, number):
            yield Edit(0, len(line), BREAK)
            if not self._in_header:
                self.elements.open("", {})
            self._in_header = True
            value = field.groups("")[-1].strip(" \t\"'")
            self.elements.add("", {field[1][:-1].strip(): value})
            return
        self._in_header &= not line.strip()
        is_lone = bool(_LONE_TAG.fullmatch(line))
        names_columns = self._is_coca and number < 3 and line.startswith(("textID", "----"))
        if names_columns or (is_lone and not re.search(TAG, line)):  # such as <End Header>
            yield Edit(0, len(line), BREAK)
            return
        done = 0
        if self._is_coca and (label := _COCA_ID.match(line)):
            yield Edit(0, done := label.end(), BREAK)
            self.elements.open("text", {"id": label[1]})
            self._in_quote = False
        elif self._has_labels and (label := LINE_LABEL.match(line)):
            yield Edit(0, done := label.end(), BREAK)
            self.elements.open("", {"label": label[0].strip()})
        for found in self._marks.finditer(line, done):
            if self._hiding:
                if found[0].lower() != f"</{self._hiding}>":
                    continue
                self._hiding = None
                yield Edit(done, found.end(), BREAK)
            elif found.lastgroup == "tag":
                yield from self._tag(found, is_lone)
            else:
                yield Edit(*found.span(), self._replacement(found, number))
            done = found.end()
        if self._hiding:
            yield Edit(done, len(line), BREAK)

    def _field(self, line: str, number: int) -> re.Match[str] | None:
        if number <= self._header_length:
            return _BARE_FIELD.fullmatch(line.strip())
        if re.fullmatch(TAG, line.strip()):
            return None
        return _FIELD.fullmatch(line) or _element_field(line)

    def _tag(self, found: re.Match[str], is_lone: bool) -> Iterator[Edit]:
        tag = found[0]
        name = re.split(r"[\s/>]", tag.lstrip("</"), maxsplit=1)[0].lower()
        is_closed = name in self._closed or f"</{name}>" in found.string[found.end() :][:2000]
        is_bare = tag.lower() == f"<{name}>"
        if is_bare and not (is_closed or is_lone or name in _BLOCKS):
            return  # it stands for a word that was taken out, as <name> does
        before = found.string[max(found.start() - 1, 0) : found.start()]
        after = found.string[found.end() : found.end() + 1]
        starts_or_ends_line = not (before and after)
        if name in _BLOCKS or is_lone or (starts_or_ends_line and name not in _INLINE):
            yield Edit(*found.span(), BREAK)
            self._in_quote = False
        else:
            yield Edit(*found.span(), "" if name in _INLINE and not tag.endswith("/>") else " ")
        if tag[1] == "/":
            self._closed.add(name)
            self.elements.close(name)
        elif not tag.endswith("/>"):
            self.elements.open(name, attributes_in(tag))
            if name in _NO_TEXT and is_closed:
                self._hiding = name

    def _replacement(self, found: re.Match[str], number: int) -> str:
        kind = found.lastgroup
        if kind == "entity":
            entity = found[0] if found[0] == "&amp;" else found[0].replace("&amp;", "&", 1)
            plain = html.unescape(entity) if entity[1] == "#" else html5.get(entity[1:], found[0])
            return plain if plain.strip() else " "
        if kind == "quote":
            # COCA sets each quote apart, so only their order tells which sentence one is in.
            self._in_quote = not self._in_quote
            return ' "' if self._in_quote else '" '
        if kind == "masked" and not self._has_warned:
            self._has_warned = True
            cause = (
                "the corpus masks words with @ @ @. Each such run ends its sentence, so the "
                "sentences on both sides of it are fragments."
            )
            self._notify(f"warning: {InputError(cause, self._file, number)}")
        return BREAK if kind in ("masked", "pause") else ""
