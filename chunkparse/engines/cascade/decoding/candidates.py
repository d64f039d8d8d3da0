"""The analyses that go into a level and come out of it, and their contest for the beam."""

from typing import NamedTuple

import numpy as np

from chunkparse.engines.cascade.decoding.lattice import Lattice, LevelConstraints
from chunkparse.engines.cascade.decoding.paths import END_OF_BRACKETS, read_path
from chunkparse.engines.cascade.items import Analyses
from chunkparse.kernels.compiled import Array, kernel_part, kernel_step

NO_NODE = -1
"""The node of an analysis that has no level yet."""


class Frontier(NamedTuple):
    """The analyses that go on to the next level, in the order of their sentences.

    Attributes:
        nodes: int64 of shape (n_rows,): each row's number in the history, or `NO_NODE`.
        scores: float64 of shape (n_rows,): the log probability of all its levels so far.
        keys: int64 of shape (n_rows,): a hash of its set of brackets.
    """

    analyses: Analyses
    nodes: Array
    scores: Array
    keys: Array


class Expansion(NamedTuple):
    """The analyses that one level keeps.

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


class Filled(NamedTuple):
    """How much of an `Expansion` is in use, while it is being written."""

    rows: int
    items: int
    brackets: int


class Candidates(NamedTuple):
    """One sentence's best ways so far to add a level, in no order.

    There is one slot more than the beam is wide, for the candidate that is being looked at.

    Attributes:
        parents: int64 of shape (n_slots,), as in `Expansion`.
        scores: float64 of shape (n_slots,), likewise.
        keys: int64 of shape (n_slots,), likewise.
        classes: int32 of shape (n_slots, n_gaps): the joint classes of the parent's items.
        marginal: float32 of shape (n_slots, n_gaps): each new bracket's probability, and then
            `END_OF_BRACKETS`.
    """

    parents: Array
    scores: Array
    keys: Array
    classes: Array
    marginal: Array


@kernel_part
def first_frontier(analyses: Analyses) -> Frontier:
    """Return the frontier of analyses that have no brackets yet."""
    n_rows = len(analyses.sentences)
    nodes = np.empty(n_rows, np.int64)
    scores = np.empty(n_rows, np.float64)
    keys = np.empty(n_rows, np.int64)
    for row in range(n_rows):
        nodes[row] = NO_NODE
        scores[row] = 0
        keys[row] = 0
    return Frontier(analyses, nodes, scores, keys)


@kernel_part
def new_candidates(beam: int, n_gaps: int) -> Candidates:
    """Allocate the slots for a beam of this width, over rows with at most `n_gaps` gaps."""
    n_slots = beam + 1
    return Candidates(
        np.empty(n_slots, np.int64),
        np.empty(n_slots, np.float64),
        np.empty(n_slots, np.int64),
        np.empty((n_slots, n_gaps), np.int32),
        np.empty((n_slots, n_gaps), np.float32),
    )


@kernel_part
def new_expansion(analyses: Analyses, beam: int) -> Expansion:
    """Allocate enough for a full beam of each sentence's longest row."""
    n_rows = 0
    n_items = 0
    longest = 0
    for row in range(len(analyses.sentences)):
        longest = max(longest, analyses.starts[row + 1] - analyses.starts[row])
        if ends_sentence(analyses.sentences, row):
            n_rows += beam
            n_items += beam * longest
            longest = 0
    return Expansion(
        np.empty(n_rows, np.int64),
        np.empty(n_rows, np.float64),
        np.empty(n_rows, np.int64),
        np.empty(n_items, np.int32),
        np.empty(n_items, np.float32),
    )


@kernel_part
def filled_part(step: Expansion, filled: Filled) -> Expansion:
    """Return the expansion without the room that it did not need."""
    return Expansion(
        step.parents[: filled.rows],
        step.scores[: filled.rows],
        step.keys[: filled.rows],
        step.classes[: filled.items],
        step.marginal[: filled.brackets],
    )


@kernel_step
def ends_sentence(sentences: Array, row: int) -> bool:
    """Whether this row is the last of its sentence."""
    return row + 1 == len(sentences) or sentences[row + 1] != sentences[row]


@kernel_step
def entry_threshold(candidates: Candidates, kept: int, margin: float, least: float) -> float:
    """Return the score that a new candidate needs beside the `kept` ones, and at least `least`."""
    threshold = least
    worst = np.inf
    for slot in range(kept):
        threshold = max(threshold, candidates.scores[slot] - margin)
        worst = min(worst, candidates.scores[slot])
    beam_is_full = kept == len(candidates.scores) - 1
    return max(threshold, worst) if beam_is_full else threshold


@kernel_step
def offer(
    candidates: Candidates,
    kept: int,
    frontier: Frontier,
    row: int,
    score: float,
    lattice: Lattice,
    constraints: LevelConstraints,
) -> int:
    """Offer one path through a row's lattice, and return how many candidates there are then.

    The caller has written the path's columns into `candidates.classes[kept]`, the free slot.
    """
    items, starts, _ = frontier.analyses
    row_items = items[starts[row] : starts[row + 1]]
    classes = candidates.classes[kept]
    new_key = read_path(lattice, row_items, constraints.labels, classes, candidates.marginal[kept])
    if constraints.rooted and not new_key:
        return kept  # Above the base, a level without a bracket would lead nowhere.
    candidates.parents[kept] = row
    candidates.scores[kept] = score
    candidates.keys[kept] = frontier.keys[row] + new_key
    return _admit(candidates, kept)


@kernel_step
def _admit(candidates: Candidates, new: int) -> int:
    """Let the candidate in slot `new` join those before it, and return how many there are then."""
    scores = candidates.scores
    worst = 0
    for slot in range(new):
        if candidates.keys[slot] == candidates.keys[new]:
            # Two ways to the same brackets are one analysis, which goes on from the likelier way.
            total = log_sum(scores[slot], scores[new])
            if scores[new] > scores[slot]:
                _move(candidates, new, slot)
            scores[slot] = total
            return new
        if scores[slot] < scores[worst]:
            worst = slot

    beam = len(scores) - 1
    if new < beam:
        return new + 1
    if scores[new] > scores[worst]:
        _move(candidates, new, worst)
    return new


@kernel_step
def log_sum(first: float, second: float) -> float:
    """Return the log of the sum of two probabilities, which are given as logs."""
    return max(first, second) + np.log1p(np.exp(-abs(first - second)))


@kernel_step
def _move(candidates: Candidates, source: int, target: int) -> None:
    candidates.parents[target] = candidates.parents[source]
    candidates.scores[target] = candidates.scores[source]
    candidates.keys[target] = candidates.keys[source]
    for item in range(candidates.classes.shape[1]):
        candidates.classes[target, item] = candidates.classes[source, item]
        candidates.marginal[target, item] = candidates.marginal[source, item]


@kernel_step
def keep_best(
    candidates: Candidates, kept: int, margin: float, starts: Array, step: Expansion, filled: Filled
) -> Filled:
    """Move a sentence's `kept` candidates to the step, the best first, while within the margin.

    `starts` delimits the rows of the frontier. The result is `filled` with these rows added.
    """
    n_rows, n_items, n_brackets = filled
    threshold = -np.inf
    for _ in range(kept):
        best = 0
        for slot in range(kept):
            if candidates.scores[slot] > candidates.scores[best]:
                best = slot
        score = candidates.scores[best]
        if score < threshold:
            break
        threshold = max(threshold, score - margin)
        candidates.scores[best] = -np.inf  # so that the next round finds the next best

        parent = candidates.parents[best]
        step.parents[n_rows] = parent
        step.scores[n_rows] = score
        step.keys[n_rows] = candidates.keys[best]
        n_rows += 1

        length = starts[parent + 1] - starts[parent]
        for item in range(length):
            step.classes[n_items + item] = candidates.classes[best, item]
        n_items += length

        bracket = 0
        while candidates.marginal[best, bracket] != END_OF_BRACKETS:
            step.marginal[n_brackets + bracket] = candidates.marginal[best, bracket]
            bracket += 1
        n_brackets += bracket
    return Filled(n_rows, n_items, n_brackets)
