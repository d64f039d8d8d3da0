"""The decoder of one level, against a list of every path."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logsumexp

from chunkparse.engines.cascade import items as it
from chunkparse.engines.cascade.decoding.candidates import first_frontier
from chunkparse.engines.cascade.decoding.expansion import expand
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints, marginals
from chunkparse.engines.cascade.items import Tokens, token_rows

LABELS = np.array([5, 1], dtype=np.int32)  # the second is the root, above the base
OUTSIDE = 8


@st.composite
def levels(draw):
    random = np.random.RandomState(draw(st.integers(0, 10**6)))
    length = draw(st.integers(1, 4))
    tokens = Tokens(np.array([0, length]), np.zeros((length, 1), np.int32), np.full(length, 7))
    row = token_rows(tokens, np.arange(1))
    row.items[:, it.UNARIES] = random.randint(0, 3, length)
    scores = (3 * random.randn(length, 9)).astype(np.float32)
    return row, scores, LevelConstraints(LABELS, draw(st.booleans()), 2)


def is_path(classes, row, constraints):
    held = None
    for item, joint in enumerate(classes):
        role, label = divmod(joint, 2)
        if held != (label if role in (1, 2) else None):
            return False
        held = label if role in (0, 1) else None
        if constraints.rooted and label == 1:
            if (role in (0, 3) and item > 0) or (role in (2, 3) and item < len(classes) - 1):
                return False
        elif role == 3 and row.items[item, it.UNARIES] >= constraints.most_unaries:
            return False
    return held is None


def every_path(row, scores, constraints):
    """Each path with its log probability, the best first."""
    paths = [p for p in product(range(9), repeat=len(scores)) if is_path(p, row, constraints)]
    totals = np.array([scores[range(len(p)), p].sum() for p in paths], dtype=float)
    return sorted(zip(totals - logsumexp(totals), paths, strict=True), reverse=True)


def expanded(row, scores, constraints, beam, margin):
    places, sentence_thresholds = np.arange(len(scores)), np.full(1, -np.inf)
    return expand(
        first_frontier(row), scores, places, constraints, beam, margin, sentence_thresholds
    )


@given(levels())
def test_marginals(level):
    row, scores, constraints = level
    expected = np.zeros(scores.shape)
    for total, path in every_path(*level):
        expected[range(len(path)), path] += np.exp(total)
    assert marginals(scores, row.items, row.starts, constraints) == pytest.approx(
        expected, abs=1e-3
    )


@given(levels(), st.integers(1, 6), st.sampled_from([2.0, np.inf]))
def test_best_paths_and_the_probability_of_each_bracket(level, beam, margin):
    row, scores, constraints = level
    paths = every_path(*level)
    best = [(total, p) for total, p in paths if not constraints.rooted or set(p) != {OUTSIDE}][
        :beam
    ]
    best = [(total, path) for total, path in best if total >= best[0][0] - margin]
    step = expanded(row, scores, constraints, beam, margin)
    assert step.classes.reshape(-1, len(scores)).tolist() == [list(path) for _, path in best]
    assert step.scores == pytest.approx([total for total, _ in best], abs=1e-3)
    assert len(set(step.keys)) == len(best)
    firsts, lasts = (
        [item for item, joint in enumerate(best[0][1]) if joint // 2 in roles]
        for roles in ((0, 3), (2, 3))
    )
    for number, (first, last) in enumerate(zip(firsts, lasts, strict=True)):
        same = slice(first, last + 1)
        mass = sum(np.exp(total) for total, path in paths if path[same] == best[0][1][same])
        assert step.marginal[number] == pytest.approx(mass, abs=1e-3)


@given(levels(), st.integers(3, 40), st.data())
def test_labels_that_cannot_win_change_nothing_whatever_lanes_they_fill(level, count, data):
    row, scores, constraints = level
    place = data.draw(st.integers(0, count - 2))
    columns = [role * count + label for role in range(4) for label in (place, count - 1)]
    many = np.full((len(scores), 4 * count + 1), -1e4, np.float32)
    many[:, [*columns, 4 * count]] = scores
    labels = np.r_[10 + np.arange(count - 1), LABELS[1]].astype(np.int32)
    wide = constraints._replace(labels=labels)
    few, more = expanded(row, scores, constraints, 2, 3.0), expanded(row, many, wide, 2, 3.0)
    assert more.scores == pytest.approx(few.scores, abs=1e-2)
    assert more.classes.tolist() == [[*columns, 4 * count][joint] for joint in few.classes]
    assert marginals(many, row.items, row.starts, wide)[:, columns] == pytest.approx(
        marginals(scores, row.items, row.starts, constraints)[:, :-1], abs=1e-2
    )


def test_extreme_scores_over_a_long_row_still_give_a_bracket():
    length = 3000
    tokens = Tokens(np.array([0, length]), np.zeros((length, 1), np.int32), np.full(length, 7))
    row = token_rows(tokens, np.arange(1))
    for favourite in range(9):
        scores = np.zeros((length, 9), np.float32)
        scores[:, favourite] = 1e5
        step = expanded(row, scores, LevelConstraints(LABELS, True, 2), 1, 0.0)
        assert np.isfinite(step.scores).tolist() == [True]
        assert np.isfinite(step.marginal).all()
        assert set(step.classes) != {OUTSIDE}
