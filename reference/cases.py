"""A test case: the arguments of one call to the student's function, and the truth behind them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

Shape = tuple[int, ...]


@dataclass(frozen=True)
class Callback:
    """An argument that is a function. It stays with the worker, which logs each call."""

    function: Callable[..., Any]
    takes: Shape
    """The shape of its point: `()` or `(n,)`."""


@dataclass(frozen=True)
class Numbers:
    """An answer that is a finite number, vector or matrix of this shape."""

    shape: Shape = ()


@dataclass(frozen=True)
class Case:
    kind: str
    """The family's name. Students see it for hidden cases too."""
    arguments: Mapping[str, Any]
    """By parameter name. Each function of the task takes those that its signature names."""
    answer: Numbers
    problem: Any
    """What the checks know and the student does not, such as the minimiser."""
    expected: Any = None
    """A right answer, to show beside the student's."""
    description: str = ""
    name: str = ""
    hidden: bool = False


@dataclass(frozen=True)
class Family:
    """A source of hidden cases: `draw` makes one from a seeded generator."""

    draw: Callable[[np.random.Generator], Case]
    count: int = 1
