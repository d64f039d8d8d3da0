"""Analyses in progress, as arrays: the items that stand side by side at one level.

An item is a token or a compressed phrase. Unlike Tjong Kim Sang's, it remembers what is inside it.
"""

from typing import NamedTuple

import numpy as np

from chunkparse.engines.cascade.compression import HeadTable, head_child
from chunkparse.kernels.compiled import Array, kernel, kernel_step

START, LAST, LABEL, HEAD, OBJECT, INNER, RULE, FIRST_CHILD, LAST_CHILD, AGE, UNARIES = range(11)
"""The columns of a table of items. A token's position counts through the whole batch.

START, LAST: The positions of the item's first and last token.
LABEL: The code of its tag or phrase label.
HEAD: The position of its head word.
OBJECT, INNER: The positions of two more of its words, which `_describe` explains.
RULE: A hash of its label and its children's labels.
FIRST_CHILD, LAST_CHILD: The label codes of those children, or 0 for a token.
AGE: The levels since it was made, up to `OLD`.
UNARIES: The number of brackets round exactly its tokens, which is 0 for a bare token.
"""
FIELDS = 11

OPENS, INSIDE, CLOSES, BOTH, OUTSIDE = range(5)
"""The roles that a level can give an item. With L labels, its joint class is role * L + label."""

_MIX = 0x2C1B3C6D
OLD = 2
"""The age at which an item stops ageing."""


class Tokens(NamedTuple):
    """A batch of tagged sentences, end to end.

    Attributes:
        starts: int64 of shape (n_sentences + 1,): each sentence's first token, and then `n_tokens`.
        described: int32 of shape (n_tokens, n_columns): each token's values of `spelling.COLUMNS`.
        tags: int32 of shape (n_tokens,): each token's label code.
    """

    starts: Array
    described: Array
    tags: Array

    @classmethod
    def undescribed(cls, starts: Array, tags: Array) -> "Tokens":
        """Make a batch without spelling columns, for chunkers that read no template."""
        return cls(starts, np.zeros((0, 0), np.int32), tags)


class Analyses(NamedTuple):
    """Rows of items, end to end. A row covers one sentence, and several may cover the same one.

    Attributes:
        items: int32 of shape (n_items, FIELDS).
        starts: int64 of shape (n_rows + 1,): each row's first item, and then `n_items`.
        sentences: int64 of shape (n_rows,): the sentence that each row analyses.
    """

    items: Array
    starts: Array
    sentences: Array

    @classmethod
    def join(cls, parts: "list[Analyses]") -> "Analyses":
        lengths = np.concatenate([np.diff(part.starts) for part in parts])
        items = np.concatenate([part.items for part in parts])
        sentences = np.concatenate([part.sentences for part in parts])
        return cls(items, np.r_[0, np.cumsum(lengths)], sentences)

    @property
    def size(self) -> int:
        return len(self.sentences)

    def indices(self, rows: Array) -> Array:
        """The indices of the items in some rows."""
        return _ranges(self.starts, rows)[0]

    def take(self, rows: Array) -> "Analyses":
        indices, starts = _ranges(self.starts, rows)
        return Analyses(self.items.take(indices, axis=0), starts, self.sentences[rows])


@kernel
def _ranges(starts: Array, rows: Array) -> tuple[Array, Array]:
    """List the indices in some groups, and where each group starts in that list.

    Parameters:
        starts: int64 of shape (n_groups + 1,): where each group starts.
        rows: int64 of shape (n_chosen,): the numbers of the groups to list.
    """
    new_starts = np.empty(len(rows) + 1, np.int64)
    new_starts[0] = 0
    for new in range(len(rows)):
        new_starts[new + 1] = new_starts[new] + starts[rows[new] + 1] - starts[rows[new]]
    indices = np.empty(new_starts[len(rows)], np.int64)
    for new in range(len(rows)):
        for offset in range(new_starts[new + 1] - new_starts[new]):
            indices[new_starts[new] + offset] = starts[rows[new]] + offset
    return indices, new_starts


@kernel
def token_rows(tokens: Tokens, sentences: Array) -> Analyses:
    """Make a row for each of these sentences (int64 numbers), in which each item is one token."""
    positions, starts = _ranges(tokens.starts, sentences)
    items = np.empty((len(positions), FIELDS), np.int32)
    for item in range(len(positions)):
        # A token is its own first, last and head word, and has no children, age or brackets.
        for field in range(FIELDS):
            items[item, field] = positions[item] if field < RULE else 0
        tag = tokens.tags[positions[item]]
        items[item, LABEL] = tag
        items[item, RULE] = tag
    return Analyses(items, starts, sentences)


@kernel
def compress(
    below: Analyses, rows: Array, classes: Array, labels: Array, heads: HeadTable
) -> Analyses:
    """Make the rows of the next level, in which each bracket has become one item of age 0.

    Parameters:
        below: The rows of this level.
        rows: int64 of shape (n_new_rows,): the row of `below` that each new row comes from.
        classes: int32 of shape (n_items,): the joint classes of those rows' items in turn.
        labels: int32 of shape (n_labels,): the code of each label that the classes count.
        heads: The rules that pick a phrase's head.
    """
    old = below.items
    old_labels = old[:, LABEL]
    n_labels = len(labels)

    # Each class but "opens" and "inside" ends one new item.
    n_new = 0
    for at in range(len(classes)):
        if classes[at] >= CLOSES * n_labels:
            n_new += 1
    new = np.empty((n_new, FIELDS), np.int32)
    starts = np.empty(len(rows) + 1, np.int64)
    sentences = np.empty(len(rows), np.int64)

    starts[0] = 0
    made = 0
    at = 0
    for new_row in range(len(rows)):
        old_row = rows[new_row]
        first = below.starts[old_row]  # the first of the old items that the next new one holds
        for item in range(first, below.starts[old_row + 1]):
            joint = classes[at]
            at += 1
            if joint < CLOSES * n_labels:
                continue
            if joint < OUTSIDE * n_labels:
                role = BOTH if joint >= BOTH * n_labels else CLOSES
                label = labels[joint - role * n_labels]
                head = head_child(old_labels, first, item, label, heads)
                _describe(new, made, old, first, item, head, label)
            else:
                for field in range(FIELDS):
                    new[made, field] = old[item, field]
                new[made, AGE] = min(old[item, AGE] + 1, OLD)
            first = item + 1
            made += 1
        starts[new_row + 1] = made
        sentences[new_row] = below.sentences[old_row]
    return Analyses(new, starts, sentences)


@kernel_step
def _describe(
    new: Array, made: int, old: Array, first: int, last: int, head: int, label: int
) -> None:
    """Fill in the phrase `new[made]` from its children, the items `first` to `last` of `old`."""
    rule = label
    for child in range(first, last + 1):
        rule = (rule * _MIX + old[child, LABEL]) & 0x7FFFFFFF

    # The inner word heads the last phrase among the children or, with none, is the last word.
    inner = old[last, HEAD]
    for child in range(first, last + 1):
        if old[child, UNARIES]:
            inner = old[child, HEAD]

    # The object is what a word that heads the phrase governs: the noun of a PP, or the verb under
    # an auxiliary. A phrase that is headed by another phrase takes that one's object.
    governed = old[head, OBJECT]
    if not old[head, UNARIES] and head < last and old[head + 1, UNARIES]:
        governed = old[head + 1, HEAD]

    new[made, START] = old[first, START]
    new[made, LAST] = old[last, LAST]
    new[made, LABEL] = label
    new[made, HEAD] = old[head, HEAD]
    new[made, OBJECT] = governed
    new[made, INNER] = inner
    new[made, RULE] = rule
    new[made, FIRST_CHILD] = old[first, LABEL]
    new[made, LAST_CHILD] = old[last, LABEL]
    new[made, AGE] = 0
    new[made, UNARIES] = old[first, UNARIES] + 1 if first == last else 1
