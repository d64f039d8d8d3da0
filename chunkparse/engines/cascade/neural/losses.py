"""What the layers above an encoder learn from one batch, as the gradient of each one's loss."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np
from scipy.special import expit, softmax

from chunkparse.encoder.tuning.tuner import TuningStep
from chunkparse.engines.cascade.boundary_features import item_features
from chunkparse.engines.cascade.compression import HeadTable
from chunkparse.engines.cascade.decoding.beam import Beam, Stage
from chunkparse.engines.cascade.decoding.lattice import marginals
from chunkparse.engines.cascade.decoding.oracle import GoldSpans
from chunkparse.engines.cascade.decoding.stage_data import StageData, fingerprints, gold_analyses
from chunkparse.engines.cascade.items import Analyses, Tokens, token_rows
from chunkparse.engines.cascade.neural.inventory import Inventory
from chunkparse.engines.cascade.neural.spans import LONGEST_SPAN
from chunkparse.kernels.compiled import Array
from chunkparse.learners.dense.network import with_share_alone
from chunkparse.learners.sequences import boundaries_before, sentence_starts
from chunkparse.support.vocabulary import UNKNOWN
from chunkparse.trees.batch import first_boundaries
from chunkparse.trees.tree import Tree

SPAN_PROBABILITIES = "span_probabilities"
"""A key of `Tree.details`. The span scorer learns a teacher's `span_probabilities` from there, in
place of the tree's own phrases."""

_TAG_WEIGHT = 0.5
_CHUNKER_WEIGHT = 0.5
_SPAN_WEIGHT = 1.0
_FUNCTION_WEIGHT = 0.5
_UNKNOWN_TAGS = 0.02  # given tags may be of any tag set
_NOISE = 1.0  # on the scores, since a model soon makes no mistakes on its training data


@dataclass(frozen=True)
class CascadeLosses:
    """The losses of one training run.

    Attributes:
        mistakes: Whether the levels also learn what to do after a mistake.
        scale: Each loss is a sum over the batch, times this. It is 1 over a full batch's size.
    """

    inventory: Inventory
    head_rules: HeadTable
    mistakes: bool
    scale: float

    def learn(self, step: TuningStep, trees: Sequence[Tree], random: np.random.RandomState) -> None:
        """Teach the tagger and the chunkers."""
        tokens = self._learn_tags(step, trees, random)
        gold = GoldSpans.of(trees, self.inventory.labels)
        for stage, data in enumerate(self._stage_data(step, tokens, gold, random)):
            gradient = partial(_chunker_gradient, data, _CHUNKER_WEIGHT * self.scale)
            step.learn(step.heads.items(stage, self._features(data.analyses)), gradient)

    def _learn_tags(
        self, step: TuningStep, trees: Sequence[Tree], random: np.random.RandomState
    ) -> Tokens:
        """Teach the tagger, and return the tags that the chunkers are to work with."""
        known = self.inventory.tags
        starts = sentence_starts(trees)
        tags = self.inventory.labels.encode(tag for tree in trees for tag in tree.tags)

        def gradient_of(scores: Array) -> Array:
            gradient = softmax(scores, axis=1)
            gradient[np.arange(len(tags)), np.searchsorted(known, tags)] -= 1
            # Half of the sentences go on with the tagger's own tags, as all will when parsing.
            has_own = np.repeat(random.rand(len(trees)) < 0.5, np.diff(starts))
            tags[has_own] = known[scores[has_own].argmax(axis=1)]
            tags[random.rand(len(tags)) < _UNKNOWN_TAGS] = UNKNOWN
            return gradient * np.float32(_TAG_WEIGHT * self.scale)

        step.learn(step.heads.tags(boundaries_before(starts)), gradient_of)
        return Tokens.undescribed(starts, tags)

    def _features(self, analyses: Analyses) -> Array:
        return item_features(analyses, len(self.inventory.labels))

    def _stage_data(
        self, step: TuningStep, tokens: Tokens, gold: GoldSpans, random: np.random.RandomState
    ) -> list[StageData]:
        """Return the gold rows of items, and the wrong ones that the chunkers make just now."""
        constraints = self.inventory.constraints
        start = token_rows(tokens, np.arange(len(tokens.starts) - 1))
        base = StageData.of(start, gold, constraints[0])
        if self.inventory.chunks_only:
            return [base]
        rows = gold_analyses(base, gold, constraints[1], self.head_rules)

        noise_source = np.random.default_rng(random.randint(2**31))

        def noisy(stage: int, features: Array) -> Array:
            scores = step.item_scores(stage, features)
            return scores + _NOISE * _gumbel_noise(noise_source, scores.shape)

        if self.mistakes:
            right = np.concatenate(list(map(fingerprints, rows)))
            stages = [
                Stage(own, self._features, partial(noisy, stage))
                for stage, own in enumerate(constraints)
            ]
            greedy = Beam.of_stages(stages, self.head_rules, 1, 0)
            # An untrained chunker would climb for as many levels as there are words.
            for level in islice(greedy.levels(start), len(rows)):
                is_wrong = ~np.isin(fingerprints(level), right)
                rows.append(level.take(np.flatnonzero(is_wrong)))
        return [base, StageData.of(Analyses.join(rows), gold, constraints[1])]

    def learn_spans(self, step: TuningStep, trees: Sequence[Tree]) -> None:
        """Teach the span scorer, for every span, whether it is a phrase with each label."""
        firsts, ends = _all_spans(trees)
        wanted = self._span_probabilities(trees, firsts, ends)
        weight = np.float32(_SPAN_WEIGHT * self.scale)
        step.learn(step.heads.spans(firsts, ends), lambda odds: (expit(odds) - wanted) * weight)

    def _span_probabilities(self, trees: Sequence[Tree], firsts: Array, ends: Array) -> Array:
        """Return float32 of shape (n_spans, n_labels), for the spans between these boundaries."""
        labels = self.inventory.labels.decode(self.inventory.span_labels)
        columns = {label: column for column, label in enumerate(labels)}
        *offsets, n_boundaries = first_boundaries(trees)
        # The spans are in order, so one number made of both ends finds a span's row.
        keys = []
        label_columns = []
        probabilities = []
        for tree, offset in zip(trees, offsets, strict=True):
            own = ((span.label, span.start, span.end, 1.0) for span in tree.spans)
            for label, start, end, probability in (tree.details or {}).get(SPAN_PROBABILITIES, own):
                if end - start <= LONGEST_SPAN and label in columns:
                    keys.append((offset + start) * n_boundaries + offset + end)
                    label_columns.append(columns[label])
                    probabilities.append(probability)
        wanted = np.zeros((len(firsts), len(labels)), dtype=np.float32)
        wanted[np.searchsorted(firsts * n_boundaries + ends, keys), label_columns] = probabilities
        return wanted

    def learn_function_tags(
        self, step: TuningStep, trees: Sequence[Tree], function_tags: Sequence[str]
    ) -> None:
        """Make the vectors tell function tags apart, for the function tagger that may read them.

        A tree with none at all is left out, since it may be from a file that never marks them.
        """
        phrases = [
            (offset, span)
            for tree, offset in zip(trees, first_boundaries(trees), strict=False)
            if any(span.function_tags for span in tree.spans)
            for span in tree.spans
        ]
        if not phrases:
            return
        firsts = np.array([offset + span.start for offset, span in phrases])
        ends = np.array([offset + span.end for offset, span in phrases])
        codes = self.inventory.labels.encode(span.label for _, span in phrases)
        label_rows = np.searchsorted(self.inventory.span_labels, codes)
        wanted = np.array(
            [[tag in span.function_tags for tag in function_tags] for _, span in phrases]
        )
        weight = np.float32(_FUNCTION_WEIGHT * self.scale)
        odds = step.heads.function_tags(firsts, ends, label_rows)
        step.learn(odds, lambda found: (expit(found) - wanted) * weight)


def _gumbel_noise(source: np.random.Generator, shape: tuple[int, ...]) -> Array:
    """Return float32 from the standard Gumbel distribution.

    It is minus the log of an exponential draw. numpy's own `gumbel` works in float64, and would
    take an eighth of a small network's training time.
    """
    draws = source.standard_exponential(shape, np.float32)
    return -np.log(np.maximum(draws, np.finfo(np.float32).tiny))


def _all_spans(trees: Sequence[Tree]) -> tuple[Array, Array]:
    """Return the first and the last boundary of every span that the span scorer scores."""
    pairs = []
    for tree, offset in zip(trees, first_boundaries(trees), strict=False):
        firsts, ends = np.triu_indices(len(tree.tokens) + 1, 1)
        kept = ends - firsts <= LONGEST_SPAN
        pairs.append(np.stack([firsts[kept], ends[kept]]) + offset)
    firsts, ends = np.hstack(pairs)
    return firsts, ends


def _chunker_gradient(data: StageData, weight: float, scores: Array) -> Array:
    """Return the gradient of the CRF loss with respect to `scores`, of shape (n_items, n_classes).

    A share of the loss is each item's own cross-entropy: `with_share_alone` says why.
    """
    alone = softmax(scores, axis=1)
    gradient = marginals(scores, data.analyses.items, data.analyses.starts, data.constraints)
    gradient = with_share_alone(gradient, alone)
    gradient[np.arange(len(gradient)), data.classes] -= 1
    return gradient * np.float32(weight)
