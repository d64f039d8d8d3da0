"""The span scorer, a second opinion on the cascade's brackets (after Stern et al. 2017).

It gives every span and label the log odds of being a phrase, whatever the level. An analysis is
worth the log odds of its brackets, plus those of the likely phrases that it can still make. So it
pays for ruling one out at the level where it does, while the beam still has others.
"""

from typing import Any, NamedTuple

import numpy as np

from chunkparse.encoder.heads import PRODUCT_WIDTH, SPAN_LENGTHS, SPAN_WIDTH
from chunkparse.engines.cascade.decoding.given_spans import ANY_LABEL
from chunkparse.engines.cascade.decoding.oracle import ROOT
from chunkparse.engines.cascade.items import AGE, FIRST_CHILD, LABEL, LAST, START, UNARIES, Analyses
from chunkparse.engines.cascade.neural.output_layers import OutputLayers
from chunkparse.kernels.compiled import Array, kernel, kernel_step
from chunkparse.kernels.lanes import LANES, load, maximum, store
from chunkparse.learners.dense.kernels import apply_layer

LONGEST_SPAN = 250
"""The scorer has no opinion on longer spans, so that its cost grows linearly beyond."""

_NO_COLUMN = -1
_LEAST_REQUIRED_ODDS = -2.0


class SpanScores(NamedTuple):
    """The span scorer's opinion of every span in a batch.

    Attributes:
        odds: float32 of shape (n_spans, n_columns): log odds, by a span's first token and length.
        rows: int64 of shape (n_tokens + 1,): the row in `odds` of the span of just that token.
        columns: int64 of shape (n_label_codes,): each label's column in `odds`, or -1.
        likely: int64 of shape (n_likely, 3): the first token, last token and label code of each
            phrase whose log odds are over 0.
        likely_starts: int64 of shape (n_sentences + 1,): each sentence's first row in `likely`.
    """

    odds: Array
    rows: Array
    columns: Array
    likely: Array
    likely_starts: Array

    @classmethod
    def of(
        cls, layers: OutputLayers, projected: Array, starts: Array, labels: Array, n_codes: int
    ) -> "SpanScores":
        """Score every span. `labels` are the codes of the phrase labels, among `n_codes` codes."""
        lefts = projected[:, layers.sizes.columns["span_start"]].copy()
        rights = projected[:, layers.sizes.columns["span_end"]].copy()

        # A token starts one span for each token up to the end of its sentence.
        sentence_ends = np.repeat(starts[1:], np.diff(starts))
        n_spans = np.minimum(sentence_ends - np.arange(len(sentence_ends)), LONGEST_SPAN)
        rows = np.r_[0, np.cumsum(n_spans)]
        matrix, bias = layers.span_layer
        odds = _score(lefts, rights, layers.arrays["spans.lengths"], matrix, bias, starts, rows)
        columns = np.full(n_codes, _NO_COLUMN)
        columns[labels] = np.arange(len(labels))

        likely_rows, likely_columns = np.divmod(np.flatnonzero(odds > 0), odds.shape[1])
        firsts = np.searchsorted(rows, likely_rows, side="right") - 1
        lasts = firsts + likely_rows - rows[firsts]
        likely = np.column_stack([firsts, lasts, labels[likely_columns]])
        return cls(odds, rows, columns, likely, np.searchsorted(firsts, starts))

    def allowing(self, required: Array) -> "SpanScores":
        """Return the scores with a floor under the odds of `GivenSpans.required`.

        Every tree must pay those odds once. If they were hopeless, the analyses that have not paid
        yet would crowd the others out of the beam.
        """
        odds = self.odds.copy()
        all_columns = self.columns[self.columns != _NO_COLUMN]
        for first, last, label in required.tolist():
            if last - first < LONGEST_SPAN:
                own = odds[self.rows[first] + last - first]
                columns = all_columns if label == ANY_LABEL else self.columns[label]
                own[columns] += max(_LEAST_REQUIRED_ODDS - own[columns].max(), 0)
        return self._replace(odds=odds)

    def of_phrases(self, firsts: Array, lasts: Array, labels: Array) -> Array:
        """Return the log odds of phrases, which are given as three integer arrays of one length."""
        columns = [np.array(column, np.int64) for column in (firsts, lasts, labels)]
        return phrase_odds(self, *columns)

    def gains(self, below: Analyses, parents: Array, above: Analyses) -> Array:
        """Return how much more each new row is worth than its parent, of shape (n_rows,)."""
        made = made_odds(self, below, parents, above)
        return made + open_odds(self, above) - open_odds(self, below)[parents]


@kernel
def _score(
    lefts: Array,
    rights: Array,
    lengths: Array,
    matrix: Array,
    bias: Array,
    starts: Array,
    rows: Array,
) -> Array:
    """Run the span scorer's network, and return `SpanScores.odds`.

    Parameters:
        lefts: float32 of shape (n_boundaries, SPAN_WIDTH + PRODUCT_WIDTH): each as a span's start.
        rights: Of the same shape and type: each boundary as a span's end.
        lengths: float32 of shape (SPAN_LENGTHS, SPAN_WIDTH): a vector for each length.
        matrix: float32 of shape (SPAN_WIDTH + PRODUCT_WIDTH, n_columns): the output layer.
        bias: float32 of shape (n_columns,).
        starts: int64 of shape (n_sentences + 1,): each sentence's first token.
        rows: As in `SpanScores`.
    """
    odds = np.empty((rows[-1], len(bias)), np.float32)
    hidden = np.empty((1, SPAN_WIDTH + PRODUCT_WIDTH), np.float32)
    active = np.empty((1, hidden.size + 2), np.int64)
    for sentence in range(len(starts) - 1):
        for first in range(starts[sentence], starts[sentence + 1]):
            left = first + sentence  # the boundary before the token
            for length in range(1, rows[first + 1] - rows[first] + 1):
                # The hidden layer has the rectified sum of the two boundaries and the length, and
                # then the product of the boundaries, which tells whether they belong together.
                band = min(length, SPAN_LENGTHS - 1)
                for at in range(0, SPAN_WIDTH, LANES):
                    summed = load(lefts, (left, at)) + load(rights, (left + length, at))
                    store(hidden, at, maximum(summed + load(lengths, (band, at)), 0))
                for at in range(SPAN_WIDTH, SPAN_WIDTH + PRODUCT_WIDTH, LANES):
                    store(hidden, at, load(lefts, (left, at)) * load(rights, (left + length, at)))
                apply_layer(hidden, matrix, bias, odds[rows[first] + length - 1 :], active)
    return odds


@kernel_step
def _odds(scores: SpanScores, first: Any, last: Any, label: Any) -> float:
    """Return one phrase's log odds, or 0 if the scorer has no opinion on it."""
    if scores.columns[label] < 0 or last - first >= LONGEST_SPAN:
        return 0.0
    return float(scores.odds[scores.rows[first] + last - first, scores.columns[label]])


@kernel
def phrase_odds(scores: SpanScores, firsts: Array, lasts: Array, labels: Array) -> Array:
    """Look up the log odds of phrases, which are given as three int64 arrays of one length."""
    found = np.empty(len(labels), np.float64)
    for phrase in range(len(labels)):
        found[phrase] = _odds(scores, firsts[phrase], lasts[phrase], labels[phrase])
    return found


@kernel
def made_odds(scores: SpanScores, below: Analyses, parents: Array, above: Analyses) -> Array:
    """Sum the log odds of each row's new brackets, as float64 of shape (n_rows,).

    `parents` has each row's index in `below`. A bracket that only repeats its child gains nothing.
    """
    items = above.items
    totals = np.empty(len(parents), np.float64)
    for row in range(len(parents)):
        totals[row] = 0
        child = below.starts[parents[row]]
        for item in range(above.starts[row], above.starts[row + 1]):
            if items[item, AGE] != 0:
                continue
            start = np.int64(items[item, START])
            last = np.int64(items[item, LAST])
            label = np.int64(items[item, LABEL])
            odds = _odds(scores, start, last, label)

            while below.items[child, START] < start:
                child += 1
            is_only_child = below.items[child, LAST] == last
            if is_only_child and not _may_wrap(below.items, child, label):
                odds = min(odds, 0.0)
            totals[row] += odds
    return totals


@kernel_step
def _may_wrap(items: Array, item: int, label: Any) -> bool:
    """Whether the label is new to the item. Only an item's top two labels are known."""
    stacked = items[item, UNARIES]
    if stacked == 0:
        return True
    if stacked > 2 or items[item, LABEL] == ROOT:
        return False
    is_second_label = stacked == 2 and items[item, FIRST_CHILD] == label
    return items[item, LABEL] != label and not is_second_label


@kernel
def open_odds(scores: SpanScores, analyses: Analyses) -> Array:
    """Sum, for each row, the log odds of the likely phrases that it lacks and could yet make."""
    items = analyses.items
    totals = np.empty(len(analyses.sentences), np.float64)

    # The latest item that starts at each token, and the latest that ends there. They need no
    # clearing, since the items of earlier rows have lower numbers.
    starting = np.empty(len(scores.rows), np.int64)
    ending = np.empty(len(scores.rows), np.int64)
    for token in range(len(scores.rows)):
        starting[token] = -1
        ending[token] = -1

    for row in range(len(totals)):
        for item in range(analyses.starts[row], analyses.starts[row + 1]):
            starting[items[item, START]] = item
            ending[items[item, LAST]] = item
        sentence = analyses.sentences[row]
        totals[row] = 0
        for phrase in range(scores.likely_starts[sentence], scores.likely_starts[sentence + 1]):
            start = scores.likely[phrase, 0]
            last = scores.likely[phrase, 1]
            label = scores.likely[phrase, 2]
            first_item = starting[start]
            last_item = ending[last]
            fits = min(first_item, last_item) >= analyses.starts[row]
            if fits and (first_item < last_item or _may_wrap(items, first_item, label)):
                totals[row] += _odds(scores, start, last, label)
    return totals
