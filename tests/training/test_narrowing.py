import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse.encoder.pretrained.folder import read_pretrained
from chunkparse.encoder.runtime import Encoder
from chunkparse.encoder.weights import QuantisedMatrix
from training.english_builds.narrowing import kept_units, narrowed


@given(st.integers(0, 1000), st.integers(1, 11))
def test_the_units_that_stay_are_fitted_by_least_squares(seed, units):
    random = np.random.RandomState(seed)
    inputs, matrix = random.randn(200, 12) @ random.randn(12, 12), random.randn(3, 12)
    kept, fitted = kept_units(matrix, inputs.T @ inputs, units)
    expected = np.linalg.lstsq(inputs[:, kept], inputs @ matrix.T)[0].T
    assert len(kept) == units and fitted == pytest.approx(expected, abs=1e-3)


def test_a_loud_unit_goes_if_another_says_the_same():
    inputs = np.random.RandomState(0).randn(200, 3) * [9, 1, 0.01]
    inputs[:, 2] += inputs[:, 0]
    kept, _ = kept_units(np.ones((1, 3)), inputs.T @ inputs, 2)
    assert 1 in kept


def test_a_narrowed_encoder_gives_nearly_the_same_vectors(tiny_bert, demo_trees):
    wide = read_pretrained(tiny_bert, 1).quantised()
    narrow = narrowed(wide, 40, demo_trees).quantised()
    assert narrow.arrays["1.ffn_in.bias"].shape == (40,)
    identity = QuantisedMatrix.of(np.eye(512)), np.zeros(512, np.float32)
    before, after = (Encoder(weights, *identity)(demo_trees) for weights in (wide, narrow))
    assert np.linalg.norm(after - before) < 0.1 * np.linalg.norm(before)
