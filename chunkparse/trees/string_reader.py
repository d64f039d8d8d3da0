"""Reads one tree in bracket notation from a string. Files are read by `formats.treebanks`."""

import re
from dataclasses import replace

from chunkparse.support.errors import InputError, excerpt
from chunkparse.trees.escapes import unescape
from chunkparse.trees.span import Span

_PIECE = re.compile(
    r"\(\s*(?P<tag>[^\s()]+)\s+(?P<word>[^\s()]+)\s*\)|\(\s*(?P<label>[^\s()]*)|(?P<close>\))|[^\s()]+"
)


def read_string(text: str) -> tuple[tuple[str, ...], tuple[str, ...], tuple[Span, ...]]:
    """Return the tree's tokens, tags and spans, exactly as they are written."""
    if not isinstance(text, str):
        raise InputError(f"{excerpt(str(text))} is no string. Give a tree in brackets.")
    tokens: list[str] = []
    tags: list[str] = []
    spans: list[Span] = []
    unclosed: list[int] = []
    for piece in _PIECE.finditer(text.removeprefix("\ufeff")):
        if (tokens or spans) and not unclosed:
            raise _fault(piece, "comes after the tree's end. For several, use read_treebank")
        if piece["word"]:
            tokens.append(unescape(piece["word"]))
            tags.append(_label(piece["tag"]))
        elif piece["label"] is not None:
            unclosed.append(len(spans))
            spans.append(Span(_label(piece["label"]), len(tokens), len(tokens)))
        elif piece["close"] and unclosed:
            index = unclosed.pop()
            spans[index] = replace(spans[index], end=len(tokens))
        else:
            raise _fault(piece, "is not a word with its own tag. Write each as in (NN word)")
    if unclosed:
        raise InputError(f"the tree lacks {len(unclosed)} of its closing brackets. Add them.")
    if not tokens and not spans:
        raise InputError("the string has no tree. Give one in brackets.")
    return tuple(tokens), tuple(tags), tuple(span for span in spans if span.start < span.end)


def _label(written: str) -> str:
    """Penn's tags -LRB- and -RRB- are labels in their own right."""
    return written if written in ("-LRB-", "-RRB-") else unescape(written)


def _fault(piece: re.Match[str], cause: str) -> InputError:
    return InputError(f"character {piece.start() + 1}: {excerpt(piece[0])} {cause}.")
