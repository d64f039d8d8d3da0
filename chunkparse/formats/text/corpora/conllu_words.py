"""The words of CoNLL-U, the format of Universal Dependencies, and of CoNLL-X and CoNLL-2009."""

import re
from collections.abc import Sequence

from chunkparse.formats.text.corpora.attributes import OpenElements
from chunkparse.formats.text.corpora.word_lines import Found, field_at
from chunkparse.support.errors import InputError, excerpt
from chunkparse.trees.tree import Sentence

# A word's number, a range of words that were typed as one, or the number of an empty node.
_ID = re.compile(r"(\d{1,9})(?:-(?P<last>\d{1,9})|(?P<empty>\.\d+))?")
_COMMENT = re.compile(r"#\s*([^=]{1,80}?)\s*=(.*)")
_UNFILLED = "_"
_FEWEST_COLUMNS = 8  # CoNLL-X may lack its last two
# These comments hold until the next document. Any other is about one sentence.
_OF_DOCUMENT = ("newdoc", "meta::")


def _fields(line: str) -> list[str]:
    """Some editors, and copying from a page, turn the tabs into spaces."""
    return line.strip().split("\t") if "\t" in line.strip() else line.split()


def looks_like_conllu(lines: Sequence[str]) -> bool:
    """Whether the first lines of a file number the words of a sentence, with many columns each."""
    if lines and lines[0].startswith("# global.columns"):
        return True
    written = [line for line in lines[:300] if line.strip() and not line.startswith("#")][:30]
    rows = [_fields(line) for line in written]
    words = [row for row in rows if len(row) >= _FEWEST_COLUMNS and _ID.fullmatch(row[0])]
    if not words or len(words) < 0.8 * len(rows) or rows[0][0].partition("-")[0] != "1":
        return False
    # A table may have numbered rows too, but no heads and no cells that are marked as unfilled.
    is_one_word = all(row[1].count(" ") < 3 for row in words)
    return is_one_word and all(map(_has_head, words)) and any(_UNFILLED in row for row in words)


def _has_head(fields: list[str]) -> bool:
    """The head's number is in the seventh column, or in CoNLL-2009 the ninth."""
    return any(field == _UNFILLED or field.isdecimal() for field in fields[6:9:2])


class ConlluReader:
    """Gives the words of each sentence. The row of a contraction, such as `3-4`, is no word."""

    def __init__(self, file: str, keep: Sequence[str], keeps_tags: bool) -> None:
        self.elements = OpenElements(keep, file)
        self._file = file
        self._keeps_tags = keeps_tags
        self._form_column = 1
        self._tag_column = 4  # that of the language's own tags
        self._start_sentence()

    def _start_sentence(self) -> None:
        self._words: list[str] = []
        self._tags: list[str] = []
        self._spaces = [False]  # whether a space comes before each word, and after the last
        self._line = 0
        self._fault: InputError | None = None
        # The number of a contraction's last word, and whether a space follows that.
        self._contraction = (0, True)

    def read(self, line: str, number: int) -> Found:
        if not line.strip():
            yield from self.flush()
        elif line.startswith("#"):
            self._read_comment(line)
        else:
            yield from self._read_word(_fields(line), number)

    def flush(self) -> Found:
        if self._fault:
            yield self._fault
        elif self._words:
            kept = self.elements.kept()
            has_tags = self._keeps_tags and _UNFILLED not in self._tags
            yield Sentence(
                tuple(self._words),
                tuple(self._tags) if has_tags else None,
                line=self._line,
                row=kept.row,
                spaces=tuple(self._spaces[:-1]),
                metadata=kept.metadata,
            )
        if self._fault or self._words:
            self.elements.close("")
        self._start_sentence()

    def _read_comment(self, line: str) -> None:
        if line[1:].split()[:1] == ["newdoc"]:
            self.elements.open("newdoc", {})
        found = _COMMENT.match(line)
        if not found:
            return
        key = found[1]
        value = found[2].strip()
        if key == "global.columns" and "FORM" in value.split():
            names = value.split()
            self._form_column = names.index("FORM")
            self._tag_column = names.index("XPOS") if "XPOS" in names else len(names)
        elif key.startswith(_OF_DOCUMENT):
            key = key.removeprefix("newdoc").removeprefix("meta::").strip(" _")
            self.elements.add("newdoc", {key: value})
        else:
            self.elements.add("", {key: value})

    def _read_word(self, fields: list[str], number: int) -> Found:
        found = _ID.fullmatch(fields[0].strip())
        word = field_at(fields, self._form_column)
        if not found or not word:
            cause = (
                f"{excerpt(' '.join(fields))} is no line of CoNLL-U, which has a number, a tab and "
                "a word. Fix it, or choose another --file-format."
            )
            self._fault = self._fault or InputError(cause, self._file, number)
            return
        if found["empty"]:
            return
        position = int(found[1])
        if position == 1 and self._words:  # the blank line before this sentence is missing
            yield from self.flush()
        self._line = self._line or number
        space_follows = "SpaceAfter=No" not in fields[-1]
        if found["last"]:
            self._contraction = (int(found["last"]), space_follows)
            return
        last, space_follows_last = self._contraction
        if position <= last:
            space_follows = position == last and space_follows_last
        self._words.append(word)
        self._tags.append(field_at(fields, self._tag_column) or _UNFILLED)
        self._spaces.append(space_follows)
