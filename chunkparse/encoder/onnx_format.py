"""Writes an ONNX model as bytes, so that parsing needs onnxruntime but not the package onnx.

The numbers are those of the fields in `onnx.proto`. The tests have onnx check the result.
"""

import struct
from collections.abc import Mapping, Sequence

import numpy as np

from chunkparse.kernels.compiled import Array

CONTRIB = "com.microsoft"
"""The domain of onnxruntime's own fused operators."""

_IR_VERSION = 8
_OPERATOR_SETS = {"": 17, CONTRIB: 1}
_ELEMENT_TYPES = {np.dtype(np.float32): 1, np.dtype(np.int8): 3, np.dtype(np.int64): 7}


class OnnxGraph:
    """Each method adds to the graph, and gives the name of the value that it made."""

    def __init__(self) -> None:
        self._fields: list[bytes] = []

    def input(self, name: str, kind: type, shape: Sequence[int | str]) -> str:
        self._fields.append(_field(11, _value(name, kind, shape)))
        return name

    def constant(self, array: Array) -> str:
        name, data = self._new_name(), array.astype(array.dtype.newbyteorder("<")).tobytes()
        header = [_field(1, size) for size in array.shape] + [
            _field(2, _ELEMENT_TYPES[array.dtype])
        ]
        self._fields.append(_field(5, b"".join([*header, _field(8, name), _field(9, data)])))
        return name

    def node(self, operator: str, *inputs: str | Array, **attributes: float) -> str:
        """An operator's first output. Its domain, if any, comes before a dot."""
        names = [value if isinstance(value, str) else self.constant(value) for value in inputs]
        (domain, _, operator), name = operator.rpartition("."), self._new_name()
        fields = [_field(1, value) for value in names] + [_field(2, name), _field(4, operator)]
        fields += [_field(5, _attribute(*attribute)) for attribute in attributes.items()]
        self._fields.append(_field(1, b"".join([*fields, _field(7, domain)])))
        return name

    def model(self, outputs: Mapping[str, Sequence[int | str] | None]) -> bytes:
        """Return the whole model. Each output is float32, of a shape that may be left open."""
        values = [_field(12, _value(name, np.float32, shape)) for name, shape in outputs.items()]
        graph = [*self._fields, _field(2, "encoder"), *values]
        sets = [_field(8, _field(1, name) + _field(2, n)) for name, n in _OPERATOR_SETS.items()]
        return b"".join([_field(1, _IR_VERSION), _field(7, b"".join(graph)), *sets])

    def _new_name(self) -> str:
        return f"value{len(self._fields)}"


def _value(name: str, kind: type, shape: Sequence[int | str] | None) -> bytes:
    sizes = b"".join(
        _field(1, _field(2 if isinstance(size, str) else 1, size)) for size in shape or ()
    )
    tensor = _field(1, _ELEMENT_TYPES[np.dtype(kind)]) + _field(2, sizes) * bool(shape)
    return _field(1, name) + _field(2, _field(1, tensor))


def _attribute(name: str, value: float) -> bytes:
    if isinstance(value, int):
        return _field(1, name) + _field(3, value) + _field(20, 2)
    return _field(1, name) + _field(2, value) + _field(20, 1)


def _field(number: int, value: float | str | bytes) -> bytes:
    """One field in the wire format of protocol buffers."""
    if isinstance(value, int):
        return _varint(number << 3) + _varint(value % (1 << 64))
    if isinstance(value, float):
        return _varint(number << 3 | 5) + struct.pack("<f", value)
    data = value.encode() if isinstance(value, str) else value
    return _varint(number << 3 | 2) + _varint(len(data)) + data


def _varint(number: int) -> bytes:
    groups = [number >> shift & 0x7F for shift in range(0, max(number.bit_length(), 1), 7)]
    return bytes([*(group | 0x80 for group in groups[:-1]), groups[-1]])
