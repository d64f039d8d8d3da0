"""A sentence as it is being mended, and its way to and from JSON.

The server keeps no draft. The page holds it, with its history, so tabs cannot disturb each other,
and work in progress outlives a restart of the server.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from chunkparse.support.errors import UsageError, excerpt
from chunkparse.support.limits import MAX_TOKENS
from chunkparse.trees.given_brackets import GivenBracket
from chunkparse.trees.normalise import WRAPPERS, function_tags, normalise, plain_label
from chunkparse.trees.span import Span
from chunkparse.trees.tree import Tree, as_written
from chunkparse.trees.typed_text import spaced_tokens

MOST_TOGETHER = 6
"""The most trees that one sentence is split into, and the most sentences that are joined."""

_NAME = re.compile(r"[^\s()]{1,100}")
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class DraftBracket:
    label: str
    """With any function tags, as in NP-SBJ."""
    start: int
    end: int
    confidence: float | None = None
    fixed: bool = False
    """Whether the user has settled it, so that the parser must keep it."""

    @property
    def plain(self) -> GivenBracket:
        """The bracket as a parser knows it, with no function tags."""
        return GivenBracket(plain_label(self.label), self.start, self.end)

    def crosses(self, start: int, end: int) -> bool:
        return self.start < start < self.end < end or start < self.start < end < self.end


def in_written_order(brackets: Iterable[DraftBracket]) -> tuple[DraftBracket, ...]:
    """Of several brackets round the same words, the earlier stays the outer."""
    return tuple(sorted(brackets, key=lambda bracket: (bracket.start, -bracket.end)))


@dataclass(frozen=True)
class DraftTree:
    tokens: tuple[str, ...]
    tags: tuple[str, ...]
    spaces: tuple[bool, ...]
    """Whether white space comes before each token."""
    brackets: tuple[DraftBracket, ...]
    """They nest, and are in written order."""
    forbidden: tuple[GivenBracket, ...] = ()
    """Those that the user has removed, and that the parser must not bring back."""
    fixed_tags: tuple[int, ...] = ()
    """The positions of the tags that the user has set."""

    @classmethod
    def of(cls, tree: Tree) -> Self:
        """Take a parse, or a treebank's tree without its empty elements."""
        spans = as_written(tree.with_function_tags()).spans
        brackets = tuple(
            DraftBracket(written.label, span.start, span.end, span.confidence)
            for span, written in zip(tree.spans, spans, strict=True)
        )
        spaces = tuple(text.startswith(" ") for text in spaced_tokens(tree))
        return cls(tree.tokens, tree.tags, spaces, brackets)

    def tree(self) -> Tree:
        """Return it as a tree, which has exactly the function tags that are shown."""
        spans = tuple(
            Span(plain_label(b.label), b.start, b.end, None, b.confidence, function_tags(b.label))
            for b in self.brackets
        )
        return Tree(self.tokens, self.tags, spans, shows_function_tags=True, spaces=self.spaces)

    def text(self, start: int = 0, end: int | None = None) -> str:
        """Return some of its words as they were typed."""
        pairs = zip(self.spaces[start:end], self.tokens[start:end], strict=True)
        return "".join(" " * space + token for space, token in pairs).removeprefix(" ")


@dataclass(frozen=True)
class Origin:
    """Where a draft is from: sentences of the corpus, or trees of the treebank that is edited."""

    title: str
    keys: tuple[str, ...]
    """A digest of each: of a sentence's letters, or of a tree as the treebank's file has it."""
    sentences: tuple[str, ...] = ()
    """The IDs of the sentences in the corpus."""
    first: int | None = None
    """The index that the first tree had in the treebank."""


@dataclass(frozen=True)
class Draft:
    trees: tuple[DraftTree, ...]
    """There is one, until the sentence is split."""
    origin: Origin


def checked_label(label: str) -> str:
    """Return a label that the user typed, if a treebank's reader would read it back as it is."""
    _check_name(label, "label")
    category = plain_label(label)
    if category in WRAPPERS:
        raise UsageError(f"{category} is the root, which every tree has. Choose another label.")
    if "-".join([category, *function_tags(label)]) != label:
        raise UsageError(
            f"{excerpt(label)} has an index, or a mark that is not kept. Give a label with any "
            "function tags, as in NP-SBJ. The indices that a tree has already stay in the file."
        )
    return label


def checked_tag(tag: str) -> str:
    """Return a tag that the user typed, if a treebank's reader would read it back as it is."""
    _check_name(tag, "tag")
    if normalise(Tree(("word",), (tag,))).tags != (tag,):
        raise UsageError(f"the tag {excerpt(tag)} would not be read back as it is. Choose another.")
    return tag


def _check_name(name: str, what: str) -> None:
    if not (_NAME.fullmatch(name) and name.isprintable()):
        raise UsageError(f"{excerpt(name)} cannot be a {what}. Type one with no space or bracket.")


def read_draft(given: Any) -> Draft:
    """Check a draft that the page has sent back, as `dataclasses.asdict` wrote it."""
    try:
        origin = given["origin"]
        draft = Draft(
            tuple(map(_read_tree, given["trees"])),
            Origin(
                _one(str, origin["title"]),
                _many(str, origin["keys"]),
                _many(str, origin["sentences"]),
                None if origin["first"] is None else _one(int, origin["first"]),
            ),
        )
        _require(0 < len(draft.trees) <= MOST_TOGETHER)
        _require(0 < len(draft.origin.keys) <= MOST_TOGETHER)
    except (LookupError, TypeError, ValueError):
        raise UsageError("this draft is damaged. Open the sentence again.") from None
    return draft


def _read_tree(given: Any) -> DraftTree:
    brackets = [
        DraftBracket(
            _one(str, each["label"]),
            _one(int, each["start"]),
            _one(int, each["end"]),
            None if each["confidence"] is None else float(each["confidence"]),
            _one(bool, each["fixed"]),
        )
        for each in given["brackets"]
    ]
    forbidden = [
        GivenBracket(None if label is None else _one(str, label), _one(int, start), _one(int, end))
        for label, start, end in given["forbidden"]
    ]
    tree = DraftTree(
        _many(str, given["tokens"]),
        _many(str, given["tags"]),
        _many(bool, given["spaces"]),
        in_written_order(brackets),
        tuple(forbidden),
        _many(int, given["fixed_tags"]),
    )
    length = len(tree.tokens)
    _require(0 < length <= MAX_TOKENS and len(tree.tags) == len(tree.spaces) == length)
    _require(all(tree.tokens) and all(tree.tags) and all(each.label for each in brackets))
    _require(all(0 <= position < length for position in tree.fixed_tags))
    _require(all(0 <= start < end <= length for _, start, end in forbidden))
    # Each bracket must end no later than the innermost one that is open where it starts.
    open_ends = [length]
    for bracket in tree.brackets:
        while open_ends[-1] <= bracket.start:
            open_ends.pop()
        _require(0 <= bracket.start < bracket.end <= open_ends[-1])
        open_ends.append(bracket.end)
    return tree


def _one(kind: type[_Value], value: Any) -> _Value:
    _require(type(value) is kind)
    return value


def _many(kind: type[_Value], values: Any) -> tuple[_Value, ...]:
    _require(isinstance(values, list | tuple))
    return tuple(_one(kind, value) for value in values)


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError
