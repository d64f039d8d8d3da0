"""Vertical files, as the Corpus Workbench and Sketch Engine take them, and TreeTagger's output.

A line has a word and then its tag and lemma, with tabs between, or else one tag such as `<s>`.
"""

import html
import re
from collections.abc import Sequence

from chunkparse.formats.text.corpora.attributes import OpenElements, attributes_in
from chunkparse.formats.text.corpora.word_lines import Found, field_at
from chunkparse.segmenting.word_list import word_set
from chunkparse.support.errors import InputError, excerpt
from chunkparse.support.limits import MAX_RUN_ON
from chunkparse.trees.tree import Sentence

_TAG = re.compile(r"<(?P<end>/)?(?P<name>[A-Za-z_][\w:.-]*+)(?:[ /][^\t]*)?>|<[?!][^\t]*>")
_COLUMN_NAMES = re.compile(r"<!-- #vrt positional-attributes: (.*?)-->")
_ENTITY = re.compile(r"&(?:amp|lt|gt|quot|apos|#\d{1,7}|#x[0-9a-fA-F]{1,6});")
_STOP = re.compile(r"[.。।۔]|[?!？！؟]+")
_SPACED_STOP = re.compile(r"[.?!] +SENT +[.?!] *")
_PART_OF_SPEECH = re.compile(r"[A-Z][A-Z\d$:-]+")
_SENTENCES = word_set("s sentence sent")
# Other elements, such as <name> or <hi>, may lie inside a sentence.
_BLOCKS = word_set("text doc corpus file article chapter div p paragraph head h title u item l")
_CLOSERS = word_set("'' ” ’ ) ] -RRB-")
_WORD_HEADINGS = word_set("word token form")
_TAG_HEADINGS = word_set("tag pos lemma upos xpos")
_LONGEST_TOKEN = 4  # words, as in "as well as"
# TreeTagger's English tags are Penn's, but for these and for those of verbs other than "be".
_ENGLISH_TREETAGGER = re.compile(r"(?s)\A(?=.*\tSENT\b).*\t(?:V[VH][DZP]|VB[DZP]|DT)\b")
_AS_PENN = {
    "SENT": ".", "NP": "NNP", "NPS": "NNPS", "PP": "PRP", "PP$": "PRP$", "IN/that": "IN",
    "(": "-LRB-", ")": "-RRB-",
}  # fmt: skip


def _as_penn(tag: str) -> str:
    return "VB" + tag[2:] if tag.startswith(("VV", "VH")) else _AS_PENN.get(tag, tag)


def _is_spaced(lines: Sequence[str]) -> bool:
    """Whether TreeTagger's tabs have become spaces, as they do when text is copied."""
    return not any("\t" in line for line in lines) and any(map(_SPACED_STOP.fullmatch, lines))


def _with_tabs(line: str) -> str:
    return line if _TAG.fullmatch(line.strip()) else "\t".join(line.split())


def _tabbed(lines: Sequence[str]) -> Sequence[str]:
    return list(map(_with_tabs, lines)) if _is_spaced(lines) else lines


def _rows(lines: Sequence[str]) -> list[list[str]]:
    """Return the columns of each line that has a word."""
    stripped = (line.strip() for line in lines)
    return [line.split("\t") for line in stripped if line and not _TAG.fullmatch(line)]


def _is_header(fields: Sequence[str]) -> bool:
    names = {field.strip().lower() for field in fields}
    return bool(names & _WORD_HEADINGS and names & _TAG_HEADINGS)


def _word_column(rows: Sequence[Sequence[str]]) -> int:
    """Return the first column that is not only numbers, as those of texts and words would be."""
    if rows and _is_header(rows[0]):
        return next(at for at, name in enumerate(rows[0]) if name.strip().lower() in _WORD_HEADINGS)
    width = min(map(len, rows), default=1)
    for column in range(width):
        if not all(row[column].isdecimal() for row in rows):
            return column
    return 0


def has_sentence_marks(lines: Sequence[str]) -> bool:
    """Whether something other than blank lines tells where the sentences end."""
    lines = _tabbed(lines)
    tags = filter(None, (_TAG.fullmatch(line.strip()) for line in lines))
    return any(tag["name"] for tag in tags) or any("\tSENT\t" in f"{line}\t" for line in lines)


def looks_like_vertical(lines: Sequence[str]) -> bool:
    """Whether the first lines of a file have a word each, and make sentences.

    A list of words with their frequencies or translations makes none.
    """
    lines = _tabbed(lines[:400])
    rows = _rows(lines)
    if len(rows) < 2:
        return False
    column = _word_column(rows)
    words = [row[column] for row in rows if column < len(row)]
    # With sure marks of sentences, a few odd lines are faults of a vertical file.
    most = 0.7 if any("\tSENT\t" in line or line.strip() == "</s>" for line in lines) else 0.9
    if sum(" " not in word and len(word) < 40 for word in words) < most * len(words):
        return False
    has_tags = any(_TAG.fullmatch(line.strip()) for line in lines)
    tagged = [row for row in rows if len(row) > column + 1]
    stops = sum(bool(_STOP.fullmatch(word)) for word in words)
    if len(tagged) < most * len(rows):
        has_ends = any(line.strip() == "</s>" for line in lines) or (has_tags and stops > 0)
        return has_ends and not any(" " in word for word in words)
    if sum(cell.count(" ") >= _LONGEST_TOKEN for row in tagged for cell in row) > len(rows) / 10:
        return False  # a table with a column of text
    if has_tags or has_sentence_marks(lines) or 100 * stops >= len(words):
        return True
    has_blank_lines = "\n\n" in "\n".join(lines).strip()
    parts_of_speech = sum(bool(_PART_OF_SPEECH.fullmatch(row[column + 1])) for row in tagged)
    return has_blank_lines and parts_of_speech > 0.7 * len(rows)


class VerticalReader:
    """Gives the words of each sentence.

    `</s>` ends a sentence. Outside any `<s>`, so do a blank line, the tag of a block such as `<p>`
    and TreeTagger's `SENT`, and in a file with no blank lines a full stop.
    """

    def __init__(
        self, file: str, keep: Sequence[str], keeps_tags: bool, first_lines: Sequence[str]
    ) -> None:
        self.elements = OpenElements(keep, file)
        self._file = file
        self._is_spaced = _is_spaced(first_lines)
        first_lines = _tabbed(first_lines)
        self._column = _word_column(_rows(first_lines))
        text = "\n".join(line.strip() for line in first_lines).strip()
        # Blank lines that are few beside the full stops part paragraphs, and not sentences.
        blank_lines = text.count("\n\n")
        stops = len(re.findall(r"(?m)^[.。]\s", text))
        self._stops_end = not blank_lines or 2 * blank_lines < stops
        self._has_columns = sum("\t" in line for line in first_lines) > len(first_lines) / 4
        self._keeps_tags = keeps_tags
        self._is_english_treetagger = bool(_ENGLISH_TREETAGGER.search(text))
        self._marks_spaces = "<g/>" in text or "<g />" in text
        self._in_element = False
        self._start_sentence()

    def _start_sentence(self) -> None:
        self._words: list[str] = []
        self._tags: list[str] = []
        self._spaces: list[bool] = []
        self._is_glued = True
        self._has_stopped = False

    def read(self, line: str, number: int) -> Found:
        line = _with_tabs(line) if self._is_spaced else line
        text = line.strip()
        if not text:
            if not self._in_element:
                yield from self.flush()
        elif text[0] == "<" and (tag := _TAG.fullmatch(text)):
            yield from self._read_tag(tag)
        elif number > 1 or not _is_header(text.split("\t")):
            yield from self._read_word(line.rstrip().split("\t"), number)

    def flush(self) -> Found:
        if self._words:
            yield Sentence(
                tuple(self._words),
                tuple(self._tags) if self._keeps_tags and all(self._tags) else None,
                line=self._line,
                row=self._kept.row,
                spaces=tuple(self._spaces) if self._marks_spaces else None,
                metadata=self._kept.metadata,
            )
        self._start_sentence()

    def _read_tag(self, tag: re.Match[str]) -> Found:
        name = (tag["name"] or "").lower()
        if declared := _COLUMN_NAMES.match(tag[0]):
            names = declared[1].split()
            self._column = names.index("word") if "word" in names else self._column
        elif name == "g":
            self._is_glued = True
        elif name in _SENTENCES:
            yield from self.flush()
            self._in_element = not tag["end"]
        elif name in _BLOCKS and not self._in_element:
            yield from self.flush()
        if tag["end"]:
            self.elements.close(name)
        elif name and not tag[0].endswith("/>"):
            self.elements.open(name, attributes_in(tag[0]))

    def _read_word(self, fields: list[str], number: int) -> Found:
        word = field_at(fields, self._column)
        if len(fields) == 1 and fields[0].startswith("# "):  # a comment
            return
        most_spaces = 0 if self._has_columns else _LONGEST_TOKEN - 1
        if not word or (len(fields) == 1 and word.count(" ") > most_spaces):
            cause = (
                f"{excerpt(' '.join(fields))} is no line of a vertical file, which has one word "
                "and then tabs. Fix it, or choose another --file-format."
            )
            yield InputError(cause, self._file, number)
            return
        if word in ("<p>", "<h>"):  # COCA's lists give these a row, as if they were words
            yield from self.flush()
            return
        if "&" in word:
            word = _ENTITY.sub(lambda entity: html.unescape(entity[0]), word).strip() or word
        if (self._has_stopped and not self._closes(word)) or len(self._words) >= MAX_RUN_ON:
            yield from self.flush()
        if not self._words:
            self._line = number
            self._kept = self.elements.kept()
        tag = field_at(fields, self._column + 1)
        self._words.append(word)
        self._tags.append(_as_penn(tag) if self._is_english_treetagger else tag)
        self._spaces.append(not self._is_glued)
        self._is_glued = False
        if not self._in_element:
            is_stop = self._stops_end and bool(_STOP.fullmatch(word))
            self._has_stopped |= is_stop or tag == "SENT"

    def _closes(self, word: str) -> bool:
        """Whether a token after the full stop still belongs to the sentence."""
        closes_quote = word == '"' and self._words.count('"') % 2 == 1
        closes_quote |= word == "»" and "«" in self._words
        return closes_quote or word in _CLOSERS or bool(_STOP.fullmatch(word))
