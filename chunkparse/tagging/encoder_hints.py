"""What an encoder's vectors say of each token's tag, as a few more features for the tagger."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.learners.dense.network import DenseFeatures, DenseLearner, DenseNetwork, softmax
from chunkparse.learners.sequences import boundaries_before, fold_bounds
from chunkparse.support.threads import TrainingContext

HINT_FEATURES = DenseFeatures(columns=3, boundaries=2, symbols=1)

_EPOCHS, _BATCH, _FEWEST_STEPS = 4, 128, 200
_FOLDS = 2
_LEADS = np.array([0.5, 1.5, 3, 5])
_AT_ONCE = 20_000


def hints(network: DenseNetwork, vectors: Array, starts: Array) -> Array:
    """For each token: the likeliest tag; that tag with its lead; and that tag with the next."""
    return _hints(network, vectors, _features(starts))


def train_hints(
    vectors: Array, starts: Array, gold: Array, tags: int, seed: int, context: TrainingContext
) -> tuple[DenseNetwork, Array]:
    """The network, and hints for the training data from networks that did not see their part."""
    features = _features(starts)

    def fit(held: Sequence[int]) -> DenseNetwork:
        learner = DenseLearner(HINT_FEATURES, vectors, tags, seed)
        random = np.random.RandomState(seed)
        tokens = np.r_[: held[0], held[1] : len(gold)].astype(np.int64)
        steps = -(-len(tokens) // _BATCH)
        for _ in range(max(_EPOCHS, _FEWEST_STEPS // steps) if steps else 0):
            for batch in np.array_split(random.permutation(tokens), steps):
                gradient = softmax(learner.forward(features[batch]))
                gradient[np.arange(len(batch)), gold[batch]] -= 1
                learner.backward(gradient)
        return learner.network()

    folds = list(pairwise(starts[fold_bounds(len(starts) - 1, _FOLDS)].tolist()))
    whole, *others = context.map("Tagger, from the encoder", fit, [(0, 0), *folds])
    parts = zip(others, folds, strict=True)
    return whole, np.concatenate([_hints(n, vectors, features[slice(*fold)]) for n, fold in parts])


def _features(starts: Array) -> Array:
    before = boundaries_before(starts)
    return np.column_stack([2 * before, 2 * before + 3, 0 * before]).astype(np.uint32)


def _hints(network: DenseNetwork, vectors: Array, features: Array) -> Array:
    found = []
    for part in np.array_split(features, len(features) // _AT_ONCE + 1):
        scores, tokens = network.over(vectors)(part), np.arange(len(part))
        best, top = scores.argmax(axis=1), scores.max(axis=1)
        scores[tokens, best] = -np.inf
        lead, second = np.searchsorted(_LEADS, top - scores.max(axis=1)), scores.argmax(axis=1)
        found.append(np.column_stack([best, best * 8 + lead, best * scores.shape[1] + second]))
    return np.concatenate(found).astype(np.uint32)
