"""Formulas up to algebra.

A symbol is a complex number drawn from its name, and a constant is a real one. Two formulas are
then equal just when their numbers are, however they are spelt, and no formula ever grows.
A vector or a matrix is one symbol, so a loop over components reads as the vectorised formula.
"""

import cmath
import zlib
from collections.abc import Callable
from functools import lru_cache

# Far above rounding error, and far below any chance agreement.
_CANCELLED = 1e-11


def symbol(name: str) -> complex:
    """Near the positive axis, where roots and logarithms obey their usual laws."""
    high, low = divmod(zlib.crc32(name.encode(errors="replace")), 1 << 16)
    return complex(1 + high / (1 << 16), 0.05 + low / (1 << 19))


def spelt(value: complex) -> str:
    return f"{value.real + 0:.8g} {value.imag + 0:.6g}"


@lru_cache(maxsize=4096)  # Every way through a program begins with the same calls.
def unknown(name: str, *arguments: complex) -> complex:
    """The result of a function of which only the name is known."""
    return symbol(name + ",".join(map(spelt, arguments)))


def component(vector: complex, place: int) -> complex:
    """The first stands for all, as in the one turn of a loop over components."""
    return unknown(f"part {place}", vector) if place and vector.imag and vector != SIZE else vector


def whole(value: object) -> int | None:
    if isinstance(value, (complex, bool)) and not value.imag and float(value.real).is_integer():
        return int(value.real)
    return None


def _add(left: complex, right: complex) -> complex:
    total = left + right
    if abs(total) < _CANCELLED * abs(left):
        return 0j
    return total if abs(total.imag) > _CANCELLED * abs(left.imag) else complex(total.real)


_OPERATIONS: dict[str, Callable[[complex, complex], complex]] = {
    "Add": _add,
    "Sub": lambda left, right: _add(left, -right),
    "Mult": lambda left, right: left * right,
    "MatMult": lambda left, right: left * right,
    "Div": lambda left, right: left / right,
    "Pow": lambda left, right: left**right,
    "BitAnd": lambda left, right: left * right,
    "Mod": lambda left, right: complex(left.real % right.real),
    "FloorDiv": lambda left, right: complex(left.real // right.real),
}


def operate(name: str, left: complex, right: complex) -> complex:
    """`name` is that of the operator's class in `ast`."""
    if name in ("Mod", "FloorDiv") and (left.imag or right.imag):
        return unknown(name, left, right)
    try:
        result = _OPERATIONS[name](left, right)
        if abs(result.imag) < _CANCELLED * abs(result.real):
            result = complex(result.real)
    except (KeyError, ArithmeticError):
        return unknown(name, left, right)
    return result if cmath.isfinite(result) else INFINITY


INFINITY = complex(1e150)
SIZE = symbol("size")
"""The length of any vector."""
