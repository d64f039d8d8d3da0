import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from chunkparse.encoder.recurrent.kernels import STATE_BITS, project
from chunkparse.learners.dense.fixed_point import WEIGHT_BITS, FixedLayer, as_steps, multiply

SIZES = st.tuples(st.integers(0, 40), st.integers(1, 20), st.integers(1, 40))


@given(SIZES, st.integers(0, 999))
def test_multiply_equals_the_plain_product(sizes, seed):
    n_rows, n_pairs, n_outputs = sizes
    random = np.random.RandomState(seed)
    inputs = random.randint(-32767, 32768, (n_rows + 1, 2 * n_pairs)).astype(np.int16)
    matrix = random.randint(-1500, 1500, (n_outputs, 2 * n_pairs)).astype(np.int16)
    layer = FixedLayer.of(matrix, np.zeros(n_outputs, np.int16), 0)
    sums = np.full((n_rows + 1, len(layer.bias)), 7, np.int32)
    multiply(inputs, n_rows, layer.blocks, sums)
    assert np.array_equal(sums[:-1, :n_outputs], inputs[:-1].astype(int) @ matrix.T.astype(int))
    assert (sums[-1] == 7).all()


@given(SIZES, st.integers(0, 999))
def test_a_projection_is_rounded_and_held_within_16_bits(sizes, seed):
    n_rows, n_pairs, n_outputs = sizes
    random = np.random.RandomState(seed)
    vectors = (random.randint(-2048, 2049, (n_rows, 2 * n_pairs)) / 2048).astype(np.float32)
    matrix = as_steps(random.uniform(-20, 20, (n_outputs, 2 * n_pairs)), WEIGHT_BITS)
    bias = as_steps(random.uniform(-30, 30, n_outputs), WEIGHT_BITS)
    found = project(vectors, FixedLayer.of(matrix, bias, STATE_BITS), n_outputs, 9)
    exact = (vectors.astype(float) @ matrix.T + bias) / 2**WEIGHT_BITS
    assert np.array_equal(found, np.floor(exact * 2**9 + 0.5).clip(-32767, 32767))
