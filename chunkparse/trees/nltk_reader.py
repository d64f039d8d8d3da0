"""Takes an `nltk.Tree` apart, without importing NLTK."""

from typing import Any, NamedTuple

from chunkparse.support.errors import InputError, excerpt
from chunkparse.trees.escapes import unescape
from chunkparse.trees.span import Span


class _Close(NamedTuple):
    span: int


def read_nltk(given: Any) -> tuple[tuple[str, ...], tuple[str, ...], tuple[Span, ...], bool]:
    """Its tokens, tags and spans, and whether it is a chunk tree: one with (word, tag) leaves."""
    if not hasattr(given, "label"):
        raise InputError(f"{excerpt(str(given))} is no tree. Give chunkparse's or NLTK's trees.")
    tokens: list[str] = []
    tags: list[str] = []
    spans: list[Span] = []
    chunked = not len(given)
    agenda: list[Any] = [given]  # nodes to enter, and spans to close
    while agenda:
        node = agenda.pop()
        if isinstance(node, _Close):
            opened = spans[node.span]
            spans[node.span] = Span(opened.label, opened.start, len(tokens))
        elif isinstance(node, str):
            raise InputError(f"the word {excerpt(node)} has no tag. Give each word a node.")
        elif not hasattr(node, "label") or (len(node) == 1 and isinstance(node[0], str)):
            chunked = not hasattr(node, "label")
            word, tag = _pair(node if chunked else (node[0], _label(node)))
            tokens.append(unescape(str(word)))
            tags.append(tag)
        else:
            agenda += [_Close(len(spans)), *reversed(node)]
            spans.append(Span(_label(node), len(tokens), 0))
    return tuple(tokens), tuple(tags), tuple(spans[1:] if chunked else spans), chunked


def _label(node: Any) -> str:
    label = node.label()
    return label[:] if isinstance(label, str) else str(label)


def _pair(leaf: Any) -> tuple[str, str]:
    match leaf:
        case (str(word), str(tag)) if word.strip() and tag.strip():
            return word, tag
    raise InputError(
        f"cannot read the leaf {excerpt(str(leaf))}. Give a word and a tag, neither of them blank."
    )
