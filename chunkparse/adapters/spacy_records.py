"""A sentence's parse as plain data, which a `Doc` can serialise, and what is read from it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from spacy.tokens import Span as SpacySpan
from spacy.tokens import Token

from chunkparse.trees.span import Span
from chunkparse.trees.tree import Tree

RECORD = "chunkparse_record"
"""The extension that holds it."""

_LARGE = "chunkparse_large_integer"  # spaCy stores with MessagePack, whose integers have 64 bits


def make_record(tree: Tree, sentence: SpacySpan, words: list[Token]) -> dict[str, Any]:
    first = sentence.start_char
    record = {
        "tokens": tree.tokens,
        "tags": tree.tags,
        "spans": [(s.label, s.start, s.end, s.head, s.confidence) for s in tree.spans],
        "chunked": tree.chunked,
        "fallback": tree.fallback,
        "details": _stored(tree.details),
        # Characters still find a phrase after a later component has merged tokens.
        "places": [(word.idx - first, word.idx - first + len(word)) for word in words],
    }
    if tree.shows_function_tags:
        record["function_tags"] = [span.function_tags for span in tree.spans]
    return record


def _stored(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _stored(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(_stored, value))
    return {_LARGE: hex(value)} if isinstance(value, int) and value.bit_length() > 63 else value


def _restored(value: Any) -> Any:
    if isinstance(value, Mapping):
        if _LARGE in value:
            return int(value[_LARGE], 16)
        return {key: _restored(each) for key, each in value.items()}
    return type(value)(map(_restored, value)) if isinstance(value, list | tuple) else value


def tree_of(sentence: SpacySpan) -> Tree | None:
    if (record := sentence._.get(RECORD)) is None:
        return None
    spans = [Span(*fields) for fields in record["spans"]]
    if "function_tags" in record:
        tagged = zip(spans, record["function_tags"], strict=True)
        spans = [replace(span, function_tags=tuple(tags)) for span, tags in tagged]
    return Tree(
        tuple(record["tokens"]),
        tuple(record["tags"]),
        tuple(spans),
        record["chunked"],
        record["fallback"],
        details=_restored(record["details"]),
        shows_function_tags="function_tags" in record,
    )


def function_tags_of(phrase: SpacySpan) -> tuple[str, ...]:
    """The function tags of the phrase with this span's words and label, if there is one."""
    if not len(phrase) or not phrase.doc.has_annotation("SENT_START"):
        return ()
    sentence = phrase[0].sent
    record = sentence._.get(RECORD) or {}
    wanted = (phrase.label_, phrase.start, phrase.end)
    for found, tags in zip(phrases_of(sentence), record.get("function_tags", ()), strict=False):
        if (found.label_, found.start, found.end) == wanted:
            return tuple(tags)
    return ()


def phrases_of(sentence: SpacySpan) -> list[Any]:
    if (record := sentence._.get(RECORD)) is None:
        return []
    return [span_over(sentence, start, end, label) for label, start, end, *_ in record["spans"]]


def span_over(sentence: SpacySpan, start: int, end: int, label: str = "") -> Any:
    """The span of the document over some of the tree's tokens."""
    first, places = sentence.start_char, sentence._.get(RECORD)["places"]
    return sentence.doc.char_span(
        first + places[start][0], first + places[end - 1][1], label, alignment_mode="expand"
    )
