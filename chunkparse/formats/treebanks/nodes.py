"""Bracket notation with any content in a bracket, for the dialects whose leaves are not Penn's.

A dialect says what each node stands for, and this makes the tree. Nothing here recurses.
"""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple, TypeAlias

from chunkparse.formats.treebanks import faults
from chunkparse.formats.treebanks.brackets import read_blocks
from chunkparse.formats.treebanks.dialect import TreebankFile
from chunkparse.formats.treebanks.identifiers import has_ids, read_with_ids
from chunkparse.support.errors import InputError
from chunkparse.support.limits import MAX_DEPTH
from chunkparse.trees.escapes import unescape
from chunkparse.trees.normalise import EMPTY_ELEMENT
from chunkparse.trees.span import Span
from chunkparse.trees.tree import Source, Tree

_PIECE = re.compile(r"\(\s*+([^\s()]*+)|(\))|([^\s()]++(?>(?:[^\S\0-\x7f]++[^\s()]++)*))")
_BARE_BRACKET = re.compile(r"\(([()])\)")
_TRACE = re.compile(r"\*(?:[^*]+\*)?(?:[-=]\w+)*")


@dataclass(slots=True)
class BracketNode:
    """One pair of brackets: its first field, its other fields, and the brackets inside it."""

    label: str
    position: int
    fields: list[str] = field(default_factory=list)
    children: list["BracketNode"] = field(default_factory=list)

    def child(self, *labels: str) -> "BracketNode | None":
        return next((child for child in self.children if child.label in labels), None)


class Terminals(NamedTuple):
    """Words with one tag, and the label of the phrase round them if they have one."""

    tag: str
    words: Sequence[str]
    label: str | None = None
    lemmas: Sequence[str | None] = ()
    """One for each word, if the file has lemmas. It is None for a word that lacks one."""


Meaning: TypeAlias = Terminals | str | None
"""What a node stands for: words, a phrase with this label, or nothing."""


class NodeError(Exception):
    def __init__(self, node: BracketNode, cause: str) -> None:
        self.position = node.position
        self.cause = cause


def as_in_penn(node: BracketNode, label: str) -> Meaning:
    """A phrase that holds only brackets, or a tag and one word."""
    if len(node.fields) > (0 if node.children else 1):
        raise NodeError(node, faults.stray(node.fields[0]))
    if node.children:
        return label
    if not node.fields:
        raise NodeError(node, faults.wordless(node.label))
    return Terminals(label, node.fields)


def with_lemma(meant: Meaning, lemma: str | None) -> Meaning:
    """Give a leaf of one word its lemma. A phrase stays as it is."""
    return meant._replace(lemmas=[lemma]) if lemma and isinstance(meant, Terminals) else meant


def separate_words(fields: Sequence[str]) -> list[str]:
    """The words of a leaf that holds several. A no-break space also divides them."""
    return " ".join(fields).split()


def is_trace(word: str) -> bool:
    """True for `*`, `*T*-1`, `*pro*` and the like."""
    return _TRACE.fullmatch(word) is not None


def empty_element(word: str, label: str | None) -> Terminals:
    return Terminals(EMPTY_ELEMENT, [word], None if label == EMPTY_ELEMENT else label)


def escape_bare_brackets(text: str) -> str:
    """Where a word has brackets of its own, `(()` and `())` are the words ( and )."""
    return _BARE_BRACKET.sub(lambda found: "(-LRB-)" if found[1] == "(" else "(-RRB-)", text)


def tree_of(
    root: BracketNode, meaning: Callable[[BracketNode], Meaning], name: str | None = None
) -> Tree:
    tokens: list[str] = []
    tags: list[str] = []
    lemmas: list[str | None] = []
    has_lemmas = False
    spans: list[Span] = []
    agenda: list[BracketNode | int] = [root]  # nodes to enter, and spans to close
    while agenda:
        node = agenda.pop()
        if isinstance(node, int):
            spans[node] = Span(spans[node].label, spans[node].start, len(tokens))
        elif isinstance(meant := meaning(node), str):
            agenda += [len(spans), *reversed(node.children)]
            spans.append(Span(sys.intern(meant), len(tokens), 0))
        elif meant is not None:
            if meant.label:
                end = len(tokens) + len(meant.words)
                spans.append(Span(sys.intern(meant.label), len(tokens), end))
            tokens += [sys.intern(unescape(word)) for word in meant.words]
            tags += [sys.intern(meant.tag)] * len(meant.words)
            has_lemmas |= bool(meant.lemmas)
            given = meant.lemmas or [None] * len(meant.words)
            lemmas += [sys.intern(unescape(lemma)) if lemma else None for lemma in given]
    worded = tuple(span for span in spans if span.start < span.end)
    kept_lemmas = tuple(lemmas) if has_lemmas else None
    return Tree(tuple(tokens), tuple(tags), worded, name=name, lemmas=kept_lemmas)


def read_nodes(
    file: TreebankFile, convert: Callable[[BracketNode], Tree], text: str | None = None
) -> Iterator[Tree | InputError]:
    """The tree that `convert` makes of each root. `text` is the file's own, rewritten by line."""

    def read(text: str) -> Iterator[Tree | InputError]:
        return read_blocks(text, file.name, file.failures, 1, partial(_trees, convert))

    given = file if text is None else replace(file, text=text)
    return read_with_ids(given, read) if has_ids(given) else read(given.text)


def _trees(
    convert: Callable[[BracketNode], Tree], block: str, file: str, first_line: int
) -> list[Tree]:
    trees = []
    start = 0
    line = first_line
    try:
        for root in _roots(block):
            line += block.count("\n", start, root.position)
            start = root.position
            trees.append(replace(convert(root), source=Source(file, line)))
    except NodeError as error:
        line = first_line + block.count("\n", 0, error.position)
        raise faults.malformed(error.cause, file, line) from None
    return trees


def _roots(block: str) -> list[BracketNode]:
    roots: list[BracketNode] = []
    enclosing: list[BracketNode] = []
    for piece in _PIECE.finditer(block):
        label, close, word = piece.groups()
        if label is not None:
            node = BracketNode(label, piece.start())
            if len(enclosing) == MAX_DEPTH:
                raise NodeError(node, faults.TOO_DEEP)
            (enclosing[-1].children if enclosing else roots).append(node)
            enclosing.append(node)
        elif not enclosing:
            cause = faults.SPARE_BRACKET if close else faults.stray(word, inside=False)
            raise NodeError(BracketNode("", piece.start()), cause)
        elif close:
            enclosing.pop()
        else:
            enclosing[-1].fields.append(word)
    if enclosing:
        raise NodeError(enclosing[0], faults.cut_off(len(enclosing)))
    return roots
