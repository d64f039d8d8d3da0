"""What the input tells of a sentence beside its words: its speaker and time, or its row's cells."""

from collections.abc import Container, Mapping
from typing import TypeAlias

Metadata: TypeAlias = Mapping[str, str | None]

SPEAKER, TIME = "speaker", "time"
"""The keys of every sentence from a transcript. Either value is None if it is not known."""


def is_spoken(metadata: Metadata | None, row: int | None) -> bool:
    """Whether a sentence is from a transcript. The only other metadata is that of a table's row."""
    return metadata is not None and row is None


def free_name(name: str, taken: Container[str]) -> str:
    """Return the name under which a table's column is written beside our own columns.

    >>> free_name("student", ["file", "row"]), free_name("file", ["file", "row"])
    ('student', 'column:file')
    """
    return f"column:{name}" if name in taken else name


def under_free_names(metadata: Metadata | None, taken: Container[str]) -> Metadata:
    return {free_name(name, taken): value for name, value in (metadata or {}).items()}
