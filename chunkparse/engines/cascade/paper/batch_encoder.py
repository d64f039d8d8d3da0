"""The way into and out of arrays: sentences to an item batch, and found phrases to trees."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from chunkparse.engines.cascade.compression import HeadTable, compress, head_table
from chunkparse.engines.cascade.item_batch import Brackets, ItemBatch
from chunkparse.engines.cascade.labels import label_vocabulary, load_labels
from chunkparse.kernels.compiled import Array
from chunkparse.learners.sequences import sentence_starts
from chunkparse.support.state import State, StateReader
from chunkparse.support.vocabulary import Vocabulary
from chunkparse.trees.escapes import lookup_forms
from chunkparse.trees.heads import HeadRules
from chunkparse.trees.span import Span, levels
from chunkparse.trees.tree import Sentence, Tree


class Phrases(NamedTuple):
    """Phrases by token positions in the batch. Each array is of integers, of shape (n_phrases,).

    Attributes:
        starts: The first token.
        ends: The position after the last token.
        labels: The label code.
        heads: The head word.
    """

    starts: Array
    ends: Array
    labels: Array
    heads: Array


@dataclass(frozen=True)
class BatchEncoder:
    """The codes of words and of labels (tags among them), and the head rules in those codes."""

    words: Vocabulary
    labels: Vocabulary
    head_rules: HeadTable

    @classmethod
    def train(cls, trees: Sequence[Tree], rules: HeadRules, extra: Sequence[str]) -> "BatchEncoder":
        words = Vocabulary.count(form for tree in trees for form in lookup_forms(tree.tokens))
        labels = label_vocabulary(trees, extra)
        return cls(words, labels, head_table(rules, labels))

    def state(self) -> State:
        return {"words": self.words.strings, "labels": self.labels.strings}

    @classmethod
    def load(cls, reader: StateReader, rules: HeadRules) -> "BatchEncoder":
        labels = load_labels(reader)
        return cls(Vocabulary(reader.strings("words")), labels, head_table(rules, labels))

    def batch(
        self, sentences: Sequence[Sentence | Tree], tags: Sequence[Sequence[str]]
    ) -> ItemBatch:
        forms = chain.from_iterable(lookup_forms(sentence.tokens) for sentence in sentences)
        return ItemBatch.of_tokens(
            sentence_starts(sentences),
            self.words.encode(forms),
            self.labels.encode(chain.from_iterable(tags)),
        )

    def compress(self, batch: ItemBatch, brackets: Brackets) -> tuple[ItemBatch, Phrases]:
        above, indices = compress(batch, brackets, self.head_rules)
        edges = above.edges
        return above, Phrases(
            edges[indices], edges[indices + 1], brackets.labels, above.heads[indices]
        )

    def gold_levels(self, trees: Sequence[Tree]) -> Iterator[tuple[ItemBatch, Brackets]]:
        """Cut trees into levels: each level's items, and the brackets to find in it.

        Level 0 is always there, even if no tree has a phrase.
        """
        batch = self.batch(trees, [tree.tags for tree in trees])
        by_level: dict[int, list[int]] = defaultdict(list)
        for tree, offset in zip(trees, batch.starts.tolist(), strict=False):
            for span, level in zip(tree.spans, levels(tree.spans), strict=True):
                code = self.labels.codes[span.label]
                by_level[level].extend((offset + span.start, offset + span.end, code))
        for level in range(max(len(by_level), 1)):
            starts, ends, labels = np.array(by_level.pop(level, []), np.int64).reshape(-1, 3).T
            # Find the items that hold each phrase's first and last token.
            firsts = np.searchsorted(batch.edges, starts, side="right") - 1
            lasts = np.searchsorted(batch.edges, ends - 1, side="right") - 1
            brackets = Brackets(firsts, lasts, labels.astype(np.int32))
            yield batch, brackets
            batch, _ = compress(batch, brackets, self.head_rules)

    def spans(self, found: Sequence[Phrases], starts: Array) -> list[tuple[Span, ...]]:
        """Each sentence's spans in written order, from the phrases of each level, lowest first."""
        # With the highest level first, a stable sort by the start puts outer before inner.
        joined = Phrases(*(np.concatenate(column[::-1]) for column in zip(*found, strict=True)))
        order = np.argsort(joined.starts, kind="stable")
        firsts = joined.starts[order]
        offsets = starts[np.searchsorted(starts, firsts, side="right") - 1]
        spans = list(
            map(
                Span,
                self.labels.decode(joined.labels[order]),
                (firsts - offsets).tolist(),
                (joined.ends[order] - offsets).tolist(),
                (joined.heads[order] - offsets).tolist(),
            )
        )
        first_spans = np.searchsorted(firsts, starts).tolist()
        return [tuple(spans[first:end]) for first, end in pairwise(first_spans)]
