"""Brings MASC, CRAFT and GUM to the conventions of the Penn Treebank, for the bundled models."""

from collections.abc import Iterable
from dataclasses import replace

from chunkparse import Tree

from .hyphens import with_whole_words
from .nodes import as_nodes, as_tree
from .phrases import LABELS, penn_phrases
from .punctuation import attach_punctuation, with_asides
from .tags import TAGS, penn_tags


def repaired(tree: Tree) -> Tree | None:
    """The tree in Penn's conventions, or None if it has a fault that no rule can repair."""
    whole = with_asides(penn_tags(tree))
    if whole is None:
        return None
    root = as_nodes(whole)
    penn_phrases(root)
    attach_punctuation(root)
    done = as_tree(root)
    known = set(done.tags) <= TAGS and all(
        span.label in LABELS or (span.label == "NML" and "HYPH" in done.tags[span.start : span.end])
        for span in done.spans
    )
    return replace(done, source=tree.source) if known and done.spans else None


def training_trees(trees: Iterable[Tree]) -> list[Tree]:
    """The repaired trees. Two in three of those with split hyphenated words get them whole."""
    prepared = []
    hyphenated = 0
    for tree in trees:
        whole = with_whole_words(tree)
        hyphenated += whole != tree
        if done := repaired(whole if hyphenated % 3 else tree):
            prepared.append(with_other_currency(done, len(prepared)))
    return prepared


def with_other_currency(tree: Tree, number: int) -> Tree:
    """The corpora count in dollars, so every fourth tree counts in euros or pounds."""
    sign = {0: "€", 4: "£"}.get(number % 8, "$")
    return replace(tree, tokens=tuple(sign if token == "$" else token for token in tree.tokens))
