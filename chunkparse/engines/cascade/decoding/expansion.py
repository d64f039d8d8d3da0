"""The best ways to add one level to a sentence's analyses. `lattice` has the classes."""

from typing import NamedTuple

import numpy as np

from chunkparse.engines.cascade.decoding.lattice import (
    NEVER,
    LevelConstraints,
    constrain,
    new_lattice,
    sum_backward,
    sum_forward,
)
from chunkparse.engines.cascade.decoding.paths import (
    PathBuffers,
    backward_viterbi,
    best_paths,
    read_path,
)
from chunkparse.engines.cascade.items import Analyses
from chunkparse.kernels.compiled import Array, kernel, kernel_part, kernel_step
from chunkparse.kernels.lanes import LANES


class Frontier(NamedTuple):
    """The analyses that go on to the next level, in the order of their sentences.

    Attributes:
        nodes: int64 of shape (n_rows,): each row's number in the history, or -1 at the start.
        scores: float64 of shape (n_rows,): the log probability of all its levels so far.
        keys: int64 of shape (n_rows,): a hash of its set of brackets.
    """

    analyses: Analyses
    nodes: Array
    scores: Array
    keys: Array


class Expansion(NamedTuple):
    """The analyses that one level keeps, or one sentence's candidates for that.

    Attributes:
        parents: int64 of shape (n_rows,): the row of the frontier that each extends.
        scores: float64 of shape (n_rows,), as in `Frontier`.
        keys: int64 of shape (n_rows,), as in `Frontier`.
        classes: int32 of shape (n_items,): the joint classes of each parent's items in turn.
        marginal: float32 of shape (n_brackets,): each new bracket's probability at its level.
    """

    parents: Array
    scores: Array
    keys: Array
    classes: Array
    marginal: Array


@kernel_step
def _admit(candidates: Expansion, new: int, beam: int, gaps: int) -> int:
    """Let the candidate in slot `new` join those before it, and return how many there are then.

    It merges with a candidate that has the same brackets. Otherwise, in a full beam, it replaces
    the worst if it is better. Each slot has `gaps` elements of `classes` and of `marginal`.
    """
    parents, scores, keys, classes, marginal = candidates
    rival = worst = 0
    while rival < new and keys[rival] != keys[new]:
        worst = rival if scores[rival] < scores[worst] else worst
        rival += 1
    if rival == new and new < beam:
        return new + 1
    same, rival = rival < new, rival if rival < new else worst
    joint = max(scores[rival], scores[new])
    if same:
        joint += np.log1p(np.exp(-abs(scores[rival] - scores[new])))
    if scores[new] > scores[rival]:
        parents[rival], keys[rival] = parents[new], keys[new]
        for item in range(gaps):
            classes[rival * gaps + item] = classes[new * gaps + item]
            marginal[rival * gaps + item] = marginal[new * gaps + item]
    scores[rival] = joint
    return new


@kernel_part
def _new_expansion(rows: int, items: int) -> Expansion:
    """Allocate an expansion for so many rows, with so many items in all."""
    return Expansion(
        np.empty(rows, np.int64),
        np.empty(rows, np.float64),
        np.empty(rows, np.int64),
        np.empty(items, np.int32),
        np.empty(items, np.float32),
    )


@kernel
def expand(
    frontier: Frontier,
    scores: Array,
    score_rows: Array,
    constraints: LevelConstraints,
    beam: int,
    margin: float,
    sentence_thresholds: Array,
) -> Expansion:
    """For each sentence, find the `beam` best ways to add one level to any of its analyses.

    Two ways to the same brackets become one, with the sum of their probabilities.

    Parameters:
        frontier: The analyses so far.
        scores: float32 of shape (n_scored, 4L + 1): scores of joint classes.
        score_rows: int64 of shape (n_items,): the row of `scores` for each item of the frontier.
        constraints: What this level may do.
        beam: The most analyses to keep of a sentence.
        margin: An analysis that is further behind its sentence's best is dropped.
        sentence_thresholds: float64 of shape (n_sentences,): one that scores less is dropped too.
    """
    items, starts, sentences = frontier.analyses
    lattice, rows = new_lattice(starts, len(constraints.labels)), len(sentences)
    padded, gaps = lattice.padded, len(lattice.scales)
    paths = PathBuffers(
        np.empty((gaps, padded + LANES), np.float32),
        np.empty((gaps, 4 * padded + LANES), np.float32),
        np.empty(2 * padded + 3, np.int64),
        np.empty((gaps, beam + 1), np.int32),
        np.empty((gaps, beam + 1), np.int32),
        np.empty((gaps, beam + 1), np.float64),
    )
    step = _new_expansion(*_capacity(frontier.analyses, beam))
    candidates = _new_expansion(beam + 1, (beam + 1) * gaps)  # the last is the one being looked at
    made = filled = brackets = kept = 0
    for row in range(rows):
        first, length = starts[row], starts[row + 1] - starts[row]
        threshold, worst_kept = sentence_thresholds[sentences[row]], np.inf
        for slot in range(kept):
            threshold = max(threshold, candidates.scores[slot] - margin)
            worst_kept = min(worst_kept, candidates.scores[slot])
        threshold = max(threshold, worst_kept) if kept == beam else threshold
        so_far = frontier.scores[row]
        # A level can only lower a score, so an analysis that is behind already is not expanded.
        if so_far >= threshold:
            below = items[first : first + length]
            constrain(lattice, scores, score_rows[first:], below, constraints)
            behind = backward_viterbi(lattice, length, paths) * constraints.rooted
            # No path has more than all the probability, so this often saves the sums.
            if so_far + behind >= threshold - 1e-3:
                offset = so_far - sum_forward(lattice, length)
                best = paths.backward_scores[0, padded] + behind
                path_threshold = max(best - margin - 1e-6, threshold - offset, NEVER / 2)
                found = best_paths(padded, length, path_threshold, beam + constraints.rooted, paths)
                if found:
                    sum_backward(lattice, length)
                for path in range(found):  # read each back from its last item, and offer it
                    classes, rank = candidates.classes[kept * gaps :], path
                    for item in range(length - 1, -1, -1):
                        classes[item], rank = paths.columns[item, rank], paths.before[item, rank]
                    marginal = candidates.marginal[kept * gaps :]
                    added = read_path(lattice, below, constraints.labels, classes, marginal)
                    if added or not constraints.rooted:
                        candidates.parents[kept] = row
                        candidates.scores[kept] = offset + paths.totals[length, path]
                        candidates.keys[kept] = frontier.keys[row] + added
                        kept = _admit(candidates, kept, beam, gaps)
        if row + 1 == rows or sentences[row + 1] != sentences[row]:
            made, filled, brackets = _keep(
                candidates, kept, margin, starts, step, (made, filled, brackets)
            )
            kept = 0
    return Expansion(
        step.parents[:made],
        step.scores[:made],
        step.keys[:made],
        step.classes[:filled],
        step.marginal[:brackets],
    )


@kernel_step
def _capacity(analyses: Analyses, beam: int) -> tuple[int, int]:
    """Return the most rows, and the most items, that a level can keep."""
    _, starts, sentences = analyses
    rows = items = longest = 0
    for row in range(len(sentences)):
        longest = max(longest, starts[row + 1] - starts[row])
        if row + 1 == len(sentences) or sentences[row + 1] != sentences[row]:
            rows, items, longest = rows + beam, items + beam * longest, 0
    return rows, items


@kernel_step
def _keep(
    candidates: Expansion,
    count: int,
    margin: float,
    starts: Array,
    step: Expansion,
    used: tuple[int, int, int],
) -> tuple[int, int, int]:
    """Move a sentence's `count` candidates to the step, the best first, while within the margin.

    `used` counts the step's rows, items and brackets, and is returned with these added.
    """
    (made, filled, brackets), threshold = used, -np.inf
    gaps = len(candidates.classes) // len(candidates.scores)
    for _ in range(count):
        slot = 0
        for other in range(count):
            slot = other if candidates.scores[other] > candidates.scores[slot] else slot
        score, parent = candidates.scores[slot], candidates.parents[slot]
        if score < threshold:
            break
        threshold, candidates.scores[slot] = max(threshold, score - margin), -np.inf
        step.parents[made] = parent
        step.scores[made] = score
        step.keys[made] = candidates.keys[slot]
        for item in range(starts[parent + 1] - starts[parent]):
            step.classes[filled + item] = candidates.classes[slot * gaps + item]
        made, filled, at = made + 1, filled + starts[parent + 1] - starts[parent], slot * gaps
        while candidates.marginal[at] != -1:
            step.marginal[brackets] = candidates.marginal[at]
            at, brackets = at + 1, brackets + 1
    return made, filled, brackets
