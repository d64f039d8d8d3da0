"""The interface behind which each treebank dialect stands."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from chunkparse.formats.treebanks.brackets import first_tree
from chunkparse.support.errors import InputError
from chunkparse.trees.tree import Tree

_INNERMOST = re.compile(r"\(([^()]*+)\)")
_SAMPLED_LEAVES = 60
_SAMPLED_CHARACTERS = 20_000


@dataclass(frozen=True)
class TreebankFile:
    """A file's text, as a dialect is given it."""

    text: str
    name: str
    failures: bool = False
    """Whether the `(())` that a parser prints for no parse is a tree with no words."""
    dropped: Counter[str] = field(default_factory=Counter)
    """Here a dialect counts what it leaves out or changes, under a plural noun."""

    @property
    def start(self) -> str:
        """Enough of the text to tell its format by."""
        return self.text[:_SAMPLED_CHARACTERS]

    @cached_property
    def leaves(self) -> list[list[str]]:
        """The fields of the first innermost brackets, such as `["NN", "dog"]`."""
        found = islice(_INNERMOST.finditer(self.text, first_tree(self.text)), _SAMPLED_LEAVES)
        return [fields for leaf in found if (fields := leaf[1].split())]

    def most_leaves(self, hold: Callable[[list[str]], object]) -> bool:
        return 2 * sum(1 for leaf in self.leaves if hold(leaf)) > len(self.leaves)


@dataclass(frozen=True)
class Dialect:
    """One way of writing trees down.

    `read` gives each tree as the Penn Treebank would have it: the words of the text, empty
    elements tagged `-NONE-`, and function tags after a hyphen. An error stands in the place of a
    malformed tree.
    """

    name: str
    description: str
    recognises: Callable[[TreebankFile], bool]
    read: Callable[[TreebankFile], Iterator[Tree | InputError]]
    bracketed: bool = True
    """If so, `recognises` is asked only about files that hold bracketed trees."""

    def __str__(self) -> str:
        return f"{self.name} ({self.description})"


def blanked(text: str, opening: re.Pattern[str], closings: dict[str, str]) -> tuple[str, int]:
    """The text without its comments but with all its line ends, and the number of comments.

    The first group of `opening` is a key of `closings`. A comment that never closes stays, so
    that it hides no tree.
    """
    kept = []
    position = 0
    unclosed = set()
    for found in opening.finditer(text):
        if found.start() < position or found[1] in unclosed:
            continue
        end = text.find(closings[found[1]], found.end())
        if end < 0:
            unclosed.add(found[1])
            continue
        end += len(closings[found[1]])
        kept.append(text[position : found.start()] + "\n" * text.count("\n", found.start(), end))
        position = end
    return "".join(kept) + text[position:], len(kept)
