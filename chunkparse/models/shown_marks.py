"""Gives the encoder and the parser the marks that they know, and the trees the typed ones.

A learnt segmenter says which marks stand in for which. Where the treebank has no quotation marks
at all, those are left out of what the parser sees, and are put back into the lowest phrase that
reaches across them.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from chunkparse.segmenting.known_marks import HIDDEN, KnownMarks
from chunkparse.trees.batch import Batch, first_boundaries
from chunkparse.trees.span import Span
from chunkparse.trees.tree import Sentence, Tree


class ShownBatch:
    """A batch's sentences as the parser is to see them, and the way back.

    Attributes:
        sentences: Those sentences.
    """

    def __init__(self, batch: Batch, marks: KnownMarks) -> None:
        self._batch = batch
        self._tag = marks.tag
        self.sentences = list(batch.sentences)
        # For each sentence with a hidden mark, the positions of the tokens that are shown.
        self._kept: dict[int, list[int]] = {}
        for number, sentence in enumerate(batch.sentences):
            tokens = marks.shown(sentence.tokens)
            if tokens == sentence.tokens:
                continue
            kept = [at for at, token in enumerate(tokens) if token != HIDDEN]
            # Tags, brackets and islands are given by position, so every token must then stay.
            if sentence.tags or sentence.brackets or batch.options.islands or not kept:
                pairs = zip(tokens, sentence.tokens, strict=True)
                tokens = tuple(shown or typed for shown, typed in pairs)
            elif len(kept) < len(tokens):
                tokens = tuple(tokens[at] for at in kept)
                self._kept[number] = kept
            self.sentences[number] = replace(sentence, tokens=tokens, offsets=None, spaces=None)

    def batch(self) -> Batch:
        """Return the batch that the parser is given."""
        vectors = self._batch.vectors
        if vectors is not None and self._kept:
            rows: list[int] = []
            firsts = first_boundaries(self._batch.sentences)
            for number, sentence in enumerate(self.sentences):
                kept = self._kept.get(number, range(len(sentence.tokens)))
                rows += [firsts[number], *(firsts[number] + at + 1 for at in kept)]
            vectors = vectors[rows]
        return replace(self._batch, sentences=self.sentences, vectors=vectors)

    def typed_rows(self) -> list[int] | slice:
        """Return for each boundary of the typed sentences its row among those of the shown ones."""
        if not self._kept:
            return slice(None)
        rows: list[int] = []
        firsts = first_boundaries(self.sentences)
        for number, sentence in enumerate(self._batch.sentences):
            positions = range(len(sentence.tokens))
            kept = set(self._kept.get(number, positions))
            rows += accumulate((at in kept for at in positions), initial=firsts[number])
        return rows

    def typed_trees(self, ranked: Sequence[list[Tree]]) -> list[list[Tree]]:
        """Return the trees of the shown sentences, with the tokens that were typed."""
        return [[self.typed_tree(tree, n) for tree in trees] for n, trees in enumerate(ranked)]

    def typed_tree(self, tree: Tree, number: int) -> Tree:
        """Return a tree of the sentence with this number, with the tokens that were typed."""
        typed: Sentence = self._batch.sentences[number]
        if typed is self.sentences[number]:
            return tree
        kept = self._kept.get(number)
        if kept is None:
            return replace(tree, tokens=typed.tokens)
        tags = [self._tag] * len(typed.tokens)
        for at, tag in zip(kept, tree.tags, strict=True):
            tags[at] = tag
        spans: list[Span] = []
        for span in tree.spans:
            start = kept[span.start]
            end = kept[span.end - 1] + 1
            # The marks at the two ends of the sentence go into its top phrase.
            if not spans and span.end - span.start == len(kept) and not tree.chunked:
                start = 0
                end = len(tags)
            head = None if span.head is None else kept[span.head]
            spans.append(replace(span, start=start, end=end, head=head))
        return replace(tree, tokens=typed.tokens, tags=tuple(tags), spans=tuple(spans))
