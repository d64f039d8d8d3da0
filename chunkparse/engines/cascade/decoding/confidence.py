"""Turns what the search knows of a phrase into the probability that the phrase is right."""

from dataclasses import dataclass

import numpy as np

from chunkparse.engines.cascade.decoding.history import Derivations
from chunkparse.engines.cascade.decoding.oracle import GoldSpans
from chunkparse.engines.cascade.items import LABEL, LAST, START
from chunkparse.kernels.compiled import Array, kernel
from chunkparse.support.state import State, StateReader

_BIAS, _OWN_ODDS, _OWN, _PARENT, _RIGHT_EDGE, _BELOW, _ABOVE, _LENGTH, _IS_TOP = range(9)
"""The columns of `phrase_cues`. Saved weights are in this order."""
_CUES = 9

_RIDGE = 4
_NEWTON_STEPS = (0.25, 0.25, 0.5, 0.5, *[1.0] * 8)  # Short ones first, which cannot overshoot.


@dataclass(frozen=True)
class Calibration:
    """A logistic regression on a phrase's cues, with an offset for each label.

    Attributes:
        weights: float64 of shape (n_cues + n_labels,).
    """

    weights: Array

    @classmethod
    def none(cls, labels: int) -> "Calibration":
        """Return the calibration that leaves each phrase's marginal unchanged."""
        return cls((np.arange(_CUES + labels) == _OWN_ODDS).astype(float))

    @classmethod
    def fit(cls, found: Derivations, right: Array, labels: int) -> "Calibration":
        """Fit by Newton's method to `right`, which is 1 or 0 for each of the phrases found.

        A ridge keeps it near the search's own probability where there is little data.
        """
        # Only the labels that were found get a column. The others keep an offset of 0.
        seen, columns = np.unique(found.phrases[:, LABEL], return_inverse=True)
        cues = np.hstack([phrase_cues(found), np.eye(len(seen))[columns]])
        start = cls.none(len(seen)).weights
        weights = start.copy()
        ridge = _RIDGE * np.eye(len(start))
        for step in _NEWTON_STEPS:
            chance = logistic(cues @ weights)
            slope = cues.T @ (chance - right) + ridge @ (weights - start)
            curve = (cues.T * (chance * (1 - chance) + 0.01)) @ cues + ridge
            weights -= step * np.linalg.solve(curve, slope)
        full = np.zeros(_CUES + labels)
        full[np.r_[:_CUES, _CUES + seen]] = weights.round(3)
        return cls(full)

    def __call__(self, found: Derivations) -> Array:
        odds = (phrase_cues(found) * self.weights[:_CUES]).sum(axis=1)
        return logistic(odds + self.weights[_CUES + found.phrases[:, LABEL]]).round(4)

    def state(self) -> State:
        return {"weights": self.weights}

    @classmethod
    def load(cls, reader: StateReader, labels: int) -> "Calibration":
        return cls(reader.array("weights", np.float64, (_CUES + labels,), least=-1e6, below=1e6))


def logistic(odds: Array) -> Array:
    return 1 / (1 + np.exp(-np.minimum(np.maximum(odds, -30), 30)))


def correctness(found: Derivations, gold: GoldSpans, punctuation: Array) -> Array:
    """Whether each phrase is in the gold trees, with punctuation at its edges disregarded."""
    before = np.r_[0, np.cumsum(~punctuation)]  # the words before each position

    def spans(firsts: Array, lasts: Array, labels: Array) -> list[tuple[int, int, int]]:
        columns = (before[firsts], before[lasts + 1], labels)
        return list(zip(*(column.tolist() for column in columns), strict=True))

    wanted = set(spans(*gold.spans.T))
    ours = spans(*found.phrases[:, [START, LAST, LABEL]].T)
    return np.array([span in wanted for span in ours], float)


@kernel
def phrase_cues(found: Derivations) -> Array:
    """Return what tells whether each phrase is right, as float64 of shape (n_phrases, 9).

    A phrase's uncertainty is minus the log of its marginal. The columns are: 1; its log odds; its
    uncertainty; its parent's; the greatest down its right edge; the root of the sum of its
    descendants'; the same of its ancestors'; its log length; and whether it is the whole tree.
    """
    phrases = found.phrases
    cues = np.empty((len(phrases), _CUES), np.float64)
    parents = np.empty(len(phrases), np.int64)
    below = np.empty(len(phrases), np.float64)
    above = np.empty(len(phrases), np.float64)

    # From the top down. In written order, a phrase's parent is the one before it or is above that.
    for tree in range(len(found.starts) - 1):
        for phrase in range(found.starts[tree], found.starts[tree + 1]):
            parent = phrase - 1 if phrase > found.starts[tree] else -1
            while parent >= 0 and phrases[parent, LAST] < phrases[phrase, START]:
                parent = parents[parent]
            parents[phrase] = parent

            chance = min(max(found.marginal[phrase], 1e-3), 1 - 1e-3)
            cues[phrase, _BIAS] = 1
            cues[phrase, _OWN_ODDS] = np.log(chance / (1 - chance))
            cues[phrase, _OWN] = -np.log(chance)
            cues[phrase, _LENGTH] = np.log(phrases[phrase, LAST] - phrases[phrase, START] + 1)
            cues[phrase, _IS_TOP] = parent < 0
            if parent < 0:
                cues[phrase, _PARENT] = 0
                above[phrase] = 0
            else:
                cues[phrase, _PARENT] = cues[parent, _OWN]
                above[phrase] = above[parent] + cues[parent, _OWN]
            cues[phrase, _ABOVE] = np.sqrt(above[phrase])
            cues[phrase, _RIGHT_EDGE] = 0
            below[phrase] = 0

    # From the bottom up, each phrase hands on to its parent what is below it.
    for phrase in range(len(phrases) - 1, -1, -1):
        cues[phrase, _BELOW] = np.sqrt(below[phrase])
        parent = parents[phrase]
        if parent >= 0:
            below[parent] += below[phrase] + cues[phrase, _OWN]
            if phrases[parent, LAST] == phrases[phrase, LAST]:
                cues[parent, _RIGHT_EDGE] = max(cues[phrase, _RIGHT_EDGE], cues[phrase, _OWN])
    return cues
