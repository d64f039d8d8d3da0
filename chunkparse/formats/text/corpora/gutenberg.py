"""Project Gutenberg's plain text: its header, its licence, and its marks for what print shows."""

import re
from collections.abc import Iterator, Sequence

from chunkparse.formats.text.corpora.attributes import OpenElements
from chunkparse.formats.text.corpora.cleaned_prose import BREAK, Edit

_START = re.compile(
    r"(?i)\s*(?:\*{3}\s*START OF TH(?:E|IS) (?:COPYRIGHTED )?PROJECT GUTENBERG"
    r"|\*END\*? ?THE SMALL PRINT)"
)
_END = re.compile(
    r"(?i)\s*(?:\*{3}\s*END OF TH(?:E|IS) (?:COPYRIGHTED )?PROJECT GUTENBERG"
    r"|End of (?:the |this )?Project Gutenberg)"
)
_FIELD = re.compile(r"(Title|Author|Language|Release [Dd]ate|Translator|Editor): *(.*)")
_CREDIT = re.compile(
    r"(?i)\s*(?:(?:This )?e-?(?:text|book) (?:was )?)?"
    r"(?:produced|prepared|transcribed) (?:by|from) "
)
_RULE = re.compile(r"\s*(?:\*\s*){3,}|\s*[-=_]{5,}\s*")
_MARK = re.compile(
    # Underscores stand round italics, also inside a word. A row of them is a blank to fill in.
    r"(?P<italics>(?<!_)_(?!_))"
    r"|(?P<note>\[(?:Illustration|Footnote|Sidenote|Transcriber['’]s [Nn]otes?)"
    r"(?: [\w*]{1,4}(?=:))?[:.]?)"
    r"|(?P<number>\[(?:\d{1,4}|[A-Z*]|Pg \w{1,5})\])"
    r"|(?P<bracket>[\[\]])"
)


def looks_like_gutenberg(lines: Sequence[str]) -> bool:
    return any(map(_START.match, lines))


class GutenbergMarkup:
    """Leaves the text of the book. A caption or a footnote stays, as a paragraph of its own."""

    def __init__(self, file: str, keep: Sequence[str], first_lines: Sequence[str]) -> None:
        self.elements = OpenElements(keep, file)
        self.has_markup = False
        self._in_book = not looks_like_gutenberg(first_lines)
        self._skips_paragraph = False
        self._is_first_paragraph = False
        self._brackets: list[bool] = []  # for each that is open, whether it is a note's

    def edits(self, line: str, number: int) -> Iterator[Edit]:
        if self._is_no_text(line):
            self.has_markup = True
            yield Edit(0, len(line), BREAK)
            return
        for found in _MARK.finditer(line):
            text = self._replacement(found)
            if text is not None:
                self.has_markup = True
                yield Edit(*found.span(), text)

    def _is_no_text(self, line: str) -> bool:
        if _START.match(line):
            self._in_book = True
            self._is_first_paragraph = True
            self._skips_paragraph = line.count("***") == 1  # a long title runs into the next line
            return True
        if self._in_book and _END.match(line):
            self._in_book = False
            self.elements.close("")
        if not self._in_book:
            if field := _FIELD.match(line):
                self.elements.add("", {field[1]: field[2].strip()})
            return True
        if not line.strip():
            self._skips_paragraph = False
            return False
        if self._skips_paragraph:
            self._skips_paragraph = not line.rstrip().endswith("***")
            return True
        if self._is_first_paragraph:
            self._is_first_paragraph = False
            self._skips_paragraph = bool(_CREDIT.match(line))
        return self._skips_paragraph or bool(_RULE.fullmatch(line))

    def _replacement(self, found: re.Match[str]) -> str | None:
        if found.lastgroup == "note":
            self._brackets.append(True)
            return BREAK
        if found[0] == "[":
            if self._brackets:
                self._brackets.append(False)
            return None
        if found[0] == "]":
            ends_note = bool(self._brackets) and self._brackets.pop()
            return BREAK if ends_note else None
        return ""
