"""Cuts a grammar into statements, and reads one piece by piece, knowing line and column."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator

from chunkparse.engines.rcsg.rules import Place
from chunkparse.support.errors import InputError, excerpt
from chunkparse.support.files import TextFile

ARROW = re.compile(r"--?>|→|==?>|⇒")
QUOTED = re.compile(r"'[^'\n]*'|\"[^\"\n]*\"")
_INERT = re.compile(rf"({QUOTED.pattern})|#.*")
_CONTEXTS = re.compile(r"(?:\{[^{}=≠:]*\}\s*)+")
_BLANK = re.compile(r"(?>(?:\s+|#.*|\\(?=[^\S\n]*(?:#.*)?(?:\n|\Z)))*)")


class Scanner:
    """Always rests on the next thing to read in the current statement, or at its end."""

    def __init__(self, file: TextFile) -> None:
        self.name, self.text = file.name, unicodedata.normalize("NFC", file.text)
        self.lines = [0, *(found.end() for found in re.finditer("\n", self.text))]
        self.at = self.end = self.last = 0

    def statements(self) -> Iterator[None]:
        """Move to each rule or directive in turn."""
        for start, end in _statements(self.text):
            self.end = end
            self._rest(start)
            yield

    def _rest(self, at: int) -> None:
        blank = _BLANK.match(self.text, at, self.end)
        self.last, self.at = at, blank.end() if blank else at

    @property
    def next(self) -> str:
        """The next character, or a line feed at the end of the statement."""
        return self.text[self.at] if self.at < self.end else "\n"

    def sees(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.text, self.at, self.end)

    def read(self, pattern: re.Pattern[str]) -> str | None:
        found = pattern.match(self.text, self.at, self.end)
        if found:
            self._rest(found.end())
        return found[0] if found else None

    def skip(self, text: str) -> bool:
        if found := self.text.startswith(text, self.at, self.end):
            self._rest(self.at + len(text))
        return found

    def need(self, wanted: re.Pattern[str] | str, what: str) -> str:
        if isinstance(wanted, str):
            found = wanted if self.skip(wanted) else None
        else:
            found = self.read(wanted)
        if found is None:
            raise self.unexpected(what)
        return found

    def unexpected(self, what: str) -> InputError:
        if self.at >= self.end:
            return self.error(f"the rule ends too soon. Add {what}.", self.last)
        if self.next in "'\"" and not self.sees(QUOTED):
            return self.error(f"this quote is never closed. Add {self.next} after the word.")
        if self.next in "‘’“”":
            return self.error("this quote is curly. Put words in straight quotes.")
        found = self.text[self.at : self.end].split(maxsplit=1)[0]
        return self.error(f"{excerpt(found)} cannot stand here. Write {what}.")

    def place(self, at: int) -> Place:
        line = bisect_right(self.lines, at)
        return Place(line, at - self.lines[line - 1] + 1)

    def error(self, message: str, at: int | None = None) -> InputError:
        return InputError(located(self.name, self.place(self.at if at is None else at), message))


def located(file: str, place: Place, message: str) -> str:
    return f"{file}:{place.line}:{place.column}: {message}"


def _lines(text: str) -> Iterator[tuple[int, int, int, str]]:
    """Start, end, indent, and text less comments and words. A final backslash joins two lines."""
    start = offset = indent = 0
    parts: list[str] = []
    for line in [*text.split("\n"), ""]:
        code = _INERT.sub(lambda found: "''" if found[1] else "", line).strip()
        if code and not parts:
            start, indent = offset, len(line.expandtabs()) - len(line.expandtabs().lstrip())
        parts += [code.removesuffix("\\")] * bool(code)
        offset += len(line) + 1
        if parts and not code.endswith("\\"):
            if joined := " ".join(parts).strip():
                yield start, min(offset - 1, len(text)), indent, joined
            parts = []


def _statements(text: str) -> list[tuple[int, int]]:
    """No mark ends a rule, in NLTK or in Hayashi et al., so the lines' layout must tell."""
    found: list[tuple[int, int]] = []
    indent, awaits_head = 0, False
    for start, end, depth, code in _lines(text):
        contexts, arrow = bool(_CONTEXTS.fullmatch(code)), ARROW.search(code)
        if arrow and not arrow.start():
            continues = True
        elif arrow or contexts or code[0] == "%" or awaits_head:
            continues, indent = awaits_head, depth
        else:
            continues = depth > indent or code[0] in "|}"
        if found and continues:
            found[-1] = found[-1][0], end
        else:
            found.append((start, end))
            indent = depth
        awaits_head = contexts
    return found
