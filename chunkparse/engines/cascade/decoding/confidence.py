"""Turns what the search knows of a phrase into the probability that the phrase is right."""

from dataclasses import dataclass

import numpy as np

from chunkparse.engines.cascade.decoding.history import Derivations
from chunkparse.engines.cascade.decoding.oracle import GoldSpans
from chunkparse.engines.cascade.items import LABEL, LAST, START
from chunkparse.kernels.compiled import Array, kernel
from chunkparse.support.state import State, StateReader

_CUES = 9
_OWN_ODDS = 1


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
        seen, columns = np.unique(found.phrases[:, LABEL], return_inverse=True)
        cues = np.hstack([phrase_cues(found), np.eye(len(seen))[columns]])
        start = cls.none(len(seen)).weights
        weights, ridge = start.copy(), 4 * np.eye(len(start))
        for step in (0.25, 0.25, 0.5, 0.5, *[1.0] * 8):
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
    before = np.r_[0, np.cumsum(~punctuation)]

    def spans(firsts: Array, lasts: Array, labels: Array) -> list[tuple[int, int, int]]:
        columns = (before[firsts], before[lasts + 1], labels)
        return list(zip(*(column.tolist() for column in columns), strict=True))

    wanted = set(spans(*gold.spans.T))
    return np.array([s in wanted for s in spans(*found.phrases[:, [START, LAST, LABEL]].T)], float)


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
    inside, above = np.empty(len(phrases), np.float64), np.empty(len(phrases), np.float64)
    for tree in range(len(found.starts) - 1):
        for phrase in range(found.starts[tree], found.starts[tree + 1]):
            parent = phrase - 1 if phrase > found.starts[tree] else -1
            while parent >= 0 and phrases[parent, LAST] < phrases[phrase, START]:
                parent = parents[parent]
            chance = min(max(found.marginal[phrase], 1e-3), 1 - 1e-3)
            cues[phrase, 0], cues[phrase, _OWN_ODDS] = 1, np.log(chance / (1 - chance))
            cues[phrase, 2], parents[phrase] = -np.log(chance), parent
            cues[phrase, 3] = cues[phrase, 4] = inside[phrase] = above[phrase] = 0
            if parent >= 0:
                cues[phrase, 3] = cues[parent, 2]
                above[phrase] = above[parent] + cues[parent, 2]
            cues[phrase, 6] = np.sqrt(above[phrase])
            cues[phrase, 7] = np.log(phrases[phrase, LAST] - phrases[phrase, START] + 1)
            cues[phrase, 8] = parent < 0
    for phrase in range(len(phrases) - 1, -1, -1):
        cues[phrase, 5] = np.sqrt(inside[phrase])
        parent = parents[phrase]
        if parent >= 0:
            inside[parent] += inside[phrase] + cues[phrase, 2]
            if phrases[parent, LAST] == phrases[phrase, LAST]:
                cues[parent, 4] = max(cues[phrase, 4], cues[phrase, 2])
    return cues
