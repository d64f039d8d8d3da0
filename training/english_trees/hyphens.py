"""Joins the words that MASC, CRAFT and GUM split at hyphens."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from chunkparse import Span, Tree

_WORD = re.compile(r"[\w.]+")


def hyphenated_runs(tree: Tree) -> Iterator[tuple[int, int]]:
    """Each longest run of tokens of the form word - word - word that no phrase cuts across."""
    start = 0
    length = len(tree.tokens)
    while start < length:
        end = start + 1
        while (
            end + 1 < length
            and (tree.tokens[end], tree.tags[end]) == ("-", "HYPH")
            and all(_WORD.fullmatch(tree.tokens[at]) for at in (end - 1, end + 1))
        ):
            end += 2
        crossed = any(
            s.start < start < s.end < end or start < s.start < end < s.end for s in tree.spans
        )
        if end > start + 1 and not crossed:
            yield start, end
        start = end


def with_whole_words(tree: Tree) -> Tree:
    """The tree in the usual Penn tokenisation, in which a hyphenated word is one token."""
    for start, end in reversed(list(hyphenated_runs(tree))):
        tags = tree.tags[start:end]
        modifies = "".join(tree.tags[end : end + 1]).startswith(("NN", "JJ"))
        keeps_tag = set(tags[::2]) in ({"NNP"}, {"CD"}) or (
            not modifies and tags[-1][:2] in ("NN", "VB")
        )
        tag = tags[-1] if keeps_tag else "JJ" if modifies or tags[-1] == "JJ" else "NN"
        place = [0, *accumulate(not start < at < end for at in range(len(tree.tokens)))]
        spans = [
            replace(span, start=place[span.start], end=place[span.end])
            for span in tree.spans
            if span.start < start or span.end > end or _stands_alone(span, start, end, modifies)
        ]
        tokens = (*tree.tokens[:start], "".join(tree.tokens[start:end]), *tree.tokens[end:])
        tags = (*tree.tags[:start], tag, *tree.tags[end:])
        tree = replace(tree, tokens=tokens, tags=tags, spans=tuple(spans))
    return tree


def _stands_alone(span: Span, start: int, end: int, modifies: bool) -> bool:
    """A one-word modifier of a noun has no bracket of its own."""
    return (span.start, span.end) == (start, end) and not modifies and span.label != "NML"
