"""Sentences as programs give them: a string, tokens, (word, tag) pairs or a tree."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import repeat
from typing import Any, TypeAlias

from chunkparse.formats.text.mistaken_calls import collection_mistake, sentence_mistake, warn
from chunkparse.segmenting.segmenter import Segmenter
from chunkparse.segmenting.tokeniser import ENGLISH, raw_sentence
from chunkparse.support.errors import InputError, UsageError, excerpt
from chunkparse.trees.tree import Sentence, Tree

SentenceLike: TypeAlias = str | Sequence[str] | Sequence[tuple[str, str]] | Sentence | Tree

_FORMS = "Give a string, a list of tokens, or a list of (word, tag) pairs."


def as_sentence(given: SentenceLike, segmenter: Segmenter = ENGLISH) -> Sentence:
    """A string is tokenised as one sentence. A tree gives its words and tags."""
    if isinstance(given, Sentence):
        return given
    if isinstance(given, Tree):
        return Sentence(given.tokens, given.tags, offsets=given.offsets)
    if isinstance(given, str):
        return raw_sentence(given, segmenter)
    if not isinstance(given, Iterable):
        raise InputError(f"{excerpt(str(given))} is no sentence. {_FORMS}")
    items = tuple(given)
    if not items or isinstance(items[0], str):
        return Sentence(_texts(items, "token"))
    for position, item in enumerate(items, 1):
        if not isinstance(item, tuple | list) or len(item) != 2:
            raise InputError(f"item {position}, {excerpt(str(item))}, is no pair. {_FORMS}")
    words, tags = zip(*items, strict=True)
    return Sentence(_texts(words, "token"), _texts(tags, "tag"))


def checked_sentence(given: SentenceLike, segmenter: Segmenter) -> Sentence:
    """`as_sentence`, with a warning if it seems to be several."""
    sentence = as_sentence(given, segmenter)
    if mistake := sentence_mistake(given, sentence, segmenter):
        warn(mistake)
    return sentence


def as_sentences(given: Iterable[SentenceLike], segmenter: Segmenter) -> Iterator[Sentence]:
    """Many sentences, lazily. An error names its row, and one warning serves for all."""
    if isinstance(given, str):
        raise UsageError(
            "this takes many sentences, and was given one string. Put it in a list or, if it is "
            "running text, call parse_text."
        )
    if mistake := collection_mistake(given):
        warn(mistake)
    is_column = hasattr(given, "iloc") and not hasattr(given, "columns")
    labels = given.index if is_column else repeat(None)  # type: ignore[attr-defined]
    return _each(zip(given, labels, strict=False), segmenter, warned=bool(mistake))


def _each(
    rows: Iterable[tuple[Any, object]], segmenter: Segmenter, warned: bool
) -> Iterator[Sentence]:
    for position, (given, label) in enumerate(rows):
        try:
            sentence = as_sentence(given, segmenter)
        except InputError as error:
            index = f" (index {label!r})" * (label is not None and repr(label) != str(position))
            row = f"row {position}{index}, counting from 0"
            if _is_missing(given):
                remedy = 'Drop it, or use fillna("") to keep its place with an empty tree.'
                raise InputError(f"{row}, is missing ({given}). {remedy}") from None
            raise InputError(f"{row}: {error}") from None
        if not warned and (mistake := sentence_mistake(given, sentence, segmenter)):
            warn(mistake)
            warned = True
        yield sentence


def _is_missing(value: object) -> bool:
    """None, or a missing value of NumPy or pandas, which need not be imported for this."""
    return not isinstance(value, Iterable) and str(value) in ("None", "nan", "<NA>", "NaT", "--")


def as_text(given: object) -> str:
    if isinstance(given, str):
        return given
    if _is_missing(given):
        raise InputError(f'the text is missing ({given}). Leave it out, or give "".')
    many = (
        isinstance(given, Iterable) and not isinstance(given, bytes) and not hasattr(given, "read")
    )
    remedy = "Call it on each text, or give sentences to parse_many." if many else "Give its text."
    raise UsageError(f"parse_text takes one string, not a {type(given).__name__}. {remedy}")


def _texts(items: tuple[object, ...], what: str) -> tuple[str, ...]:
    with suppress(TypeError):
        if all(map(str.strip, items)):  # type: ignore[arg-type]
            return items  # type: ignore[return-value]
    for position, item in enumerate(items, 1):
        if not isinstance(item, str):
            raise InputError(f"{what} {position}, {excerpt(str(item))}, is no string. {_FORMS}")
        if not item or item.isspace():
            raise InputError(f"{what} {position}, {item!r}, is blank. Leave it out.")
    raise AssertionError("one of the items is at fault")
