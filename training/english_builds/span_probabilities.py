"""What a teacher's span scorer thinks of each phrase."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from chunkparse import Tree
from chunkparse.engines.cascade.decoding.confidence import logistic
from chunkparse.engines.cascade.neural.engine import NeuralCascade
from chunkparse.engines.cascade.neural.spans import SpanScores
from chunkparse.learners.sequences import sentence_starts

_LEAST_ODDS = -4  # in logs, which is a probability of 0.02


def span_probabilities(
    engine: NeuralCascade, trees: Sequence[Tree]
) -> list[list[tuple[str, int, int, float]]]:
    """List, for each tree's sentence, the phrases that the span scorer gives any real chance.

    Each is a label, a start, an end and a probability. A student can learn from those.
    """
    inventory, starts = engine.network.inventory, sentence_starts(trees)
    projected, labels = engine.network.encoder.again(trees), inventory.span_labels
    spans = SpanScores.of(engine.network.heads, projected, starts, labels, len(engine.labels))
    rows, columns = np.nonzero(spans.odds[:, : len(labels)] > _LEAST_ODDS)
    firsts = np.searchsorted(spans.rows, rows, side="right") - 1
    sentences = np.searchsorted(starts, firsts, side="right") - 1
    own = firsts - starts[sentences]
    phrases = zip(
        engine.labels.decode(labels[columns]),
        own.tolist(),
        (own + rows - spans.rows[firsts] + 1).tolist(),
        logistic(spans.odds[rows, columns]).round(3).tolist(),
        strict=True,
    )
    counts = np.bincount(sentences, minlength=len(trees)).tolist()
    return [list(islice(phrases, count)) for count in counts]
