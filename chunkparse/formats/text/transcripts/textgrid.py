"""Praat's TextGrid, in its long, short and chronological forms.

Praat reads all of them as a row of numbers and quoted strings. Whatever else stands between those,
such as `xmin =` or `intervals [2]:`, is only there for people.
"""

import math
import re
from collections.abc import Iterator

from chunkparse.formats.io.decoding import DocumentError
from chunkparse.formats.text.transcripts.tiers import Annotation, Tier

_CHRONOLOGICAL = "Praat chronological TextGrid text file"
_START = re.compile(
    rf'\s*(?:(?:File type = )?"ooTextFile[ a-z]*"\s*(?:Object class = )?"TextGrid"'
    rf'|"{_CHRONOLOGICAL}")'
)
_VALUE = re.compile(
    r'"(?P<string>[^"]*+(?>(?:""[^"]*+)*))"|![^\n]*'
    r"|(?<![^\s=])(?P<number>[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?!\S)"
)


def looks_like_textgrid(text: str) -> bool:
    return bool(_START.match(text))


def read_textgrid(text: str, file: str) -> list[Tier]:
    """Return the tiers of intervals. A tier of points marks events, and holds no speech."""
    if not looks_like_textgrid(text):
        cause = 'a TextGrid starts with File type = "ooTextFile", and this file does not.'
        raise DocumentError(f"{cause} Choose another --file-format.", file, 1)
    values = _Values(text, file)
    is_chronological = values.string() == _CHRONOLOGICAL
    if not is_chronological:
        values.string()  # the object's class
    values.skip_times()
    tiers: list[Tier] = []
    are_intervals: list[bool] = []
    for _ in range(0 if values.has_ended else int(values.number())):
        are_intervals.append(values.string() == "IntervalTier")
        tiers.append(Tier(values.string().strip()))
        values.skip_times()
        for _ in range(0 if is_chronological else int(values.number())):
            tiers[-1].annotations.append(values.annotation(are_intervals[-1]))
    while not values.has_ended:
        # In the chronological form, each annotation follows the number of its tier.
        position = int(values.number()) - 1
        if not (is_chronological and 0 <= position < len(tiers)):
            raise values.fault("this belongs to no tier")
        tiers[position].annotations.append(values.annotation(are_intervals[position]))
    return [tier for tier, is_wanted in zip(tiers, are_intervals, strict=True) if is_wanted]


class _Values:
    """A cursor in the numbers and strings of a file."""

    def __init__(self, text: str, file: str) -> None:
        self._file = file
        self._values = self._with_lines(text)
        self._next = next(self._values, None)
        self._line = 1

    @staticmethod
    def _with_lines(text: str) -> Iterator[tuple[re.Match[str], int]]:
        line = 1
        counted = 0
        for found in _VALUE.finditer(text):
            if found.lastgroup:
                line += text.count("\n", counted, found.start())
                counted = found.start()
                yield found, line

    @property
    def has_ended(self) -> bool:
        return self._next is None

    def _take(self, kind: str) -> str:
        if self._next is None:
            raise self.fault("the file ends too early")
        found, self._line = self._next
        if found.lastgroup != kind:
            raise self.fault(f"a {kind} should come here")
        self._next = next(self._values, None)
        return found[kind]

    def string(self) -> str:
        return self._take("string").replace('""', '"')

    def number(self) -> float:
        number = float(self._take("number"))
        if not math.isfinite(1000 * number):
            raise self.fault("this number is too large")
        return number

    def skip_times(self) -> None:
        """Move past the start and the end of the recording or of a tier."""
        self.number()
        self.number()

    def annotation(self, is_interval: bool) -> Annotation:
        start = self.number()
        end = self.number() if is_interval else start
        text = self.string()
        return Annotation(start, end, text, self._line)

    def fault(self, cause: str) -> DocumentError:
        remedy = "Open it in Praat and save it again, or get a whole copy."
        return DocumentError(f"this TextGrid is damaged: {cause}. {remedy}", self._file, self._line)
