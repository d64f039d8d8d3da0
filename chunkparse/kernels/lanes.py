"""Short vectors for kernels: several numbers side by side, which one instruction works on.

Numba makes vector code only of long, simple loops, and ours are short. These are LLVM's vectors,
so they become the instructions of whatever machine this runs on. They have `+`, `-`, `*`, `&`, `^`
and `>>`, with each other or with a number on the right.

An index into an array is a pair (row, column), or one number that counts through the whole array.
Nothing checks bounds: an array needs spare elements after the last one that is read or written.

This is written against numba's extension API and llvmlite's builder, which change between
releases. So `pyproject.toml` bounds both, and `tests/kernels/test_lanes.py` tests each operation.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES, WIDE_LANES, MANY_LANES = 8, 32, 64
"""How many numbers `load`, `load_wide` and `load_many` give."""

_WORD = ir.IntType(32)


class Lanes(types.Type):
    """Numba's type of a vector of `count` numbers of one `dtype`."""

    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"{count} lanes of {dtype}")

    @property
    def real(self) -> bool:
        return isinstance(self.dtype, types.Float)


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Lanes) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, kind.count))


def _index_type(array: Any, index: Any) -> Any:
    if array.layout != "C":
        raise TypeError("lanes need a contiguous array")
    return types.UniTuple(types.intp, 2) if isinstance(index, types.BaseTuple) else types.intp


def _address(context: Any, builder: Any, signature: Any, arguments: Any, pointee: Any) -> Any:
    """A pointer to the element that the first two arguments, an array and an index, name."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    index = arguments[1]
    if isinstance(signature.args[1], types.BaseTuple):
        row = builder.mul(builder.extract_value(index, 0), builder.extract_value(array.shape, 1))
        index = builder.add(row, builder.extract_value(index, 1))
    return builder.bitcast(builder.gep(array.data, [index]), pointee.as_pointer())


def _shuffled(builder: Any, vector: Any, order: Any) -> Any:
    order = list(order)
    return builder.shuffle_vector(
        vector, vector, ir.Constant(ir.VectorType(_WORD, len(order)), order)
    )


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, kind: Lanes) -> Any:
    if isinstance(given, Lanes):
        return value
    empty = ir.Constant(context.get_value_type(kind), None)
    first = builder.insert_element(empty, context.cast(builder, value, given, kind.dtype), _WORD(0))
    return _shuffled(builder, first, [0] * kind.count)


def _loader(count: int) -> Any:
    def typed(typing: Any, array: Any, index: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            vector = context.get_value_type(signature.return_type)
            return builder.load(_address(context, builder, signature, arguments, vector), align=1)

        return Lanes(array.dtype, count)(array, _index_type(array, index)), generate

    return intrinsic(typed)


def _spreader(count: int) -> Any:
    def typed(typing: Any, number: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return _as_lanes(context, builder, arguments[0], number, signature.return_type)

        return Lanes(number, count)(number), generate

    return intrinsic(typed)


load, load_wide, load_many = map(_loader, (LANES, WIDE_LANES, MANY_LANES))
"""Each takes an array and an index, and gives the numbers from that index on."""
spread, spread_wide, spread_many = map(_spreader, (LANES, WIDE_LANES, MANY_LANES))
"""Each takes a number, and gives it in every lane."""


@intrinsic
def element(typing: Any, array: Any, index: Any) -> Any:
    """Read one number, without the test for a negative index that brackets would make."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        number = context.get_value_type(array.dtype)
        return builder.load(_address(context, builder, signature, arguments, number))

    return array.dtype(array, _index_type(array, index)), generate


@intrinsic
def store(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Write the lanes into an array of their type, from an index on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointer = _address(context, builder, signature, arguments, arguments[2].type)
        builder.store(arguments[2], pointer, align=1)

    return types.void(array, _index_type(array, index), Lanes(array.dtype, lanes.count)), generate


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start fetching an element into the cache. It is safe past the array's end."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointer = _address(context, builder, signature, arguments, ir.IntType(8))
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, _WORD, _WORD, _WORD])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer.type], kind)
        builder.call(function, [pointer, _WORD(0), _WORD(3), _WORD(1)])

    return types.void(array, _index_type(array, index)), generate


@intrinsic
def widened(typing: Any, lanes: Any, dtype: Any) -> Any:
    """Convert lanes of signed numbers to a NumPy type that holds them all."""
    kind = Lanes(dtype.instance_type, lanes.count)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if kind == lanes:
            return arguments[0]
        convert = builder.fpext if lanes.real else builder.sitofp if kind.real else builder.sext
        return convert(arguments[0], context.get_value_type(kind))

    return kind(lanes, dtype), generate


def _arithmetic(whole: str, real: str) -> Callable[..., Any]:
    def emit(builder: Any, kind: Lanes, left: Any, right: Any) -> Any:
        if kind.real:
            return getattr(builder, real)(left, right, flags=["contract"])
        return getattr(builder, whole)(left, right)

    return emit


def _shift_right(builder: Any, kind: Lanes, left: Any, right: Any) -> Any:
    return (builder.ashr if kind.dtype.signed else builder.lshr)(left, right)


def _choice(comparison: str) -> Callable[..., Any]:
    def emit(builder: Any, kind: Lanes, left: Any, right: Any) -> Any:
        return builder.select(builder.fcmp_ordered(comparison, left, right), left, right)

    return emit


def _for_each_lane(function: Any, emit: Callable[..., Any]) -> None:
    """Give a function of two numbers a meaning for lanes, with lanes or a number on the right."""

    @type_callable(function)
    def typed(context: Any) -> Any:
        def result(left: Any, right: Any) -> Any:
            fits = isinstance(left, Lanes) and (left == right or isinstance(right, types.Number))
            return left if fits else None

        return result

    @lower_builtin(function, Lanes, Lanes)
    @lower_builtin(function, Lanes, types.Number)
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind, other = signature.args
        return emit(
            builder, kind, arguments[0], _as_lanes(context, builder, arguments[1], other, kind)
        )


def maximum(left: Any, right: Any) -> Any:
    """The greater of two floats, lane by lane. Where `left` is NaN, it is `right`."""
    return left if left > right else right


def minimum(left: Any, right: Any) -> Any:
    """The lesser of two floats, lane by lane. Where `left` is NaN, it is `right`."""
    return left if left < right else right


_ADD = _arithmetic("add", "fadd")
_for_each_lane(operator.add, _ADD)
_for_each_lane(operator.sub, _arithmetic("sub", "fsub"))
_for_each_lane(operator.mul, _arithmetic("mul", "fmul"))
_for_each_lane(operator.and_, _arithmetic("and_", ""))
_for_each_lane(operator.xor, _arithmetic("xor", ""))
_for_each_lane(operator.rshift, _shift_right)
_for_each_lane(maximum, _choice(">"))
_for_each_lane(minimum, _choice("<"))


def _reducer(emit: Callable[..., Any]) -> Any:
    def typed(typing: Any, lanes: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            (vector,) = arguments
            while half := vector.type.count // 2:
                halves = (_shuffled(builder, vector, range(at, at + half)) for at in (0, half))
                vector = emit(builder, lanes, *halves)
            return builder.extract_element(vector, _WORD(0))

        return lanes.dtype(lanes), generate

    return intrinsic(typed)


sum_of, largest_of = _reducer(_ADD), _reducer(_choice(">"))
"""Each gives one number: the sum of all the lanes, or the largest of lanes of floats."""


def _compared(context: Any, builder: Any, comparison: str, signature: Any, arguments: Any) -> Any:
    """For each lane of the first argument, whether it compares so with the second, a number."""
    lanes, number = signature.args[:2]
    other = _as_lanes(context, builder, arguments[1], number, lanes)
    if lanes.real:
        return builder.fcmp_ordered(comparison, arguments[0], other)
    compare = builder.icmp_signed if lanes.dtype.signed else builder.icmp_unsigned
    return compare(comparison, arguments[0], other)


def _comparer(comparison: str) -> Any:
    def typed(typing: Any, lanes: Any, number: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            holds = _compared(context, builder, comparison, signature, arguments)
            return builder.zext(builder.bitcast(holds, ir.IntType(lanes.count)), ir.IntType(64))

        return types.int64(lanes, number), generate

    return intrinsic(typed)


which_equal, which_reach = _comparer("=="), _comparer(">=")
"""Each takes lanes and a number, and gives an int64 with a bit for each lane, the first lowest.
The bit is set if the lane equals the number, or for `which_reach` if it is at least that."""


@intrinsic
def where_equal(typing: Any, lanes: Any, number: Any, then: Any, otherwise: Any) -> Any:
    """Lanes that hold `then` where `lanes` equals the number, and `otherwise` elsewhere."""
    kind = Lanes(then, lanes.count)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        choices = (_as_lanes(context, builder, value, then, kind) for value in arguments[2:])
        return builder.select(_compared(context, builder, "==", signature, arguments), *choices)

    return kind(lanes, number, then, then), generate


@intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    """The position of the lowest bit that is set. There must be one."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate


@intrinsic
def bit_count(typing: Any, bits: Any) -> Any:
    """The number of bits that are set."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), generate
