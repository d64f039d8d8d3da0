from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse.tagging.alternatives import TagScores, best_taggings


@given(st.integers(0, 10**6), st.integers(1, 3), st.booleans(), st.integers(1, 6))
def test_they_are_the_best_of_all_taggings(seed, length, chained, most):
    random = np.random.RandomState(seed)
    scores = random.randn(length, 3)
    transitions = random.randn(4, 4) * chained

    def total(path):
        steps = sum(transitions[pair] for pair in pairwise([3, *path, 3]))
        return 2 * (scores[range(length), path].sum() + steps)

    paths = sorted(product(range(3), repeat=length), key=total, reverse=True)[:most]
    expected = {tuple("abc"[tag] for tag in path): total(paths[0]) - total(path) for path in paths}
    opinion = TagScores("abc", scores, transitions if chained else None, 2.0)
    found = best_taggings(opinion, most, 3.0)
    assert dict(found) == pytest.approx({t: cost for t, cost in expected.items() if cost <= 3})
    assert [cost for _, cost in found] == sorted(cost for _, cost in found)
