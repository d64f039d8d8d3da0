"""Trees as syntax books write them: `[S [NP I] [VP saw [NP the man]]]`, or with round brackets.

A word needs no tag, so these are no dialect of a treebank, and only `draw` reads them. The
notations of LaTeX's packages qtree and forest are of this kind too.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from chunkparse.formats.treebanks import faults
from chunkparse.formats.treebanks.dialect import TreebankFile
from chunkparse.support.errors import InputError, excerpt
from chunkparse.support.limits import MAX_DEPTH
from chunkparse.trees.escapes import unescape
from chunkparse.trees.span import Span
from chunkparse.trees.tree import NO_LABEL, Source, Tree

_PIECES = {
    "[]": re.compile(r"(?:\\[][]|[^\s\][])+|[][]"),
    "()": re.compile(r"[^\s()]+|[()]"),
}
_COMMENT = re.compile(r"\s*(?:[#%]|\\(?:begin|end)\{forest\}\s*$|$)")
# An example's number, as in (3a), or qtree's command.
_LEAD = re.compile(r"\s*(?:(?:\(\d+[a-z]?\)|\d+[.)]|[a-z][.)])\s+)*(?:\\Tree\s*)?(?=\[|\([^\d])")
_PHRASE_LABEL = re.compile(
    r"(?!(?:NNP|PRP|VBP|WP|RP|PROP)$)(?:[A-Z]\w*P|S|SBAR|\w+['′’])(?:[-_].*)?"
)


def is_textbook(file: TreebankFile) -> bool:
    """Whether the text has square brackets, or round ones in which a phrase holds bare words."""
    first = next((line for line in file.start.split("\n") if not _COMMENT.match(line)), "")
    if _brackets_of(_without_lead(first)) == "[]":
        return not first.lstrip().startswith(("{", "<"))
    labels = (leaf[0] for leaf in file.leaves if len(leaf) > 1)
    return any(label in ("NP", "DP", "VP") for label in labels)


def _without_lead(line: str) -> str:
    lead = _LEAD.match(line)
    return line[lead.end() :] if lead else line


def _brackets_of(line: str) -> str | None:
    if "[" in line and not line.lstrip().startswith("("):
        return "[]"
    return "()" if "(" in line else None


def read_textbook(text: str, file: str) -> Iterator[Tree | InputError]:
    """Yield each tree as it is written, or in its place the error that says what is wrong.

    >>> (tree,) = read_textbook("[S [NP the man] [VP [V left]]]", "a.txt")
    >>> print(tree)
    (TOP (S (NP (_ the) (_ man)) (VP (V left))))
    """
    lines = text.split("\n")
    number = 0
    while number < len(lines):
        start = number
        line = _without_lead(lines[number])
        number += 1
        if _COMMENT.match(line):
            continue
        brackets = _brackets_of(line)
        if brackets is None:
            cause = f"{excerpt(line.strip())} is no tree in brackets."
            yield faults.malformed(cause, file, start + 1)
            continue
        pieces = _PIECES[brackets].findall(line)
        depth = pieces.count(brackets[0]) - pieces.count(brackets[1])
        while depth > 0 and number < len(lines) and not _starts_anew(lines, number):
            more = _PIECES[brackets].findall(lines[number])
            depth += more.count(brackets[0]) - more.count(brackets[1])
            pieces += more
            number += 1
        try:
            yield from _trees(pieces, brackets, Source(file, start + 1))
        except InputError as error:
            yield error


def _starts_anew(lines: list[str], number: int) -> bool:
    """A line that follows a blank one, and is not indented, ends a tree that is still open."""
    return not lines[number - 1].strip() and lines[number][:1].strip() not in ("", "]", ")")


@dataclass
class _Builder:
    """One tree, as its pieces come."""

    tokens: list[str] = field(default_factory=list)
    tags: list[str] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    enclosing: list[int] = field(default_factory=list)

    def open(self, label: str) -> None:
        self.enclosing.append(len(self.spans))
        self.spans.append(Span(label, len(self.tokens), 0))

    def add_word(self, word: str) -> None:
        self.tokens.append(word)
        self.tags.append(NO_LABEL)

    def close(self) -> None:
        index = self.enclosing.pop()
        label = self.spans[index].label
        start = self.spans[index].start
        holds_one_word = index == len(self.spans) - 1 and self.tags[start:] == [NO_LABEL]
        if start == len(self.tokens):  # as forest writes a word, or a book an empty node
            self.spans.pop()
            self.add_word(label or "∅")
        elif holds_one_word and label and not _PHRASE_LABEL.fullmatch(label):
            self.spans.pop()
            self.tags[start] = label
        else:
            self.spans[index] = Span(label, start, len(self.tokens))

    def tree(self, source: Source) -> Tree:
        return Tree(tuple(self.tokens), tuple(self.tags), tuple(self.spans), source=source)


def _trees(pieces: list[str], brackets: str, source: Source) -> list[Tree]:
    opening = brackets[0]
    closing = brackets[1]
    depths = _depths(pieces, brackets, source)
    # In `She saw [NP the man]` the line is one sentence. With no bare word, each top is a tree.
    is_one_sentence = any(
        not depth and piece not in (opening, closing)
        for piece, depth in zip(pieces, depths, strict=True)
    )
    trees = []
    builder = _Builder()
    for place, piece in enumerate(pieces):
        if piece == opening:
            label = pieces[place + 1]
            builder.open("" if label in (opening, closing) else _label(label, brackets))
        elif piece == closing:
            builder.close()
        elif not place or pieces[place - 1] != opening:
            builder.add_word(_word(piece, brackets))
        if not depths[place] and (not is_one_sentence or place == len(pieces) - 1):
            trees.append(builder.tree(source))
            builder = _Builder()
    return trees


def _depths(pieces: list[str], brackets: str, source: Source) -> list[int]:
    """Return the number of brackets that are open after each piece, if they pair up."""
    opening = brackets[0]
    closing = brackets[1]
    depths = []
    depth = 0
    for piece in pieces:
        depth += (piece == opening) - (piece == closing)
        if depth < 0:
            raise faults.malformed(f"this tree has one {closing!r} too many.", *source)
        if depth > MAX_DEPTH:
            raise faults.malformed(faults.TOO_DEEP, *source)
        depths.append(depth)
    if depth:
        cause = f"the tree that starts here is cut off: it lacks {depth} {closing!r}."
        raise faults.malformed(cause, *source)
    return depths


def _label(written: str, brackets: str) -> str:
    """qtree has a dot before each label, and bracketed text has a subscript, as in `[_NP`."""
    if brackets == "()":
        return written
    is_marked = written[0] in "._" and any(map(str.isalpha, written))
    return _word(written[1:] if is_marked else written, brackets)


def _word(written: str, brackets: str) -> str:
    return unescape(written) if brackets == "()" else re.sub(r"\\([][])", r"\1", written)
