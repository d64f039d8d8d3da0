"""Compression: each phrase that a level found becomes one item, its head word and its label."""

from typing import NamedTuple

import numpy as np

from chunkparse.engines.cascade.item_batch import Brackets, ItemBatch
from chunkparse.engines.protocol import EngineConfig
from chunkparse.kernels.compiled import Array, kernel, kernel_step
from chunkparse.support.vocabulary import Vocabulary
from chunkparse.trees.heads import HeadRules, parse_head_rules


class HeadTable(NamedTuple):
    """Head rules by label code. The child of least rank is the head.

    Attributes:
        ranks: int32 of shape (n_labels, n_labels), by the phrase's label and the child's. An odd
            rank means that the rightmost such child wins.
        coordinators: bool of shape (n_labels,): whether a label joins conjuncts.
        punctuation: bool of shape (n_labels,): whether a label is punctuation.
    """

    ranks: Array
    coordinators: Array
    punctuation: Array


def head_rules(config: EngineConfig) -> HeadRules:
    return parse_head_rules(config.files["heads"].text, config.files["heads"].name)


def head_table(rules: HeadRules, labels: Vocabulary) -> HeadTable:
    """Turn the rules into ranks, so that a kernel finds a head in one pass over the children."""

    def among(names: frozenset[str]) -> Array:
        return np.array([name in names for name in labels.names])

    punctuation = among(rules.punctuation)
    ranks = np.empty((len(labels), len(labels)), dtype=np.int32)
    for row, label in zip(ranks, labels.names, strict=True):
        rule = rules.rule(label)
        # A child that no search names ranks after all that one does, and punctuation after that.
        row[:] = 2 * (len(rule.searches) + punctuation) + rule.from_right
        # The searches are written last to first, so that a label keeps the rank of its first.
        for rank, search in reversed(list(enumerate(rule.searches))):
            row[among(search.labels)] = 2 * rank + search.from_right
    return HeadTable(ranks, among(rules.coordinators), punctuation)


def compress(batch: ItemBatch, brackets: Brackets, table: HeadTable) -> tuple[ItemBatch, Array]:
    """Make the published cascade's next level. Return its items, and each phrase's index."""
    # A phrase takes the place of its first item, and swallows the others.
    swallowed = np.zeros(len(batch) + 1, dtype=np.int64)
    swallowed[brackets.firsts + 1] += 1
    swallowed[brackets.lasts + 1] -= 1
    kept = np.flatnonzero(np.cumsum(swallowed) == 0)  # ends with the place after the last item
    phrases = np.searchsorted(kept, brackets.firsts)

    # Each new item takes its word from an old one, which for a phrase is its head.
    sources = kept[:-1].copy()
    sources[phrases] = head_children(batch.tags, brackets, table)
    tags = batch.tags[sources]
    tags[phrases] = brackets.labels
    starts = np.searchsorted(kept, batch.starts)
    words = batch.words[sources]
    heads = batch.heads[sources]
    return ItemBatch(starts, words, tags, heads, batch.edges[kept]), phrases


@kernel
def head_children(tags: Array, brackets: Brackets, table: HeadTable) -> Array:
    """Return the item that heads each phrase, as int64 of shape (n_phrases,).

    `tags` is int32 of shape (n_items,), and holds the items' label codes.
    """
    firsts, lasts, labels = brackets
    heads = np.empty(len(firsts), np.int64)
    for phrase in range(len(heads)):
        heads[phrase] = head_child(tags, firsts[phrase], lasts[phrase], labels[phrase], table)
    return heads


@kernel_step
def head_child(tags: Array, first: int, last: int, label: int, table: HeadTable) -> int:
    """Return the item that heads a phrase, among the items `first` to `last` of `tags`.

    If the rules pick a later conjunct, the head moves to the conjunct before the coordinator.
    """
    head = first
    for child in range(first + 1, last + 1):
        rank = table.ranks[label, tags[child]]
        best = table.ranks[label, tags[head]]
        if rank < best or (rank == best and rank % 2 == 1):
            head = child
    if head - first >= 2 and table.coordinators[tags[head - 1]]:
        for conjunct in range(head - 2, first - 1, -1):
            if not table.punctuation[tags[conjunct]]:
                return conjunct
    return head
