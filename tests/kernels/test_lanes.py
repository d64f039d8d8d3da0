"""Each vector operation, against NumPy."""

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from chunkparse.kernels import lanes, rows
from chunkparse.kernels.byte_distances import as_blocks, spread_query, squared_distances

FLOATS = arrays(np.float32, (2, 70), elements=st.integers(-99, 99))  # their sums are exact


@numba.njit
def on_floats(values, at, out):
    left, right = lanes.load(values, (0, at)), lanes.load(values, values.shape[1] + at)
    lanes.prefetch(values, 10**9)
    lanes.store(out, (0, 0), (left + right) * right - 2)
    lanes.store(out, (1, 0), lanes.maximum(left, right))
    lanes.store(out, (2, 0), lanes.minimum(left, lanes.spread(np.float32(3))))
    many = lanes.load_many(values, at) + lanes.spread_many(np.float32(1))
    return lanes.sum_of(many), lanes.largest_of(many), lanes.element(values, (1, at))


@given(FLOATS, st.integers(0, 6))
def test_arithmetic_on_floats_at_any_alignment(values, at):
    out, (left, right) = np.zeros((3, 8), np.float32), values[:, at : at + 8]
    many = values[0, at : at + 64] + 1
    assert on_floats(values, at, out) == (many.sum(), many.max(), values[1, at])
    expected = [(left + right) * right - 2, np.maximum(left, right), np.minimum(left, 3)]
    assert np.array_equal(out, expected)


def test_a_nan_on_the_left_gives_way():
    values, out = np.full((2, 70), np.nan, np.float32), np.zeros((3, 8), np.float32)
    values[1] = 5
    on_floats(values, 0, out)
    assert out[1:, 0].tolist() == [5, 3]


@numba.njit
def on_integers(values, number, out, chosen):
    own = lanes.load_wide(values, 0)
    lanes.store(out, 0, ((own >> 3) ^ own) & 0x7F0F)
    lanes.store(chosen, 0, lanes.where_equal(own, number, np.uint8(7), np.uint8(2)))
    return lanes.which_equal(own, number), lanes.which_reach(own, number)


@pytest.mark.parametrize("kind", [np.int16, np.uint16])
@given(data=st.data())
def test_bits_and_comparisons_respect_the_sign(kind, data):
    values, chosen = data.draw(arrays(kind, 32)), np.zeros(32, np.uint8)
    number, out, powers = values[5], np.zeros_like(values), 1 << np.arange(32)
    found = on_integers(values, number, out, chosen)
    assert found == (powers[values == number].sum(), powers[values >= number].sum())
    assert np.array_equal(out, ((values >> 3) ^ values) & 0x7F0F)
    assert np.array_equal(chosen, np.where(values == number, 7, 2))


@numba.njit
def widen(values, whole, real, bits):
    lanes.store(whole, 0, lanes.widened(lanes.load(values, 0), np.int32))
    lanes.store(real, 0, lanes.widened(lanes.load(values, 0), np.float32))
    return lanes.lowest_bit(bits), lanes.bit_count(bits)


@given(arrays(np.int8, 8), st.integers(1, 2**63 - 1))
def test_widening_and_counting_bits(values, bits):
    whole, real = np.zeros(8, np.int32), np.zeros(8, np.float32)
    assert widen(values, whole, real, bits) == ((bits & -bits).bit_length() - 1, bits.bit_count())
    assert whole.tolist() == real.tolist() == values.tolist()


@numba.njit
def sum_rows(pool, firsts, sums):
    rows.add_rows(pool, firsts, 2, 1, sums)
    rows.add_scaled(sums, 1, pool, 3, -2.0)


@given(FLOATS)
def test_sums_of_rows(pool):
    sums = np.zeros(34, np.float32)
    sum_rows(pool, np.array([0, 70, 9]), sums)
    assert sums.tolist() == [0, *(pool[:, 1:33].sum(axis=0) - 2 * pool[0, 3:35]), 0]


@numba.njit
def distances(blocks, queries, out):
    query = np.empty((queries.shape[1] // 2, 8), np.int32)
    spread_query(queries, 0, query)
    lanes.store(out, 0, squared_distances(blocks, 1, query))


@given(arrays(np.int8, (17, 32)))
def test_squared_distances_between_bytes(points):
    out = np.zeros(8, np.float32)
    distances(np.ascontiguousarray(as_blocks(points[:16])), points[16:], out)
    assert out.tolist() == ((points[8:16].astype(int) - points[16]) ** 2).sum(axis=1).tolist()
