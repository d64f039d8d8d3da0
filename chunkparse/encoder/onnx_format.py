"""Writes an ONNX model as bytes, so that parsing needs onnxruntime but not the package onnx.

An ONNX file is a message of protocol buffers: a list of numbered fields, each of which is a number,
a string or another message. The enumerations here have the numbers that `onnx.proto` gives its
fields. The tests have onnx check the result.
"""

import struct
from collections.abc import Mapping, Sequence
from enum import IntEnum

import numpy as np

from chunkparse.kernels.compiled import Array

CONTRIB = "com.microsoft"
"""The domain of onnxruntime's own fused operators."""

_IR_VERSION = 8
_OPERATOR_SETS = {"": 17, CONTRIB: 1}
_ELEMENT_TYPES = {np.dtype(np.float32): 1, np.dtype(np.int8): 3, np.dtype(np.int64): 7}
_FLOAT_ATTRIBUTE = 1
_INTEGER_ATTRIBUTE = 2


class _Wire(IntEnum):
    """How a field's value is written. It takes the three lowest bits of the field's key."""

    VARINT = 0
    WITH_LENGTH = 2
    FOUR_BYTES = 5


class _ModelField(IntEnum):
    IR_VERSION = 1
    GRAPH = 7
    OPERATOR_SET = 8


class _OperatorSetField(IntEnum):
    DOMAIN = 1
    VERSION = 2


class _GraphField(IntEnum):
    NODE = 1
    NAME = 2
    INITIALISER = 5
    INPUT = 11
    OUTPUT = 12


class _NodeField(IntEnum):
    INPUT = 1
    OUTPUT = 2
    OPERATOR = 4
    ATTRIBUTE = 5
    DOMAIN = 7


class _AttributeField(IntEnum):
    NAME = 1
    FLOAT = 2
    INTEGER = 3
    TYPE = 20


class _TensorField(IntEnum):
    DIMENSION = 1
    ELEMENT_TYPE = 2
    NAME = 8
    RAW_DATA = 9


class _ValueInfoField(IntEnum):
    NAME = 1
    TYPE = 2


class _TypeField(IntEnum):
    TENSOR = 1


class _TensorTypeField(IntEnum):
    ELEMENT_TYPE = 1
    SHAPE = 2


class _ShapeField(IntEnum):
    DIMENSION = 1


class _DimensionField(IntEnum):
    SIZE = 1
    NAME = 2


class OnnxGraph:
    """Each method adds to the graph, and gives the name of the value that it made."""

    def __init__(self) -> None:
        self._fields: list[bytes] = []

    def input(self, name: str, kind: type, shape: Sequence[int | str]) -> str:
        """Add an input. A string in its shape names a size that differs from call to call."""
        self._fields.append(_field(_GraphField.INPUT, _value_info(name, kind, shape)))
        return name

    def constant(self, array: Array) -> str:
        name = self._new_name()
        little_endian = array.astype(array.dtype.newbyteorder("<"))
        tensor = [
            *(_field(_TensorField.DIMENSION, size) for size in array.shape),
            _field(_TensorField.ELEMENT_TYPE, _ELEMENT_TYPES[array.dtype]),
            _field(_TensorField.NAME, name),
            _field(_TensorField.RAW_DATA, little_endian.tobytes()),
        ]
        self._fields.append(_field(_GraphField.INITIALISER, b"".join(tensor)))
        return name

    def node(self, operator: str, *inputs: str | Array, **attributes: float) -> str:
        """Add an operator, and return its first output. Its domain, if any, comes before a dot."""
        names = [value if isinstance(value, str) else self.constant(value) for value in inputs]
        domain, _, operator = operator.rpartition(".")
        output = self._new_name()
        node = [
            *(_field(_NodeField.INPUT, name) for name in names),
            _field(_NodeField.OUTPUT, output),
            _field(_NodeField.OPERATOR, operator),
            *(_field(_NodeField.ATTRIBUTE, _attribute(*pair)) for pair in attributes.items()),
            _field(_NodeField.DOMAIN, domain),
        ]
        self._fields.append(_field(_GraphField.NODE, b"".join(node)))
        return output

    def model(self, outputs: Mapping[str, Sequence[int | str] | None]) -> bytes:
        """Return the whole model. Each output is float32, of a shape that may be left open."""
        graph = [*self._fields, _field(_GraphField.NAME, "encoder")]
        for name, shape in outputs.items():
            graph.append(_field(_GraphField.OUTPUT, _value_info(name, np.float32, shape)))
        model = [
            _field(_ModelField.IR_VERSION, _IR_VERSION),
            _field(_ModelField.GRAPH, b"".join(graph)),
        ]
        for domain, version in _OPERATOR_SETS.items():
            used = _field(_OperatorSetField.DOMAIN, domain) + _field(
                _OperatorSetField.VERSION, version
            )
            model.append(_field(_ModelField.OPERATOR_SET, used))
        return b"".join(model)

    def _new_name(self) -> str:
        return f"value{len(self._fields)}"


def _value_info(name: str, kind: type, shape: Sequence[int | str] | None) -> bytes:
    """Return the message that declares an input or an output."""
    tensor = _field(_TensorTypeField.ELEMENT_TYPE, _ELEMENT_TYPES[np.dtype(kind)])
    if shape:
        tensor += _field(_TensorTypeField.SHAPE, b"".join(map(_dimension, shape)))
    return _field(_ValueInfoField.NAME, name) + _field(
        _ValueInfoField.TYPE, _field(_TypeField.TENSOR, tensor)
    )


def _dimension(size: int | str) -> bytes:
    number = _DimensionField.NAME if isinstance(size, str) else _DimensionField.SIZE
    return _field(_ShapeField.DIMENSION, _field(number, size))


def _attribute(name: str, value: float) -> bytes:
    if isinstance(value, int):
        typed = _field(_AttributeField.INTEGER, value) + _field(
            _AttributeField.TYPE, _INTEGER_ATTRIBUTE
        )
    else:
        typed = _field(_AttributeField.FLOAT, value) + _field(
            _AttributeField.TYPE, _FLOAT_ATTRIBUTE
        )
    return _field(_AttributeField.NAME, name) + typed


def _field(number: int, value: float | str | bytes) -> bytes:
    """Return one field in the wire format of protocol buffers: its key, and then its value."""
    if isinstance(value, int):
        # A negative number is written as its two's complement in 64 bits.
        return _key(number, _Wire.VARINT) + _varint(value % (1 << 64))
    if isinstance(value, float):
        return _key(number, _Wire.FOUR_BYTES) + struct.pack("<f", value)
    data = value.encode() if isinstance(value, str) else value
    return _key(number, _Wire.WITH_LENGTH) + _varint(len(data)) + data


def _key(number: int, wire: _Wire) -> bytes:
    return _varint(number << 3 | wire)


def _varint(number: int) -> bytes:
    """Return a number in groups of seven bits, the lowest first. The eighth bit says "more"."""
    written = bytearray()
    while number > 0x7F:
        written.append(number & 0x7F | 0x80)
        number >>= 7
    written.append(number)
    return bytes(written)
