"""What a sentence gets when it has no parse: the best constituents that cover it, side by side."""

import numpy as np

from chunkparse.engines.pcfg.grammar import START, StochasticGrammar
from chunkparse.kernels.compiled import Array

_PENALTY = 4.0
"""For each fragment, in nats, so that a phrase is preferred to its parts."""


def fragment_priors(grammar: StochasticGrammar, counts: Array) -> Array:
    """What a fragment of each symbol adds to its log inside probability."""
    priors = np.log(counts / counts.sum()) - _PENALTY
    if not grammar.labels[START]:
        priors[START] = -np.inf
    return priors


def best_cover(length: int, starts: Array, ends: Array, scores: Array) -> list[int]:
    """The candidates, left to right, that leave the fewest words out and then score highest.

    >>> best_cover(4, np.array([0, 0, 1, 3]), np.array([1, 2, 2, 4]), np.array([-1, -3, -1, -9]))
    [0, 2, 3]
    """
    order = np.lexsort((-scores, starts, ends))
    _, firsts = np.unique((ends.astype(np.int64) * length + starts)[order], return_index=True)
    ending: list[list[int]] = [[] for _ in range(length + 1)]
    for candidate in order[firsts].tolist():
        ending[ends[candidate]].append(candidate)
    best = [(0, 0.0, -1)]  # by position: the words covered, the score, and the last candidate
    for end in range(1, length + 1):
        options = [(*best[-1][:2], -1)]
        for candidate in ending[end]:
            start = int(starts[candidate])
            words, score, _ = best[start]
            options.append((words + end - start, score + scores[candidate], candidate))
        best.append(max(options))
    chosen = []
    while length:
        if (candidate := best[length][2]) >= 0:
            chosen.append(candidate)
        length = int(starts[candidate]) if candidate >= 0 else length - 1
    return chosen[::-1]
