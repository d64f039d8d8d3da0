"""Users' text and our figures, as they are shown."""

import re
from collections.abc import Sequence
from typing import Any

# Each branch starts with a plain character, which lets a search skip all others.
LINE_END = re.compile(r"\n|\r(?:\r?\n)?")
# Controls would drive a terminal or spoil XML, and direction overrides would reorder a line.
_UNSHOWABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def count_line_ends(text: str) -> int:
    return len(LINE_END.findall(text)) if "\r" in text else text.count("\n")


def visible(text: str) -> str:
    r"""The text, with an escape in the place of each character that cannot be shown.

    >>> print(visible("a\tb\x1b[0m"))
    a\tb\x1b[0m
    """
    return _UNSHOWABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def cell(value: Any) -> str:
    """A value in a table.

    >>> cell(1234.5), cell(1234), cell(None)
    ('1,234.50', '1,234', '-')
    """
    if isinstance(value, float):
        return f"{value:,.2f}"
    return "-" if value is None else f"{value:,}" if isinstance(value, int) else visible(str(value))


def count(number: int, noun: str) -> str:
    """The number with its noun, which takes an s unless there is one."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def encoded(text: str) -> bytes:
    """The text as UTF-8, with an escape for what is no text, as in some files' names."""
    return text.encode(errors="backslashreplace")


def listed(names: Sequence[str]) -> str:
    """The first ten names, and dots if there are more."""
    return ", ".join(names[:10]) + ", ..." * (len(names) > 10)
