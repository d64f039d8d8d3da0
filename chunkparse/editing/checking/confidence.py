"""How likely each answer is, to a classifier that has not seen the question's sentence.

The classifier is logistic regression, trained by AdaGrad. It is a kernel because scikit-learn's
solvers take minutes for so many classes and features.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from chunkparse.editing.checking.questions import Questions
from chunkparse.kernels.compiled import Array, fast_kernel

FOLDS = 5
_FEWEST_EPOCHS = 2
_MOST_EPOCHS = 30
_LEAST_STEPS = 200_000
"""A small treebank is gone through more often, until about so many questions have been seen."""
_RATE = 0.06
_LEAST_USES = 3
_MOST_CLASSES = 64
_WELL_LEARNT = 0.002
"""A question whose answer lacks less probability than this changes no weight."""


class Confidence(NamedTuple):
    """Each array has the shape (n_questions,)."""

    given: Array
    """The log probability of the treebank's answer."""
    rivals: Array
    """The likeliest other answer."""
    rival: Array
    """Its log probability."""


def cross_validate(questions: Questions, fold_done: Callable[[], None]) -> Confidence:
    features, feature_count = _numbered_features(questions)
    answers, classes = _numbered_answers(questions.answers)
    size = len(classes)
    result = Confidence(np.zeros(size), np.zeros(size, np.int32), np.zeros(size))
    # Neighbouring sentences go to different folds, so a text's own habits are always known.
    folds = questions.trees % FOLDS
    epochs = min(max(_LEAST_STEPS // size, _FEWEST_EPOCHS), _MOST_EPOCHS)
    generator = np.random.default_rng(0)
    for fold in range(FOLDS):
        # The last class stands for all the answers that are too rare to have one.
        weights = np.zeros((feature_count, len(answers) + 1), np.float32)
        squares = np.full(feature_count, 0.1, np.float32)
        for _ in range(epochs):
            order = generator.permutation(np.flatnonzero(folds != fold))
            learn(features, classes, order, weights, squares, _RATE, _WELL_LEARNT)
        judge(features, classes, np.flatnonzero(folds == fold), weights, *result)
        fold_done()
    return result._replace(rivals=answers[result.rivals])


def _numbered_features(questions: Questions) -> tuple[Array, int]:
    """Return int32 of shape (n_questions, n_templates). A template's rare values count as one."""
    features = np.empty((len(questions.answers), len(questions.features)), np.int32)
    total = 0
    for column, names in enumerate(questions.features):
        _, values, uses = np.unique(questions.keys(names), return_inverse=True, return_counts=True)
        common = uses >= _LEAST_USES
        numbers = np.where(common, np.cumsum(common), 0)
        features[:, column] = total + numbers[values]
        total += int(common.sum()) + 1
    return features, total


def _numbered_answers(answers: Array) -> tuple[Array, Array]:
    """Return the commonest answers, and the class of each question's."""
    distinct, places, uses = np.unique(answers, return_inverse=True, return_counts=True)
    commonest = np.argsort(-uses, kind="stable")[: _MOST_CLASSES - 1]
    classes = np.full(len(distinct), len(commonest), np.int32)
    classes[commonest] = np.arange(len(commonest))
    return distinct[commonest], classes[places]


@fast_kernel
def _log_probabilities(row: Array, weights: Array, out: Array) -> None:
    out[:] = 0
    for feature in row:
        for k in range(len(out)):
            out[k] += weights[feature, k]
    highest = out[0]
    for k in range(len(out)):
        highest = max(highest, out[k])
    total = 0.0
    for k in range(len(out)):
        total += np.exp(out[k] - highest)
    normaliser = highest + np.log(total)
    for k in range(len(out)):
        out[k] -= normaliser


@fast_kernel
def learn(
    features: Array,
    classes: Array,
    order: Array,
    weights: Array,
    squares: Array,
    rate: float,
    well_learnt: float,
) -> None:
    """Make one pass. `weights` is (n_features, n_classes), and `squares` sums their gradients'."""
    gradient = np.empty(weights.shape[1], np.float32)
    for question in order:
        _log_probabilities(features[question], weights, gradient)
        if gradient[classes[question]] > -well_learnt:
            continue
        square = np.float32(0)
        for k in range(len(gradient)):
            gradient[k] = np.exp(gradient[k]) - (k == classes[question])
            square += gradient[k] * gradient[k]
        for feature in features[question]:
            squares[feature] += square
            step = np.float32(rate / np.sqrt(squares[feature]))
            for k in range(len(gradient)):
                weights[feature, k] -= step * gradient[k]


@fast_kernel
def judge(
    features: Array,
    classes: Array,
    asked: Array,
    weights: Array,
    given: Array,
    rivals: Array,
    rival: Array,
) -> None:
    """Fill in the fields of `Confidence` for the questions that are asked."""
    scores = np.empty(weights.shape[1], np.float32)
    for question in asked:
        _log_probabilities(features[question], weights, scores)
        given[question] = scores[classes[question]]
        rival[question] = -1e9
        for k in range(len(scores) - 1):
            if k != classes[question] and scores[k] > rival[question]:
                rivals[question] = k
                rival[question] = scores[k]
