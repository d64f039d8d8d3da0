"""What there is to say of the files that were read, in words that suit the page."""

import re
import threading
from collections import deque
from itertools import count
from typing import NamedTuple

from chunkparse.support.text import visible

_MOST_NOTES = 200
_FAULT = re.compile(r"(error|skipped|warning):")
_FLAG = re.compile(r"(?<![\w'\"/-])--[a-z]")
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-Z])")
_ALTERNATIVE = re.compile(r"[,;] or ")
_REMEDIES_HERE = {
    "--encoding": "Save it as UTF-8.",
    "--input": "Give plain text, or bracketed trees.",
}


class Note(NamedTuple):
    number: int
    text: str
    owner: int
    """The number of the added file that it is about."""

    @property
    def is_fault(self) -> bool:
        return bool(_FAULT.match(self.text))


class Notes:
    """The latest notes. They go when their file goes or is read again, or when the user says so."""

    def __init__(self) -> None:
        self._notes: deque[Note] = deque(maxlen=_MOST_NOTES)
        self._numbers = count(1)
        self._lock = threading.Lock()

    def add(self, text: str, owner: int) -> None:
        with self._lock:
            self._notes.append(Note(next(self._numbers), visible(text), owner))

    def newest_first(self) -> list[Note]:
        with self._lock:
            return list(reversed(self._notes))

    def clear_up_to(self, number: int) -> None:
        """Drop the notes that the user has seen. Any that came since then stay."""
        with self._lock:
            self._notes = deque((n for n in self._notes if n.number > number), _MOST_NOTES)

    def clear_of(self, owner: int) -> None:
        with self._lock:
            self._notes = deque((n for n in self._notes if n.owner != owner), _MOST_NOTES)


def without_flags(message: str) -> str:
    """Leave out each remedy that needs the command line, where the page's user is not.

    >>> without_flags("a.txt: a sentence is too long. Split it, or check --input.")
    'a.txt: a sentence is too long. Split it.'
    >>> without_flags("a.txt:3: this is not UTF-8. Name the file's encoding with --encoding.")
    'a.txt:3: this is not UTF-8. Save it as UTF-8.'
    """
    if not _FLAG.search(message):
        return message
    cause, *remedies = _SENTENCE_END.split(message)
    # The cause always stays. If it names an option itself, that becomes a plain word.
    kept = [re.sub(r"(?<= )--(?=[a-z])", "", cause)]
    for remedy in remedies:
        ways = _ALTERNATIVE.split(remedy.removesuffix("."))
        possible = ", or ".join(way for way in ways if not _FLAG.search(way))
        if len(ways) == 1 and possible:
            kept.append(remedy)
        elif possible:
            kept.append(f"{possible[0].upper()}{possible[1:]}.")
    if len(kept) == 1:  # no remedy is left
        kept += [instead for flag, instead in _REMEDIES_HERE.items() if flag in message]
    return " ".join(kept)
