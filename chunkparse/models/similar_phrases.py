"""Finds the phrases of a treebank that an encoder sees as most like a parsed one.

They show how the treebank brackets such words. They had no say in the parse.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from chunkparse.encoder.frozen import FrozenEncoder
from chunkparse.encoder.weights import EncoderWeights
from chunkparse.kernels.compiled import Array
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.explanation import Explanation, Reason, shortened
from chunkparse.trees.span import Span
from chunkparse.trees.tree import Tree

HEADING = "similar phrases in the treebank (examples, not voters):"

_LISTED = 5
_PRINTED = 3
_CONTEXT = 5


@dataclass(frozen=True)
class SimilarPhrases:
    """A treebank's phrases. Two are as similar as the mean cosine of their starts and their ends.

    Attributes:
        vectors: float32 of shape (n_boundaries, width), each of length 1.
        phrases: int64 of shape (n_phrases, 3): the tree, the opening boundary and the closing one.
        firsts: int64 of shape (n_trees + 1,): each tree's first boundary.
    """

    encoder: FrozenEncoder
    trees: Sequence[Tree]
    vectors: Array
    phrases: Array
    firsts: Array

    @classmethod
    def of(
        cls, weights: EncoderWeights, trees: Sequence[Tree], context: TrainingContext
    ) -> "SimilarPhrases":
        encoder = FrozenEncoder.fit(weights, trees)
        firsts = np.cumsum([0, *(len(tree.tokens) + 1 for tree in trees)])
        phrases = [
            (number, firsts[number] + start, firsts[number] + end)
            for number, tree in enumerate(trees)
            for start, end in dict.fromkeys((span.start, span.end) for span in tree.spans)
        ]
        vectors = _unit_length(encoder.of_treebank(trees, context))
        return cls(encoder, trees, vectors, np.array(phrases), firsts)

    def added_to(self, explanation: Explanation) -> Explanation:
        tree = explanation.tree
        if not tree.spans:
            return explanation
        own = _unit_length(self.encoder([tree]))
        reasons = []
        for span, reason in zip(tree.spans, explanation.reasons, strict=True):
            opens, closes = own[[span.start, span.end]] @ self.vectors.T
            cosines = (opens[self.phrases[:, 1]] + closes[self.phrases[:, 2]]) / 2
            best = np.argpartition(-cosines, min(_LISTED, len(cosines)) - 1)[:_LISTED]
            best = best[np.lexsort((best, -cosines[best]))]
            reasons.append(_with(reason, [self._example(n, cosines[n], span) for n in best]))
        return replace(explanation, reasons=tuple(reasons))

    def _example(self, phrase: int, cosine: float, like: Span) -> dict[str, Any]:
        number = int(self.phrases[phrase, 0])
        tree = self.trees[number]
        start, end = (self.phrases[phrase, 1:] - self.firsts[number]).tolist()
        labels = [span.label for span in tree.spans if (span.start, span.end) == (start, end)]
        return {
            "label": like.label if like.label in labels else labels[0],
            "similarity": round(float(cosine), 3),
            "words": " ".join(tree.tokens[start:end]),
            "before": " ".join(tree.tokens[max(start - _CONTEXT, 0) : start]),
            "after": " ".join(tree.tokens[end : end + _CONTEXT]),
            "file": tree.source.file if tree.source else None,
            "line": tree.source.line if tree.source else None,
            "sentence": number,
            "start": start,
            "end": end,
        }


def _unit_length(vectors: Array) -> Array:
    vectors = vectors.astype(np.float32)
    vectors /= np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None] + 1e-9
    return vectors


def _with(reason: Reason, examples: list[dict[str, Any]]) -> Reason:
    lines = [HEADING]
    for found in examples[:_PRINTED]:
        place = f"{found['file']}:{found['line']}" if found["file"] else f"tree {found['sentence']}"
        text = f"{found['before']} «{shortened(found['words'], 6)}» {found['after']}".strip()
        lines.append(f"  {found['label']:7} {found['similarity']:5.2f}  {place}  {text}")
    return Reason(reason.summary, (*reason.evidence, *lines), {**reason.facts, "similar": examples})
