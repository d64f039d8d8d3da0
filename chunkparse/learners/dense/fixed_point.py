"""Dense layers in 16-bit whole numbers, which run twice as fast as floats.

A real number is kept as a whole number of steps, and a step is a power of two. Sums of whole
numbers are exact in any order. So a row gets the same result in any batch, and on any machine.
"""

from typing import NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array, kernel, kernel_part, kernel_step
from chunkparse.kernels.lanes import WIDE_LANES, element, load_wide, store
from chunkparse.kernels.pair_products import PAIRS, pair_products

WEIGHT_BITS = 10
"""A weight is kept in steps of 1/1024, so it lies between -32 and 32."""
LARGEST_SHORT = 32767
TILE = 32
"""So many rows go through a layer together, which keeps their sums in the processor's cache."""

_ROWS = 4
"""So many rows share each load of weights. Their sums fill half of AVX2's registers."""


def as_steps(values: Array, bits: int) -> Array:
    """Return real numbers as int16, in steps of 2 to the power of minus `bits`."""
    return np.rint(values * 2.0**bits).clip(-LARGEST_SHORT, LARGEST_SHORT).astype(np.int16)


class FixedLayer(NamedTuple):
    """A matrix and a bias, laid out for `multiply`.

    The outputs are filled up with zeros to whole blocks of `PAIRS`. For each pair of inputs in
    turn, a block holds those two inputs' weights for each of its outputs.

    Attributes:
        blocks: int16 of shape (n_blocks, n_inputs * PAIRS).
        bias: int32 of shape (n_blocks * PAIRS,), in the steps of the sums.
    """

    blocks: Array
    bias: Array

    @classmethod
    def of(cls, matrix: Array, bias: Array, input_bits: int) -> "FixedLayer":
        """Lay out a layer whose inputs have so many bits after the point.

        Parameters:
            matrix: int16 of shape (n_outputs, n_inputs), with an even number of inputs.
            bias: int16 of shape (n_outputs,). Both are in the steps of weights.
        """
        outputs, inputs = matrix.shape
        spare = -outputs % PAIRS
        filled = np.pad(matrix, ((0, spare), (0, 0)))
        by_pairs = filled.reshape(-1, PAIRS, inputs // 2, 2).transpose(0, 2, 1, 3)
        blocks = np.ascontiguousarray(by_pairs).reshape(len(by_pairs), -1)
        return cls(blocks, np.pad(bias, (0, spare)).astype(np.int32) << input_bits)


@kernel
def multiply(inputs: Array, n_rows: int, blocks: Array, sums: Array) -> None:
    """Fill the first rows of `sums` with those of `inputs` times a matrix. No bias is added.

    Parameters:
        inputs: int16 of shape (at least n_rows, n_inputs).
        n_rows: How many rows count.
        blocks: Those of a `FixedLayer`.
        sums: int32 of shape (at least n_rows, n_blocks * PAIRS).
    """
    pairs = inputs.view(np.int32)
    in_fours = n_rows - n_rows % _ROWS
    for block in range(len(blocks)):
        for row in range(0, in_fours, _ROWS):
            _four_rows(pairs, row, blocks, block, sums)
        for row in range(in_fours, n_rows):
            _one_row(pairs, row, blocks, block, sums)


@kernel_step
def _four_rows(pairs: Array, row: int, blocks: Array, block: int, sums: Array) -> None:
    weights = load_wide(blocks, (block, 0))
    first = pair_products(weights, element(pairs, (row, 0)))
    second = pair_products(weights, element(pairs, (row + 1, 0)))
    third = pair_products(weights, element(pairs, (row + 2, 0)))
    fourth = pair_products(weights, element(pairs, (row + 3, 0)))
    for pair in range(1, pairs.shape[1]):
        weights = load_wide(blocks, (block, pair * WIDE_LANES))
        first = first + pair_products(weights, element(pairs, (row, pair)))
        second = second + pair_products(weights, element(pairs, (row + 1, pair)))
        third = third + pair_products(weights, element(pairs, (row + 2, pair)))
        fourth = fourth + pair_products(weights, element(pairs, (row + 3, pair)))
    store(sums, (row, block * PAIRS), first)
    store(sums, (row + 1, block * PAIRS), second)
    store(sums, (row + 2, block * PAIRS), third)
    store(sums, (row + 3, block * PAIRS), fourth)


@kernel_step
def _one_row(pairs: Array, row: int, blocks: Array, block: int, sums: Array) -> None:
    total = pair_products(load_wide(blocks, (block, 0)), element(pairs, (row, 0)))
    for pair in range(1, pairs.shape[1]):
        weights = load_wide(blocks, (block, pair * WIDE_LANES))
        total = total + pair_products(weights, element(pairs, (row, pair)))
    store(sums, (row, block * PAIRS), total)


@kernel_part
def new_sums(n_rows: int, layer: FixedLayer) -> Array:
    """Return a buffer for so many rows of a layer's sums."""
    return np.empty((n_rows, len(layer.bias)), np.int32)


@kernel_step
def narrow(sums: Array, bias: Array, shift: int, least: int, outputs: Array) -> None:
    """Add the bias to one row of sums, drop so many bits, and store the result as int16.

    Nothing is stored below `least`, so with 0 that is a rectifier.
    """
    # All is kept in 32 bits, since wider numbers would halve the lanes of each instruction.
    bits = np.int32(shift)
    half = np.int32(1 << (shift - 1))
    floor = np.int32(least)
    ceiling = np.int32(LARGEST_SHORT)
    for unit in range(len(outputs)):
        rounded = np.int32(np.int32(sums[unit] + bias[unit] + half) >> (bits & 31))
        outputs[unit] = min(max(rounded, floor), ceiling)
