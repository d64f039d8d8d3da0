"""What the input tells of a sentence beside its words: its speaker and time, or its row's cells."""

from collections.abc import Container, Mapping
from typing import TypeAlias

Value: TypeAlias = str | int | float | bool | None
"""Only Parquet has numbers and truth values. Any other table's cells are text."""
Metadata: TypeAlias = Mapping[str, Value]

SPEAKER, TIME = "speaker", "time"
"""The keys of every sentence from a transcript. Either value is None if it is not known."""


def is_spoken(metadata: Metadata | None, row: int | None) -> bool:
    """Whether a sentence is from a transcript. The only other metadata is that of a table's row."""
    return metadata is not None and row is None


def as_written(value: Value) -> str:
    """Return a value as text, for a place that has no numbers.

    >>> as_written(2004), as_written(0), as_written(None)
    ('2004', '0', '')
    """
    return "" if value is None else str(value)


def free_name(name: str, taken: Container[str]) -> str:
    """Return the name under which a table's column is written beside our own columns.

    >>> free_name("student", ["file", "row"]), free_name("file", ["file", "row"])
    ('student', 'column:file')
    """
    return f"column:{name}" if name in taken else name


def under_free_names(metadata: Metadata | None, taken: Container[str]) -> Metadata:
    return {free_name(name, taken): value for name, value in (metadata or {}).items()}
