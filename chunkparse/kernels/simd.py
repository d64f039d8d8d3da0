"""Vector instructions over rows of 32 numbers, for training and for `ib1`.

`support.lanes` has the general ones, which parsing uses.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 32

_WORD = ir.IntType(32)


def address(context: Any, builder: Any, kind: Any, array: Any, at: Any) -> Any:
    """The address of an element of a contiguous array, counted as if it were flat."""
    return builder.gep(context.make_array(kind)(context, builder, array).data, [at])


def load_lanes(builder: Any, pointer: Any, element: Any) -> Any:
    vector = ir.VectorType(element, LANES)
    return builder.load(builder.bitcast(pointer, vector.as_pointer()), align=1)


def store_lanes(builder: Any, vector: Any, pointer: Any) -> None:
    builder.store(vector, builder.bitcast(pointer, vector.type.as_pointer()), align=1)


def splat(builder: Any, scalar: Any) -> Any:
    empty = ir.Constant(ir.VectorType(scalar.type, LANES), None)
    first = builder.insert_element(empty, scalar, _WORD(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(_WORD, LANES), None))


@intrinsic
def add_rows(typing: Any, pool: Any, firsts: Any, count: Any, at: Any, sums: Any) -> Any:
    """Set sums[at + i] to the sum of pool[first + at + i] over `count` firsts, for 32 values of i.

    The pool and the sums are float32.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def element(argument: int, index: Any) -> Any:
            return address(context, builder, signature.args[argument], arguments[argument], index)

        total = cgutils.alloca_once_value(builder, ir.VectorType(ir.FloatType(), LANES)(None))
        with cgutils.for_range(builder, arguments[2]) as loop:
            first = builder.add(builder.load(element(1, loop.index)), arguments[3])
            row = load_lanes(builder, element(0, first), ir.FloatType())
            builder.store(builder.fadd(builder.load(total), row), total)
        store_lanes(builder, builder.load(total), element(4, arguments[3]))

    return types.void(pool, firsts, types.intp, types.intp, sums), generate


@intrinsic
def add_scaled(typing: Any, target: Any, at: Any, source: Any, start: Any, scale: Any) -> Any:
    """Add scale times source[start + i] to target[at + i], for 32 values of i, in float32."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        into, out_of = (
            address(context, builder, signature.args[n], *arguments[n : n + 2]) for n in (0, 2)
        )
        added = builder.fmul(
            load_lanes(builder, out_of, ir.FloatType()), splat(builder, arguments[4])
        )
        store_lanes(builder, builder.fadd(load_lanes(builder, into, ir.FloatType()), added), into)

    return types.void(target, types.intp, source, types.intp, types.float32), generate
