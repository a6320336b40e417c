"""Payloads as bytes. Decoding builds plain values only and fails only with `WireError`."""

import math
import struct
import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .values import MAX_ELEMENTS, Numeric, Opaque, OracleStub, RandomStub
from .wire import ANSWER, WireError, frame

MAX_DIMENSIONS = 8
MAX_ARGUMENTS = 8
_MAX_NESTING = 8
_MAX_ITEMS = 20_000

_SCALAR = struct.Struct("<Bd")
_VECTOR = struct.Struct("<BI")
_SHAPES = [struct.Struct(f"<B{ndim}I") for ndim in range(MAX_DIMENSIONS + 1)]
_LENGTH = struct.Struct("<I")
DOUBLE = np.dtype(np.float64) if sys.byteorder == "little" else np.dtype("<f8")
_MALFORMED = (struct.error, IndexError, ValueError, OverflowError)
_CONSTANTS = {b"N": None, b"T": True, b"F": False}


def pack_numeric(value: Numeric) -> bytes:
    """The number of dimensions, the shape, then the doubles."""
    if type(value) is float or not isinstance(value, np.ndarray):
        return _SCALAR.pack(0, value)
    if value.dtype is not DOUBLE:
        value = value.astype(DOUBLE)
    if value.ndim == 1 and (size := len(value)) <= MAX_ELEMENTS:
        return _VECTOR.pack(1, size) + value.tobytes()
    if value.size > MAX_ELEMENTS or value.ndim > MAX_DIMENSIONS:
        raise ValueError(f"an array of shape {value.shape} is too large")
    return _SHAPES[value.ndim].pack(value.ndim, *value.shape) + value.tobytes()


FLOAT = struct.Struct("<d")
FLOAT_ANSWER = frame(ANSWER, pack_numeric(0.0))[: -FLOAT.size]
"""The commonest frame from the worker, without its double."""


def unpack_numeric(data: bytes, at: int = 0) -> tuple[Numeric, int]:
    """A float or a fresh writable array, and the offset after it."""
    try:
        ndim = data[at]
        if ndim == 0:
            return _SCALAR.unpack_from(data, at)[1], at + 9
        if ndim == 1 and (size := _VECTOR.unpack_from(data, at)[1]) <= MAX_ELEMENTS:
            return np.frombuffer(data, DOUBLE, size, at + 5).copy(), at + 5 + 8 * size
        layout = _SHAPES[ndim]
        shape = layout.unpack_from(data, at)[1:]
        size = math.prod(shape)
        # An empty array costs nothing to send, but its rows cost memory to whoever lists them.
        if size > MAX_ELEMENTS or (size == 0 and math.prod(filter(None, shape)) > MAX_ELEMENTS):
            raise WireError("oversized array")
        at += layout.size
        return np.ndarray(shape, DOUBLE, data, at).copy(), at + 8 * size
    except (*_MALFORMED, TypeError) as error:
        raise WireError("malformed number") from error


def call_prefix(name: str) -> bytes:
    """What starts each call of an oracle; the packed arguments follow it."""
    encoded = name.encode()
    return bytes([len(encoded)]) + encoded


def unpack_call(data: bytes) -> tuple[bytes, list[Numeric]]:
    """The call's prefix and its arguments."""
    end = len(data)
    at = 1 + data[0] if data else 1
    if at > end:
        raise WireError("malformed call")
    prefix = data[:at]
    arguments: list[Numeric] = []
    while at < end:
        if len(arguments) == MAX_ARGUMENTS:
            raise WireError("too many arguments")
        argument, at = unpack_numeric(data, at)
        arguments.append(argument)
    return prefix, arguments


def reader_like(data: bytes, value: Numeric) -> tuple[bytes, Callable[[bytes], Sequence[Numeric]]]:
    """For `data` that ends with `value`: what comes before the doubles, and a quick reader.

    The reader takes any later data of the same length and beginning, and gives its one value.
    """
    if isinstance(value, float):
        return data[:-8], struct.Struct(f"<{len(data) - 8}xd").unpack
    start = len(data) - value.nbytes
    padding = -start % 8  # NumPy copies aligned doubles faster.
    buffer = bytearray(padding + len(data))
    window = memoryview(buffer)[padding:]
    copy = np.ndarray(value.shape, DOUBLE, buffer, padding + start).copy

    def read(later: bytes) -> tuple[Numeric]:
        window[:] = later
        return (copy(),)

    return data[:start], read


def pack(value: object) -> bytes:
    """Any `Value` or `Argument`, bytes, or sequences of those."""
    match value:
        case None:
            return b"N"
        case bool() | np.bool_():
            return b"T" if value else b"F"
        case int() | np.integer():
            return _sized(b"i", b"%d" % int(value))
        case float() | np.ndarray():
            return b"n" + pack_numeric(value)
        case str():
            return _sized(b"s", value.encode(errors="replace"))
        case bytes():
            return _sized(b"b", value)
        case Opaque(type_name):
            return b"?" + pack(type_name)
        case OracleStub(name):
            return b"o" + pack(name)
        case RandomStub(seed):
            return b"r" + pack(seed)
        case Sequence():
            return b"(" + _LENGTH.pack(len(value)) + b"".join(map(pack, value))
    raise TypeError(f"{type(value).__name__} cannot cross the wire")


def _sized(tag: bytes, data: bytes) -> bytes:
    return tag + _LENGTH.pack(len(data)) + data


def unpack(data: bytes) -> Any:
    """The inverse of `pack`, with tuples for sequences."""
    decoder = _Decoder(data)
    try:
        value = decoder.value(0)
    except _MALFORMED as error:
        raise WireError("malformed value") from error
    if decoder.at != len(data):
        raise WireError("bytes after the value")
    return value


class _Decoder:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0
        self.items = 0

    def value(self, depth: int) -> Any:
        self.items += 1
        if depth > _MAX_NESTING or self.items > _MAX_ITEMS:
            raise WireError("oversized value")
        match tag := self.take(1):
            case b"N" | b"T" | b"F":
                return _CONSTANTS[tag]
            case b"i":
                return int(self.take(self.length()))
            case b"n":
                number, self.at = unpack_numeric(self.data, self.at)
                return number
            case b"s":
                return self.take(self.length()).decode(errors="replace")
            case b"b":
                return self.take(self.length())
            case b"?":
                return Opaque(self.value(depth + 1))
            case b"o":
                return OracleStub(self.value(depth + 1))
            case b"r":
                return RandomStub(self.value(depth + 1))
            case b"(":
                return tuple(self.value(depth + 1) for _ in range(self.length()))
        raise WireError("unknown tag")

    def length(self) -> int:
        return int(_LENGTH.unpack(self.take(_LENGTH.size))[0])

    def take(self, size: int) -> bytes:
        start, self.at = self.at, self.at + size
        if self.at > len(self.data):
            raise WireError("truncated value")
        return self.data[start : self.at]
