"""Which tokens are words, for rates and lengths. They are those that `measure` counts as W."""

from functools import lru_cache
from itertools import compress

from chunkparse.search.structures import WORDS, read_structures
from chunkparse.trees.normalise import kept_tokens
from chunkparse.trees.tree import Tree
from chunkparse.trees.tregex.nodes import NumberedNodes


def word_positions(tree: Tree) -> frozenset[int]:
    """Return the positions of a tree's words. It may have empty elements and markup.

    >>> sorted(word_positions(Tree(("Row", "*", "on", "!"), ("VB", "-NONE-", "RP", "."))))
    [0, 2]
    """
    return _word_positions(tree.tokens, tree.tags, tuple(kept_tokens(tree)))


@lru_cache(maxsize=8)  # each named node of a tree asks again
def _word_positions(
    tokens: tuple[str, ...], tags: tuple[str, ...], kept: tuple[bool, ...]
) -> frozenset[int]:
    # W looks only at words and tags, so the phrases need not be numbered.
    nodes = NumberedNodes(Tree(tuple(compress(tokens, kept)), tuple(compress(tags, kept))))
    positions = list(compress(range(len(tokens)), kept))
    patterns = read_structures().counts[WORDS]
    # With no phrases, the tag of the nth token is node 2n + 1.
    return frozenset(positions[node // 2] for pattern in patterns for node in pattern.nodes(nodes))
