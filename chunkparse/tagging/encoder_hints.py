"""What an encoder's vectors say of each token's tag, as a few more features for the tagger."""

import math
from itertools import pairwise

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.learners.dense.network import DenseFeatures, DenseLearner, DenseNetwork, softmax
from chunkparse.learners.sequences import boundaries_before, fold_bounds
from chunkparse.support.threads import TrainingContext

HINT_FEATURES = DenseFeatures(columns=3, boundaries=2, symbols=1)

_EPOCHS = 4
_BATCH = 128
_FEWEST_STEPS = 200
_FOLDS = 2
_LEADS = np.array([0.5, 1.5, 3, 5])  # the edges of the bands for the likeliest tag's lead
_LEAD_CODES = 8  # that each tag has room for in saved models
_AT_ONCE = 20_000


def hints(network: DenseNetwork, vectors: Array, starts: Array) -> Array:
    """For each token: the likeliest tag; that tag with its lead; and that tag with the next."""
    return _hints(network, vectors, _features(starts))


def train_hints(
    vectors: Array, starts: Array, gold: Array, tags: int, seed: int, context: TrainingContext
) -> tuple[DenseNetwork, Array]:
    """The network, and hints for the training data from networks that did not see their part."""
    features = _features(starts)

    def fit(held: tuple[int, int]) -> DenseNetwork:
        """Learn from all tokens but those in this range."""
        learner = DenseLearner(HINT_FEATURES, vectors, tags, seed)
        random = np.random.RandomState(seed)
        first, end = held
        tokens = np.r_[:first, end : len(gold)].astype(np.int64)
        if not len(tokens):
            return learner.network()
        steps = math.ceil(len(tokens) / _BATCH)
        for _ in range(max(_EPOCHS, _FEWEST_STEPS // steps)):
            for batch in np.array_split(random.permutation(tokens), steps):
                # The gradient is each tag's probability, less 1 for the right one.
                gradient = softmax(learner.forward(features[batch]))
                gradient[np.arange(len(batch)), gold[batch]] -= 1
                learner.backward(gradient)
        return learner.network()

    folds = list(pairwise(starts[fold_bounds(len(starts) - 1, _FOLDS)].tolist()))
    whole, *others = context.map("Tagger, from the encoder", fit, [(0, 0), *folds])
    hinted = [
        _hints(network, vectors, features[first:end])
        for network, (first, end) in zip(others, folds, strict=True)
    ]
    return whole, np.concatenate(hinted)


def _features(starts: Array) -> Array:
    """Return uint32 of shape (n_tokens, 3): a token's two boundaries, and the only symbol.

    A boundary feature is twice the boundary's number, plus its role: 0 before the token, 1 after.
    """
    before = boundaries_before(starts)
    after = before + 1
    return np.column_stack([2 * before, 2 * after + 1, np.zeros_like(before)]).astype(np.uint32)


def _hints(network: DenseNetwork, vectors: Array, features: Array) -> Array:
    """Return the three hints for each token, as uint32 of shape (n_tokens, 3)."""
    found = []
    for part in np.array_split(features, len(features) // _AT_ONCE + 1):
        scores = network.over(vectors)(part)
        n_tags = scores.shape[1]
        best = scores.argmax(axis=1)
        best_scores = scores.max(axis=1)
        scores[np.arange(len(part)), best] = -np.inf
        second = scores.argmax(axis=1)
        lead = np.searchsorted(_LEADS, best_scores - scores.max(axis=1))
        found.append(np.column_stack([best, best * _LEAD_CODES + lead, best * n_tags + second]))
    return np.concatenate(found).astype(np.uint32)
