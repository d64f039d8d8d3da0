"""Sentences with the brackets that a program requires and forbids in them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from chunkparse.support.errors import InputError, UsageError
from chunkparse.trees.given_brackets import BracketLike, given_brackets
from chunkparse.trees.tree import Sentence

_NO_MORE = object()


def with_brackets(
    sentence: Sentence,
    brackets: Iterable[BracketLike] | None,
    without: Iterable[BracketLike] | None,
) -> Sentence:
    """Return the sentence with these brackets, once they are checked."""
    if brackets is None and without is None:
        return sentence
    return replace(sentence, brackets=given_brackets(sentence.tokens, brackets, without))


def each_with_brackets(
    sentences: Iterator[Sentence], brackets: Any, without: Any
) -> Iterator[Sentence]:
    """Do `with_brackets` lazily. An argument has an entry for each sentence, or is None."""
    columns = {}
    for name, column in (("brackets", brackets), ("without", without)):
        if column is None:
            continue
        if isinstance(column, str) or not isinstance(column, Iterable):
            raise UsageError(f"{name} must have a list of brackets, or None, for each sentence.")
        columns[name] = iter(column)
    return _zipped(sentences, columns)


def _zipped(sentences: Iterator[Sentence], columns: dict[str, Iterator[Any]]) -> Iterator[Sentence]:
    remedy = "Give one list of brackets, or None, for each sentence."
    for position, sentence in enumerate(sentences):
        own: dict[str, Any] = {"brackets": None, "without": None}
        for name, column in columns.items():
            own[name] = next(column, _NO_MORE)
            if own[name] is _NO_MORE:
                raise UsageError(f"{name} has fewer entries than there are sentences. {remedy}")
        try:
            marked = with_brackets(sentence, **own)
        except InputError as error:
            raise InputError(f"row {position}, counting from 0: {error}") from None
        yield marked
    for name, column in columns.items():
        if next(column, _NO_MORE) is not _NO_MORE:
            raise UsageError(f"{name} has more entries than there are sentences. {remedy}")
