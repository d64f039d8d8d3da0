"""The layers of small networks. Unlike BLAS, they give a row the same result in any batch."""

import numpy as np

from chunkparse.kernels.compiled import Array, fast_kernel, kernel, kernel_step
from chunkparse.kernels.lanes import (
    LANES,
    MANY_LANES,
    element,
    load,
    load_many,
    maximum,
    spread,
    store,
)

_GROUP = 32  # rows that use one part of a matrix while it is in the cache


@kernel
def summed_rows(boundaries: Array, symbols: Array, features: Array, count: int) -> Array:
    """Return, for each item, the rectified sum of the rows that its features name.

    Parameters:
        boundaries: float32 of shape (n_rows, width), where the width is a multiple of `LANES`.
        symbols: float32 of shape (n_symbols, width).
        features: uint32 of shape (n_items, n_features).
        count: So many features, from the first, name rows of `boundaries`; the rest name symbols.
    """
    sums = np.empty((len(features), symbols.shape[1]), np.float32)
    for item in range(len(features)):
        for at in range(0, symbols.shape[1], LANES):
            total = spread(np.float32(0))
            for slot in range(count):
                total = total + load(boundaries, (element(features, (item, slot)), at))
            for slot in range(count, features.shape[1]):
                total = total + load(symbols, (element(features, (item, slot)), at))
            store(sums, (item, at), maximum(total, 0))
    return sums


@kernel
def affine(inputs: Array, matrix: Array, bias: Array) -> Array:
    """Return `inputs @ matrix + bias`, all in float32, as an array of shape (n_items, n_outputs).

    It is much faster with `MANY_LANES` outputs or more.
    """
    outputs = np.empty((len(inputs), len(bias)), np.float32)
    active = np.empty((_GROUP, inputs.shape[1] + 2), np.int64)
    for first in range(0, len(inputs), _GROUP):
        apply_layer(inputs[first : first + _GROUP], matrix, bias, outputs[first:], active)
    return outputs


@kernel_step
def apply_layer(inputs: Array, matrix: Array, bias: Array, outputs: Array, active: Array) -> None:
    """Fill `outputs` with the `affine` map of a few rows, skipping the many inputs that are 0.

    `active` is a buffer of int64, of shape (n_rows, n_inputs + 2). It gets, for each row, where its
    list of non-zero inputs ends, and then that list.
    """
    for item in range(len(inputs)):
        # Every input is written to the list, which grows only if it is not 0. That needs no branch.
        own = active[item]
        end = np.uint64(1)
        for unit in range(inputs.shape[1]):
            own[end] = unit
            end += np.uint64(element(inputs, (item, unit)) != 0)
        own[0] = end
    if len(bias) < MANY_LANES:  # too few outputs for the vector instructions below
        for item in range(len(inputs)):
            for output in range(len(bias)):
                outputs[item, output] = bias[output]
            for unit in active[item, 1 : active[item, 0]]:
                for output in range(len(bias)):
                    outputs[item, output] += inputs[item, unit] * matrix[unit, output]
        return
    for start in range(0, len(bias), MANY_LANES):
        at = min(start, len(bias) - MANY_LANES)  # The last lanes overlap those before them.
        for item in range(len(inputs)):
            total = load_many(bias, at)
            for listed in range(1, active[item, 0]):
                unit = element(active, (item, listed))
                total = total + load_many(matrix, (unit, at)) * element(inputs, (item, unit))
            store(outputs, (item, at), total)


@fast_kernel
def scatter_rows(table: Array, features: Array, values: Array) -> None:
    """Set each row of the table to the sum of the values of the items whose features name it.

    Parameters:
        table: float32 of shape (n_symbols, width).
        features: uint32 of shape (n_items, n_features).
        values: float32 of shape (n_items, width).
    """
    table[:] = 0
    for item in range(len(features)):
        for slot in range(features.shape[1]):
            row = table[features[item, slot]]
            for unit in range(len(row)):
                row[unit] += values[item, unit]


@fast_kernel
def adam(
    weights: Array,
    gradient: Array,
    means: Array,
    squares: Array,
    average: Array,
    rate: float,
    share: float,
) -> None:
    """Take one step of Adam in place, and move `average` by `share` of the way to the weights.

    All five arrays are float32 of shape (n_weights,). `means` and `squares` are Adam's two moments.
    """
    step = np.float32(rate)
    pull = np.float32(share)
    for at in range(len(weights)):
        # The small terms keep the moments of unused weights from becoming slow subnormal numbers.
        means[at] += np.float32(0.1) * (gradient[at] - means[at]) + np.float32(1e-20)
        squares[at] += np.float32(0.01) * (gradient[at] ** 2 - squares[at]) + np.float32(1e-10)
        weights[at] -= step * means[at] / np.sqrt(squares[at])
        average[at] += pull * (weights[at] - average[at])
