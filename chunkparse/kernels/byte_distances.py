"""Squared distances between points whose coordinates are bytes, eight at a time.

A block holds eight points: the first two coordinates of each, then the next two of each, and so
on. One vector instruction then squares and adds a pair for all eight, and each sum stays in its
own lane. A pair of coordinates is handled as one int16.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from chunkparse.kernels.compiled import Array, kernel_step
from chunkparse.kernels.lanes import LANES, Lanes, element, spread, store

AXES_AT_ONCE = 16
"""The number of a point's dimensions is a multiple of this."""


def as_blocks(points: Array) -> Array:
    """Rearrange int8 points, of shape (n_points, n_dimensions), into blocks.

    The result is int16, of shape (n_points / 8, n_dimensions / 2, 8). So the number of points must
    be a multiple of 8.
    """
    pairs = points.view(np.int16).reshape(-1, LANES, points.shape[1] // 2)
    return pairs.transpose(0, 2, 1)


@kernel_step
def spread_query(queries: Array, query: int, lanes: Array) -> None:
    """Fill a block of int32 with eight copies of a query, its coordinates widened to 16 bits."""
    for pair in range(len(lanes)):
        low, high = element(queries, (query, 2 * pair)), element(queries, (query, 2 * pair + 1))
        store(lanes, (pair, 0), spread(np.int32(high << 16 | low & 0xFFFF)))


@intrinsic
def squared_distances(typing: Any, blocks: Any, block: Any, query: Any) -> Any:
    """The squared distance from a spread query to each point of a block, as lanes of float32."""
    word = ir.IntType(32)
    words, coordinates = ir.VectorType(word, LANES), 2 * LANES

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        stored, asked = (
            context.make_array(signature.args[at])(context, builder, arguments[at]) for at in (0, 2)
        )
        pairs = builder.extract_value(stored.shape, 1)
        whole, total = pairs.type, cgutils.alloca_once_value(builder, words(None))
        start = builder.mul(arguments[1], pairs)

        def load(array: Any, bits: int, *offsets: Any) -> Any:
            kind = ir.VectorType(ir.IntType(bits), coordinates)
            pointer = builder.bitcast(array.data, kind.as_pointer())
            for offset in offsets:
                pointer = builder.gep(pointer, [offset])
            return builder.load(pointer, align=1)

        with cgutils.for_range_slice(builder, whole(0), pairs, whole(AXES_AT_ONCE // 2)) as (at, _):
            for pair in map(whole, range(AXES_AT_ONCE // 2)):
                own = load(asked, 16, at, pair)
                gaps = builder.sub(builder.sext(load(stored, 8, start, at, pair), own.type), own)
                gaps = builder.sext(gaps, ir.VectorType(word, coordinates))
                squares = builder.mul(gaps, gaps)
                even, odd = (
                    builder.shuffle_vector(squares, squares, words(list(range(n, coordinates, 2))))
                    for n in (0, 1)
                )
                builder.store(builder.add(builder.load(total), builder.add(even, odd)), total)
        return builder.sitofp(builder.load(total), ir.VectorType(ir.FloatType(), LANES))

    return Lanes(types.float32, LANES)(blocks, types.intp, query), generate
