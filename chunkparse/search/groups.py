"""Counts of matches by a key, such as a folder or a verb's lemma, and their rates."""

import math
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from chunkparse.search.details import PROPERTIES
from chunkparse.search.queries import Query
from chunkparse.search.words import word_positions
from chunkparse.support.errors import UsageError, excerpt, nearest
from chunkparse.trees.metadata import SPEAKER, as_written
from chunkparse.trees.tree import Tree, location
from chunkparse.trees.tregex.matches import Match

COLUMN_PREFIX = "column:"


class UnknownKeyError(UsageError):
    """A key that is nothing that the query has. It may yet be a column that is not kept."""


class SentenceKey(NamedTuple):
    """Groups whole sentences, so each group has words of its own."""

    kind: Literal["all", "file", "folder", "column"] = "all"
    column: str = ""
    """A kept column of a table, or a transcript's speaker."""

    def group_of(self, tree: Tree) -> str:
        if self.kind == "column":
            return as_written((tree.metadata or {}).get(self.column))
        return self.group_of_file(str(location(tree).file))

    def group_of_file(self, file: str) -> str:
        if self.kind == "folder":
            # A path would tidy the name, which is to stay as the other formats print it.
            return os.path.dirname(file) or os.curdir  # noqa: PTH120
        return file if self.kind == "file" else ""


class NodeKey(NamedTuple):
    """Groups matches by a property of the matching node or, with a name, of a named one."""

    property: str
    name: str | None = None

    def group_of(self, match: Match) -> str:
        if self.name is not None and self.name not in match:
            return ""
        node = match if self.name is None else match[self.name]
        return as_written(PROPERTIES[self.property](node))


CountKey = SentenceKey | NodeKey


def count_key(text: str | None, query: Query, kept: Sequence[str] = ()) -> CountKey:
    """Return the key that `--count-by` names. `kept` are the columns that the trees have."""
    if text is None:
        return SentenceKey()
    if text == "file":
        return SentenceKey("file")
    if text in ("label", "text"):
        return NodeKey(text)
    column = text.removeprefix(COLUMN_PREFIX)
    if column in kept or text == SPEAKER:
        return SentenceKey("column", column)
    if text == "folder":
        return SentenceKey("folder")
    if text in query.names:
        return NodeKey("text", text)
    if text in PROPERTIES:
        return NodeKey(text)
    name, _, wanted = text.rpartition(".")
    if name in query.names and wanted in PROPERTIES:
        return NodeKey(wanted, name)
    if name in query.names:
        raise UsageError(f"a node has no {excerpt(wanted)}. {nearest(wanted, PROPERTIES)}")
    if name and wanted in PROPERTIES:
        remedy = nearest(name, query.names) if query.names else f"Name one, as in NP={name}."
        raise UsageError(f"the pattern has no node named {excerpt(name)}. {remedy}")
    known = ["file", "folder", SPEAKER, *PROPERTIES, *kept, *query.names]
    raise UnknownKeyError(f"there is no {excerpt(text)} to count by. {nearest(text, known)}")


class CountRow(NamedTuple):
    pattern: str
    group: str
    matches: int
    words: int
    """Those of the group's sentences or, for a property of a node, those of all sentences."""


@dataclass
class Tally:
    """The matches and the words of some trees, by group.

    Attributes:
        matches: By the pattern's name and the group.
        words: By the group of sentences, in the order in which those were met. Every group is
            there, with 0 if words are not counted. With a `NodeKey` there is one, with no name.
    """

    matches: Counter[tuple[str, str]] = field(default_factory=Counter)
    words: Counter[str] = field(default_factory=Counter)

    def add(self, other: "Tally") -> None:
        self.matches.update(other.matches)
        self.words.update(other.words)

    def totals(self, query: Query) -> list[int]:
        """Return each pattern's matches in all groups."""
        totals = dict.fromkeys(query.patterns, 0)
        for (pattern, _), number in self.matches.items():
            totals[pattern] += number
        return list(totals.values())

    def rows(self, query: Query, key: CountKey, files: Iterable[str] = ()) -> Iterator[CountRow]:
        """Yield a row for each pattern and group. `files` are all that were read, empty ones too.

        Groups of sentences come in the order of the input, with or without a match. Groups of
        nodes come by their counts, the largest first.
        """
        if isinstance(key, NodeKey):
            ranked = self.matches.most_common()
            for pattern in query.patterns:
                for (name, group), number in ranked:
                    if name == pattern:
                        yield CountRow(pattern, group, number, self.words.total())
            return
        known = [] if key.kind == "column" else map(key.group_of_file, files)
        groups = [""] if key.kind == "all" else dict.fromkeys([*known, *self.words])
        for pattern in query.patterns:
            for group in groups:
                yield CountRow(pattern, group, self.matches[pattern, group], self.words[group])


def tally_tree(query: Query, key: CountKey, counts_words: bool, tree: Tree) -> Tally:
    """Search one tree, and return its counts."""
    if isinstance(key, NodeKey):
        return tally_matches(key, counts_words, tree, query.matches(tree))
    group = key.group_of(tree)
    numbers = zip(query.patterns, query.counts(tree), strict=True)
    matches = Counter({(pattern, group): number for pattern, number in numbers if number})
    return Tally(matches, _words(group, counts_words, tree))


def tally_matches(
    key: CountKey, counts_words: bool, tree: Tree, found: Mapping[str, Sequence[Match]]
) -> Tally:
    """Return the counts of one tree, whose matches have been found already."""
    sentence_group = key.group_of(tree) if isinstance(key, SentenceKey) else ""
    matches = Counter(
        (pattern, key.group_of(match) if isinstance(key, NodeKey) else sentence_group)
        for pattern, own in found.items()
        for match in own
    )
    return Tally(matches, _words(sentence_group, counts_words, tree))


def _words(group: str, counts_words: bool, tree: Tree) -> Counter[str]:
    return Counter({group: len(word_positions(tree)) if counts_words else 0})


def rate_text(matches: int, words: int, per: int) -> str:
    """Return the matches for each `per` words, to two decimals or to three significant digits.

    >>> rate_text(3, 240, 1000), rate_text(1, 70_000, 1000), rate_text(0, 9, 1), rate_text(0, 0, 1)
    ('12.50', '0.0143', '0.00', 'NaN')
    """
    if not words:
        return "NaN"
    rate = matches * per / words
    decimals = max(2, 2 - math.floor(math.log10(rate))) if rate else 2
    return f"{rate:.{decimals}f}"
