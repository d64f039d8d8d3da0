"""The taggings that come just behind a tagger's best, for readings that need another tag."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array

_BEAM = 32


class TagScores(NamedTuple):
    """A tagger's opinion of one sentence, on the scale of log probabilities.

    Attributes:
        names: The tags.
        scores: Of shape (n_tokens, n_tags): the score of each tag for each token.
        transitions: Of shape (n_tags + 1, n_tags + 1): the score of a tag after another, where the
            last row and column stand for the sentence's edges. None if tags are chosen one by one.
        factor: The scores and transitions are on that scale once they are multiplied by this.
    """

    names: Sequence[str]
    scores: Array
    transitions: Array | None = None
    factor: float = 1.0


class Tagging(NamedTuple):
    """A sentence's tags, and how far their log probability is behind that of the best."""

    tags: tuple[str, ...]
    cost: float


def best_taggings(opinion: TagScores, most: int, highest_cost: float) -> list[Tagging]:
    """Return up to `most` taggings that cost no more than `highest_cost`, the best first.

    >>> opinion = TagScores(["NN", "VB"], np.array([[0.0, -9.0], [-1.0, -1.5]]))
    >>> best_taggings(opinion, 5, 4.0)
    [Tagging(tags=('NN', 'NN'), cost=0.0), Tagging(tags=('NN', 'VB'), cost=0.5)]
    """
    names, scores, transitions, factor = opinion
    edge = len(names)

    # A beam search from left to right. Without transitions, it is exact.
    totals = np.zeros(1)
    last_tags = np.array([edge])
    steps = []
    for token_scores in scores:
        extended = totals[:, None] + token_scores
        if transitions is not None:
            extended += transitions[last_tags, :edge]
        kept = _largest(extended.ravel(), max(_BEAM, most))
        parents, last_tags = np.divmod(kept, edge)
        totals = extended.ravel()[kept]
        steps.append((parents.tolist(), last_tags.tolist()))
    if transitions is not None:
        totals = totals + transitions[last_tags, edge]

    taggings = []
    for rank in _largest(totals, most).tolist():
        cost = float(totals.max() - totals[rank]) * factor
        if cost > highest_cost:
            break
        backwards = []
        for parents_of, tags_of in reversed(steps):
            backwards.append(names[tags_of[rank]])
            rank = parents_of[rank]
        taggings.append(Tagging(tuple(reversed(backwards)), cost))
    return taggings


def _largest(values: Array, count: int) -> Array:
    """Return the indices of the `count` largest values, the largest first."""
    indices = np.arange(len(values))
    if len(values) > count:
        indices = np.sort(np.argpartition(-values, count)[:count])
    return indices[np.argsort(-values[indices], kind="stable")]
