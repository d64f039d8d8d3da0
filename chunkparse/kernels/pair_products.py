"""One more operation on lanes: products of 16-bit numbers, added up two by two in 32 bits.

x86 has one instruction for that, which does twice the work of a multiplication of floats. It is
written here as the plain steps that LLVM knows to be that instruction, so it runs on any machine.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from chunkparse.kernels.lanes import WIDE_LANES, Lanes

PAIRS = WIDE_LANES // 2
"""The number of sums that `pair_products` gives."""

_SHORT = ir.IntType(16)
_WORD = ir.IntType(32)


def _picked(builder: Any, vector: Any, places: list[int]) -> Any:
    order = ir.Constant(ir.VectorType(_WORD, len(places)), places)
    return builder.shuffle_vector(vector, vector, order)


@intrinsic
def pair_products(typing: Any, lanes: Any, pair: Any) -> Any:
    """Return `PAIRS` lanes of int32, where lane i is `lanes[2i] * a + lanes[2i + 1] * b`.

    `lanes` are wide lanes of int16. `pair` is the two int16 numbers a and b, read as one int32.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        weights, both = arguments
        one = builder.insert_element(ir.Constant(ir.VectorType(_WORD, 1), None), both, _WORD(0))
        repeated = _picked(builder, one, [0] * PAIRS)
        inputs = builder.bitcast(repeated, ir.VectorType(_SHORT, WIDE_LANES))
        wide = ir.VectorType(_WORD, WIDE_LANES)
        products = builder.mul(builder.sext(weights, wide), builder.sext(inputs, wide))
        firsts = _picked(builder, products, list(range(0, WIDE_LANES, 2)))
        seconds = _picked(builder, products, list(range(1, WIDE_LANES, 2)))
        return builder.add(firsts, seconds)

    return Lanes(types.int32, PAIRS)(Lanes(types.int16, WIDE_LANES), types.int32), generate
