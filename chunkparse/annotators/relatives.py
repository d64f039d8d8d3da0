"""The columns that describe a phrase by its relatives in the tree, for the function tagger.

A column is a relative and an attribute, as in `parent_label` or `complement_word`. The phrase
itself is the relative `own`. Saved models hold hashes of these values, so none may change.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.tagging import spelling
from chunkparse.trees.heads import HeadRules
from chunkparse.trees.span import children
from chunkparse.trees.tree import Tree

# The links of a node to other nodes. `_HEAD` and `_MAIN` lead to words, and `_MAIN` passes over
# auxiliaries: it follows a complement that has its parent's label, as a VP in a VP has.
_PARENT, _LEFT, _RIGHT, _FIRST, _LAST, _COMPLEMENT, _HEAD, _MAIN = range(8)
_FIRST_WORD, _LAST_WORD = range(8, 10)
# Its other fields.
_LABEL, _RULE, _PLACE = range(10, 13)

_NONE = -1  # the last row, whose links lead to itself
_FARTHEST = 3
_RELATIVES = {
    "own": (),
    "parent": (_PARENT,),
    "grandparent": (_PARENT, _PARENT),
    "great_grandparent": (_PARENT, _PARENT, _PARENT),
    "left": (_LEFT,),
    "second_left": (_LEFT, _LEFT),
    "right": (_RIGHT,),
    "second_right": (_RIGHT, _RIGHT),
    "parent_left": (_PARENT, _LEFT),
    "parent_right": (_PARENT, _RIGHT),
    "first_child": (_FIRST,),
    "last_child": (_LAST,),
    "complement": (_COMPLEMENT,),
    "start": (_FIRST_WORD,),
    "end": (_LAST_WORD,),
    "main": (_MAIN,),
    "governor": (_PARENT, _MAIN),
}
_FIELDS = {"label": _LABEL, "rule": _RULE, "place": _PLACE}
_SPELLINGS = {"word": "lower", "shape": "shape", "prefix": "prefix4", "suffix": "suffix3"}

COLUMNS = {
    f"{relative}_{attribute}": (links, attribute)
    for relative, links in _RELATIVES.items()
    for attribute in (*_FIELDS, "tag", *_SPELLINGS)
}
"""`tag` and the spellings are those of the relative's head word."""


class PhraseDescriber:
    """Reads columns from trees. It finds heads itself, so that every engine's trees look alike."""

    def __init__(self, heads: HeadRules) -> None:
        self._lexicon = spelling.TagLexicon({})
        self._hash = lru_cache(1 << 14)(spelling.string_hash)

        @lru_cache(1 << 16)
        def analyse(label: str, below: tuple[str, ...]) -> tuple[int, int]:
            return heads.head_child(label, below), spelling.string_hash(" ".join((label, *below)))

        self._analyse = analyse

    def table(self, trees: Sequence[Tree], columns: Iterable[str]) -> Array:
        """For each column, its value for each span of the trees."""
        words: list[list[int]] = []
        phrases: list[list[int]] = []
        first_phrase = sum(len(tree.tokens) for tree in trees)
        for tree in trees:
            nodes = self._nodes(tree, len(words), first_phrase + len(phrases))
            phrases += nodes[: len(tree.spans)]
            words += nodes[len(tree.spans) :][::-1]
        rows = np.array([*words, *phrases, [_NONE] * (_PLACE + 1)], dtype=np.int64)
        spelled = np.pad(self._lexicon.describe(trees), ((0, 1), (0, 0)))

        def column(links: tuple[int, ...], attribute: str) -> Array:
            at = np.arange(first_phrase, first_phrase + len(phrases))
            for link in links:
                at = rows[at, link]
            if attribute in _FIELDS:
                return rows[at, _FIELDS[attribute]]
            if attribute == "tag":
                return rows[rows[at, _HEAD], _LABEL]
            return spelled[rows[at, _HEAD], spelling.COLUMNS.index(_SPELLINGS[attribute])]

        return np.array([column(*COLUMNS[name]) for name in columns]).astype(np.int32)

    def _nodes(self, tree: Tree, first_word: int, first_phrase: int) -> list[list[int]]:
        """A row for each span, and then for each word from the last, as `children` counts them."""
        spans = tree.spans
        length = len(tree.tokens)
        words = range(first_word + length - 1, first_word - 1, -1)
        numbers = [*range(first_phrase, first_phrase + len(spans)), *words]
        labels = [*(span.label for span in spans), *reversed(tree.tags)]
        nodes = [
            [*(_NONE,) * 6, number, number, number, number, self._hash(label), 0, 0]
            for number, label in zip(numbers, labels, strict=True)
        ]
        families = children(spans, length)
        # Children come after their parents, so going backwards finds every child complete.
        for index in range(len(spans) - 1, -1, -1):
            node = nodes[index]
            below = families[index]
            head_place, node[_RULE] = self._analyse(
                labels[index], tuple([labels[c] for c in below])
            )
            for place, child in enumerate(below):
                nodes[child][_PARENT] = numbers[index]
                nodes[child][_PLACE] = max(-_FARTHEST, min(place - head_place, _FARTHEST))
                if place:
                    nodes[child][_LEFT] = numbers[below[place - 1]]
                    nodes[below[place - 1]][_RIGHT] = numbers[child]
            head = below[head_place]
            head_is_word = head < 0
            main = head
            # A phrase has its head's complement. If there is none, the nearest other phrase among
            # its children is taken, first from the right of the head and then from the left.
            node[_COMPLEMENT] = nodes[head][_COMPLEMENT]
            if head_is_word or node[_COMPLEMENT] == _NONE:
                outwards = (*below[head_place + 1 :], *below[:head_place][::-1])
                others = [child for child in outwards if child >= 0]
                if others:
                    node[_COMPLEMENT] = numbers[others[0]]
                if head_is_word:
                    # In a VP that holds a VP, the head is an auxiliary, and the main verb is below.
                    main = next((c for c in others if labels[c] == labels[index]), head)
            node[_FIRST] = numbers[below[0]]
            node[_LAST] = numbers[below[-1]]
            node[_HEAD] = nodes[head][_HEAD]
            node[_MAIN] = nodes[main][_MAIN]
            node[_FIRST_WORD] = first_word + spans[index].start
            node[_LAST_WORD] = first_word + spans[index].end - 1
        return nodes
