"""How the nearest examples of each question were answered in other sentences.

Examples are near if they share a likeness, such as the same run of labels under the same parent.
The few that share a close likeness count most, and the many that share a loose one fill in.
"""

import numpy as np

from chunkparse.editing.checking.questions import Questions
from chunkparse.editing.checking.table import combined
from chunkparse.kernels.compiled import Array

_SMOOTHING = 2.0
"""The looser likenesses count as so many examples of the next closer one."""
_MOST_COMPARED = 2_000


class AnswerMemory:
    def __init__(self, questions: Questions) -> None:
        self._questions = questions
        self._keys = [questions.keys(names) for names in questions.likenesses]
        # Sorted by likeness and answer, the examples that speak for an answer are one range.
        answered = [combined([keys, questions.answers]) for keys in self._keys]
        self._orders = [np.argsort(keys, kind="stable") for keys in answered]
        self._sorted = [keys[order] for keys, order in zip(answered, self._orders, strict=True)]

    def odds(self, rivals: Array) -> Array:
        """Return for each question the log odds of its rival answer against the treebank's."""
        questions = self._questions
        shares = np.bincount(questions.answers) / len(questions.answers)
        for_given = shares[questions.answers]
        for_rival = shares[rivals]
        for keys in self._keys:
            answered = combined([keys, questions.answers])
            total = self._elsewhere(keys, keys) + _SMOOTHING
            for_given = (self._elsewhere(answered, answered) + _SMOOTHING * for_given) / total
            votes = self._elsewhere(answered, combined([keys, rivals]))
            for_rival = (votes + _SMOOTHING * for_rival) / total
        return np.log(for_rival / for_given)

    def _elsewhere(self, keys: Array, wanted: Array) -> Array:
        """Count for each question those in other sentences whose key is the one that it wants."""
        trees = self._questions.trees
        return _counts(keys, wanted) - _counts(combined([keys, trees]), combined([wanted, trees]))

    def examples(self, question: int, answer: int, most: int) -> list[int]:
        """Return the nearest questions that have this answer, each from another sentence."""
        questions = self._questions
        found: dict[int, int] = {}  # by tree
        for level in reversed(range(len(self._keys))):
            wanted = combined([self._keys[level][[question]], np.array([answer])])[0]
            start = np.searchsorted(self._sorted[level], wanted, "left")
            stop = np.searchsorted(self._sorted[level], wanted, "right")
            alike = self._orders[level][start:stop][:_MOST_COMPARED]
            if not len(alike):
                continue
            shared = sum(
                values[alike] == values[question] for values in questions.attributes.values()
            )
            for example in alike[np.argsort(np.negative(shared), kind="stable")]:
                if questions.trees[example] != questions.trees[question]:
                    found.setdefault(int(questions.trees[example]), int(example))
                if len(found) == most:
                    return list(found.values())
        return list(found.values())


def _counts(keys: Array, wanted: Array) -> Array:
    distinct, counts = np.unique(keys, return_counts=True)
    # Searching in order is several times faster, as it stays in the processor's cache.
    order = np.argsort(wanted)
    places = np.empty(len(wanted), np.intp)
    places[order] = np.searchsorted(distinct, wanted[order]).clip(max=len(distinct) - 1)
    return np.where(distinct[places] == wanted, counts[places], 0)
