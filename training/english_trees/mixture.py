"""Which trees the English model learns from, and how often."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import cycle

from chunkparse import Span, Tree

_LONGEST = 80  # longer trees are mostly lists and run-on speech, and cost the most


def distinct(trees: Iterable[Tree]) -> list[Tree]:
    """Each sentence once. Mail footers and back-channels come by the hundred."""
    return [*{tree.tokens: tree for tree in trees if len(tree.tokens) <= _LONGEST}.values()]


def is_running_prose(tree: Tree) -> bool:
    """A whole sentence that is not mainly gene names, figures and citations."""
    words = sum(token.islower() and token.isalpha() for token in tree.tokens)
    return tree.spans[0].label == "S" and 0.7 * len(tree.tokens) <= words and len(tree.tokens) <= 45


def news_like(trees: Iterable[Tree]) -> list[Tree]:
    """More of what the news has and these corpora lack: amounts, and quotes with their speaker."""
    found = []
    for tree in trees:
        amounts = {"$", "%", "percent", "million", "billion", "cents"} & set(tree.tokens)
        quoted = tree.spans[0].label in ("S", "SINV") and {"said", "says"} & set(tree.tokens)
        if tree.tags[-1] in (".", "''") and (amounts or (quoted and "," in tree.tags)):
            found.append(tree)
        if "$" in tree.tags and (larger := in_millions(tree, len(found))) != tree:
            found.append(larger)
    return found


def in_millions(tree: Tree, number: int) -> Tree:
    """The tree with *$ 5 million* for each *$ 5*. Penn makes a QP of that."""
    for at in reversed(range(len(tree.tokens) - 1)):
        plain = tree.tags[at : at + 2] == ("$", "CD") and tree.tags[at + 2 : at + 3] != ("CD",)
        if not plain or any(span.start == at + 1 for span in tree.spans):
            continue
        end = at + 2
        word = ("million", "billion")[number % 3 == 0]
        spans = [
            replace(s, start=s.start + (s.start >= end), end=s.end + (s.end >= end))
            for s in tree.spans
        ]
        if not any(s.label == "QP" and s.start <= at < s.end for s in spans):
            spans = sorted([*spans, Span("QP", at, end + 1)], key=lambda s: (s.start, -s.end))
        tokens = (*tree.tokens[:end], word, *tree.tokens[end:])
        tags = (*tree.tags[:end], "CD", *tree.tags[end:])
        tree = replace(tree, tokens=tokens, tags=tags, spans=tuple(spans))
    return tree


def with_other_brackets(trees: Iterable[Tree]) -> list[Tree]:
    """Every fifth tree has curly brackets for its round ones, and the next has square ones.

    The corpora have next to no curly ones, and a linear model would take them for words.
    """
    swaps = [{"(": "{", ")": "}"}, {"(": "[", ")": "]"}, {}, {}, {}]
    return [
        replace(tree, tokens=tuple(swap.get(token, token) for token in tree.tokens))
        for tree, swap in zip(trees, cycle(swaps))
    ]
