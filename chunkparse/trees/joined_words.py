"""Names and fixed phrases that a treebank joins with `_`, as in `à_peu_près` and `Juan_Pérez`.

People type them with spaces. A parser that has seen only the joined forms would meet the typed
ones as new constructions, so it learns from both. The typed form has a token for each part, all
with the whole word's tag, inside the same phrases.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from chunkparse.trees.tree import Tree

_JOINED = re.compile(r"[^_\s]+(?:_[^_\s]+)+")
# Addresses, paths and user names have underscores that people do type.
_ADDRESS = re.compile(r"@|://|^www\.|^#|[/\\].*[/\\]")
_LEAST_SHARE = 0.005
"""Of all tokens. English treebanks have a few underscores, in file names and blanks to fill in."""


def parts_of(token: str) -> list[str]:
    """Return the words that a token joins, or the token alone.

    >>> parts_of("à_peu_près"), parts_of("_"), parts_of("ann_lee@example.org")
    (['à', 'peu', 'près'], ['_'], ['ann_lee@example.org'])
    """
    if "_" in token and _JOINED.fullmatch(token) and not _ADDRESS.search(token):
        return token.split("_")
    return [token]


def joins_words(trees: Sequence[Tree]) -> bool:
    """Return whether a treebank makes a habit of joining words."""
    tokens = sum(len(tree.tokens) for tree in trees)
    joined = sum(len(parts_of(token)) > 1 for tree in trees for token in tree.tokens)
    return joined > _LEAST_SHARE * tokens


def taken_apart(tree: Tree) -> Tree:
    """Return the tree with a token for each part of a joined word, or itself if it has none."""
    parts = [parts_of(token) for token in tree.tokens]
    # The position of each old token among the new ones, and then the number of new ones.
    moved = list(accumulate(map(len, parts), initial=0))
    if moved[-1] == len(tree.tokens):
        return tree
    tokens = tuple(part for own in parts for part in own)
    tags = tuple(tag for tag, own in zip(tree.tags, parts, strict=True) for _ in own)
    spans = tuple(
        replace(span, start=moved[span.start], end=moved[span.end], head=None)
        for span in tree.spans
    )
    lemmas = None
    if tree.lemmas:
        pairs = zip(tree.lemmas, parts, strict=True)
        lemmas = tuple(part for lemma, own in pairs for part in _lemmas_of(lemma, len(own)))
    return replace(
        tree, tokens=tokens, tags=tags, spans=spans, lemmas=lemmas, offsets=None, spaces=None
    )


def _lemmas_of(lemma: str | None, count: int) -> Sequence[str | None]:
    """Return the lemma of each of a word's parts. A date's lemma, for one, has no such parts."""
    if count == 1:
        return [lemma]
    parts = lemma.split("_") if lemma else []
    return parts if len(parts) == count and all(parts) else [None] * count


def as_typed(trees: Sequence[Tree]) -> Sequence[Tree]:
    """Return a treebank with the tokens that typed text has, so taken apart if it joins words."""
    return list(map(taken_apart, trees)) if joins_words(trees) else trees


def with_typed_copies(trees: Sequence[Tree]) -> list[Tree]:
    """Return the trees, and after each one that has a joined word, a copy that is taken apart.

    A copy stands beside its original, so that a run of trees that is held out has both.
    """
    both = []
    for tree in trees:
        both.append(tree)
        copy = taken_apart(tree)
        if copy is not tree:
            both.append(copy)
    return both
