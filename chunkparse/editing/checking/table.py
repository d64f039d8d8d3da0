"""All the nodes of a treebank as arrays, so that millions of questions can be put at once.

The children of each phrase stand side by side, with a blank row before and after them. So a node's
sisters are the rows next to it, and a run of sisters is a range of rows.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.trees.head_induction import induce_heads
from chunkparse.trees.heads import (
    HeadRules,
    default_head_rules,
    default_head_text,
    parse_head_rules,
)
from chunkparse.trees.span import children
from chunkparse.trees.tree import ROOT, Tree

BLANK = 0
"""The code of what is not there: the label of a blank row, or the word before a sentence."""

_BLANK_ROW = (BLANK, -1, -1, 0, 0, 0, 0, 0, 0)
_MULTIPLIER = 0x9E3779B97F4A7C15
_WORD_CLASS = re.compile(r"[^\W\d_]{1,2}|.")


class SequenceCodes:
    """Gives any stretch of a long sequence one number, which equal stretches share.

    The number is a polynomial hash. Sums of its terms are kept, so each takes constant time.
    """

    def __init__(self, codes: Array) -> None:
        size = len(codes) + 1
        powers = np.cumprod(np.full(size, _MULTIPLIER, np.uint64))
        self._inverses = np.cumprod(np.full(size, pow(_MULTIPLIER, -1, 1 << 64), np.uint64))
        self._sums = np.zeros(size, np.uint64)
        np.cumsum((codes.astype(np.uint64) + np.uint64(1)) * powers[:-1], out=self._sums[1:])

    def of(self, starts: Array, stops: Array) -> Array:
        return (self._sums[stops] - self._sums[starts]) * self._inverses[starts]


def combined(columns: Iterable[Array]) -> Array:
    """Return one uint64 for each row of the columns, which equal rows share."""
    first, *others = columns
    key = first.astype(np.uint64)
    for column in others:
        key = (key ^ (key >> np.uint64(29))) * np.uint64(_MULTIPLIER) + column.astype(np.uint64)
    return key


class NodeTable:
    """`label`, `coarse`, and those from `tree` to `last_child` have the shape (n_rows,).

    Positions count the tokens of all the trees, with a blank before and after each sentence.
    """

    def __init__(self, trees: Sequence[Tree]) -> None:
        self._codes: defaultdict[str, int] = defaultdict(count(1).__next__, {"": BLANK})
        head_rules = _head_rules(trees)
        rows: list[tuple[int, ...]] = [_BLANK_ROW] * 2
        words = [BLANK]
        tags = [BLANK]
        self.first_positions = []
        """The position of each tree's first token."""
        for number, tree in enumerate(trees):
            self.first_positions.append(len(words))
            rows += self._rows(tree, number, len(rows), len(words), head_rules)
            words += [*(self._codes[_folded(token)] for token in tree.tokens), BLANK]
            tags += [*(self._codes[f" {tag}"] for tag in tree.tags), BLANK]
        rows.append(_BLANK_ROW)
        self.names = list(self._codes)
        """The text of each code. A tag starts with a space, which tells it from a label."""
        columns = np.array(rows, np.int32).T.copy()
        self.label = columns[0]
        self.tree = columns[1]
        self.span = columns[2]
        """The node's index among its tree's spans, or -1 for a word and for the root."""
        self.start = columns[3]
        self.end = columns[4]
        self.head = columns[5]
        self.parent = columns[6]
        """The row of its parent. That of a root, or of a blank row, is the blank row 0."""
        self.first_child = columns[7]
        self.last_child = columns[8]

        self.words = np.array(words, np.int32)
        self.tags = np.array(tags, np.int32)
        # Some tag sets have hundreds of tags, whose first letters give the word class.
        classes = [self._codes[_word_class(name)] for name in self.names]
        self.coarse = np.array(classes, np.int32)[self.label]
        self.endings = np.array([self._codes[name[-3:]] for name in self.names], np.int32)
        """For each word's code, the code of its last letters."""
        self.label_sequences = SequenceCodes(self.label)
        self.coarse_sequences = SequenceCodes(self.coarse)
        self.word_sequences = SequenceCodes(self.words)

    def _rows(
        self, tree: Tree, number: int, first_row: int, offset: int, head_rules: HeadRules
    ) -> list[tuple[int, ...]]:
        """Return the row of the tree's root, and then the rows of each phrase's children."""
        spans = tree.spans
        below = children(spans, len(tree.tokens))  # those of the root come last
        heads = head_rules.head_words(tree.tags, spans)
        firsts = []
        own_rows = {len(spans): first_row}
        row = first_row + 2
        for sisters in below:
            firsts.append(row)
            own_rows.update(zip(sisters, count(row)))
            row += len(sisters) + 1

        def row_of(node: int, parent: int) -> tuple[int, ...]:
            if node < 0:
                at = offset + ~node
                return self._codes[f" {tree.tags[~node]}"], number, -1, at, at + 1, at, parent, 0, 0
            family = parent, firsts[node], firsts[node] + len(below[node]) - 1
            if node == len(spans):
                return self._codes[ROOT], number, -1, offset, offset + len(tree.tokens), 0, *family
            span = spans[node]
            extent = offset + span.start, offset + span.end, offset + heads[node]
            return self._codes[span.label], number, node, *extent, *family

        rows = [row_of(len(spans), 0), _BLANK_ROW]
        for phrase, sisters in enumerate(below):
            rows += [*(row_of(node, own_rows[phrase]) for node in sisters), _BLANK_ROW]
        return rows


def _head_rules(trees: Sequence[Tree]) -> HeadRules:
    induced = induce_heads(trees, default_head_rules(), default_head_text())
    return parse_head_rules(induced.text, "induced") if induced else default_head_rules()


def _folded(token: str) -> str:
    return token.lower() if token.isalpha() else re.sub(r"\d+", "0", token.lower())


def _word_class(name: str) -> str:
    found = _WORD_CLASS.match(name, 1) if name.startswith(" ") else None
    return f" {found[0]}" if found else name
