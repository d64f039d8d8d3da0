"""What a teacher's span scorer thinks of each phrase."""

from itertools import islice

import numpy as np

from chunkparse.engines.cascade.decoding.confidence import logistic
from chunkparse.engines.cascade.neural.engine import NeuralCascade
from chunkparse.engines.cascade.neural.spans import SpanScores
from chunkparse.learners.sequences import sentence_starts
from chunkparse.trees.batch import Batch

_LEAST_ODDS = -4  # in logs, which is a probability of 0.02


def span_probabilities(
    engine: NeuralCascade, batch: Batch
) -> list[list[tuple[str, int, int, float]]]:
    """List, for each sentence of a batch, the phrases that the span scorer gives any real chance.

    Each is a label, a start, an end and a probability. A student can learn from those.
    """
    projected = batch.vectors
    assert projected is not None
    starts = sentence_starts(batch.sentences)
    labels = engine.network.inventory.span_labels
    spans = SpanScores.of(
        engine.network.output_layers, projected, starts, labels, len(engine.labels)
    )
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
    counts = np.bincount(sentences, minlength=len(batch.sentences)).tolist()
    return [list(islice(phrases, count)) for count in counts]
