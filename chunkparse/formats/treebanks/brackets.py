"""Reads Penn bracket notation, as treebanks and parsers really write it."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import accumulate, chain, pairwise
from sys import intern
from typing import Any

from chunkparse.formats.treebanks import faults
from chunkparse.formats.treebanks.blocks import tree_blocks
from chunkparse.support.errors import InputError
from chunkparse.support.limits import MAX_DEPTH
from chunkparse.support.memo import Memo
from chunkparse.trees.escapes import unescape
from chunkparse.trees.normalise import EMPTY_ELEMENT
from chunkparse.trees.span import Span, make_spans
from chunkparse.trees.tree import Source, Tree

# Any white space separates, but a word may hold a non-ASCII space, such as a hair space.
_PIECE = re.compile(
    r"\(\s*+(?P<tag>[^\s()]++)\s++(?P<word>[^\s()]++(?>(?:[^\S\0-\x7f]++[^\s()]++)*))\s*+\)"
    rf"|\(\s*+[^\s()]++\s++{EMPTY_ELEMENT}\s++(?P<trace>[^\s()]++)\s*+\)"
    r"|\(\s*+(?P<label>[^\s()]*+)"
    r"|(?P<close>\))"
    r"|(?P<stray>[^\s()]++)"
)
_TREE_START = re.compile(r"^[^\S\n]*\((?:[^\s()]*\s*\(|[^\s()]+\s+[^\s()]+\)+$)", re.MULTILINE)
_NO_PARSE = re.compile(r"\(\s*(?:\(\s*\)\s*|TOP\s*)?\)")


def looks_like_brackets(text: str) -> bool:
    return _TREE_START.search(text) is not None


def first_tree(text: str) -> int:
    """Where the first line that starts like a tree begins, or 0."""
    found = _TREE_START.search(text)
    return found.start() if found else 0


def read_brackets(
    text: str, file: str, failures: bool = False, first_line: int = 1
) -> Iterator[Tree | InputError]:
    """Each tree exactly as written, or in its place the error that says what is wrong with it.

    With `failures`, the `(())` that other parsers print for no parse is a tree with no words.
    """
    return read_blocks(text, file, failures, first_line, _block_trees)


def read_blocks(
    text: str,
    file: str,
    failures: bool,
    first_line: int,
    parse: Callable[[str, str, int], list[Tree]],
) -> Iterator[Tree | InputError]:
    """What `parse` makes of each tree's text, file and line, or the error that it raises."""
    for offset, block in tree_blocks(text):
        if failures and _NO_PARSE.fullmatch(block.strip()):
            yield Tree((), (), source=Source(file, first_line + offset))
            continue
        try:
            yield from parse(block, file, first_line + offset)
        except InputError as error:
            yield error


def _block_trees(block: str, file: str, first_line: int) -> list[Tree]:
    tree = _regular_tree(block, Source(file, first_line))
    return [tree] if tree else _trees(block, file, first_line)


def _opening(text: str) -> tuple[str, str, int]:
    """The label, the word and the phrases closed, in the text from one "(" up to the next."""
    inside, closed, after = text.partition(")")
    match inside.split():
        case [] | [_] if not closed:
            return intern(inside.strip()), "", 0
        case [tag, word] if closed and not after.replace(")", "").strip():
            return intern(tag), intern(unescape(word)), after.count(")")
    raise ValueError(text)


# A treebank repeats its leaves and its spans so often that looking them up halves the time.
_OPENINGS = Memo(_opening)
_shared_span = lru_cache(maxsize=1 << 15)(Span)


def _regular_tree(block: str, source: Source) -> Tree | None:
    """What `_trees` gives, if the block is one tree with nothing odd in it."""
    before, *pieces = block.split("(")
    if before.strip(" \t") or len(pieces) > MAX_DEPTH:
        return None
    tokens: list[str] = []
    tags: list[str] = []
    spans: list[Any] = []
    enclosing: list[tuple[int, str, int]] = []  # a span's index, label and start
    try:
        for label, word, closes in map(_OPENINGS.__getitem__, map(str.rstrip, pieces)):
            if not word:
                enclosing.append((len(spans), label, len(tokens)))
                spans.append(None)
                continue
            tokens.append(word)
            tags.append(label)
            while closes:
                index, label, start = enclosing.pop()
                spans[index] = _shared_span(label, start, len(tokens))
                closes -= 1
    except (ValueError, IndexError):
        return None
    if enclosing or not spans or spans[0].end - spans[0].start < len(tokens):
        return None
    return Tree(tuple(tokens), tuple(tags), tuple(spans), source=source)


def _trees(block: str, file: str, first_line: int) -> list[Tree]:
    lines: list[int] = []

    def line_of(piece: int) -> int:
        """Most blocks hold one good tree, so the pieces' lines are found only when asked for."""
        if piece and not lines:
            starts = (found.start() for found in _PIECE.finditer(block))
            gaps = (block.count("\n", a, b) for a, b in pairwise(chain([0], starts)))
            lines.extend(accumulate(gaps))
        return first_line + (lines[piece] if piece else 0)

    def fault(piece: int, cause: str) -> InputError:
        return faults.malformed(cause, file, line_of(piece))

    trees = []
    tokens: list[str] = []
    tags: list[str] = []
    labels: list[str] = []
    starts: list[int] = []
    ends: list[int] = []
    enclosing: list[tuple[int, int]] = []  # a span's index, and that of the piece that opens it
    root = 0
    pieces = _PIECE.findall(block)
    for piece, (tag, word, trace, label, close, stray) in enumerate(pieces):
        if word:
            tokens.append(intern(unescape(word) if "-" in word else word))
            tags.append(intern(tag))
        elif close:
            if not enclosing:
                raise fault(piece, faults.SPARE_BRACKET)
            index, opened = enclosing.pop()
            ends[index] = len(tokens)
            if starts[index] == len(tokens):
                raise fault(opened, faults.wordless(labels[index]))
        elif trace:  # an empty element that lacks its own brackets
            tokens.append(trace)
            tags.append(EMPTY_ELEMENT)
        elif stray:
            if enclosing and piece == len(pieces) - 1:
                break
            raise fault(piece, faults.stray(stray, inside=bool(enclosing)))
        else:
            if len(enclosing) == MAX_DEPTH:
                raise fault(piece, faults.TOO_DEEP)
            enclosing.append((len(labels), piece))
            labels.append(intern(label))
            starts.append(len(tokens))
            ends.append(0)
        if not enclosing:
            spans = make_spans(labels, starts, ends)
            source = Source(file, line_of(root))
            trees.append(Tree(tuple(tokens), tuple(tags), spans, source=source))
            tokens = []
            tags = []
            labels = []
            starts = []
            ends = []
            root = piece + 1
    if enclosing:
        raise fault(root, faults.cut_off(len(enclosing)))
    return trees
