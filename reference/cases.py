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
    indices_below: int | None = None
    """If set, it takes a second argument: an array of indices into this many items."""
    second: Shape | None = None
    """If set, it takes a second argument of this shape, `()` or `(n,)`, which is logged too."""
    cost: int = 1
    """How much of the call limit one call uses."""


@dataclass(frozen=True)
class RandomStream:
    """An argument that arrives as `numpy.random.default_rng(seed)`."""

    seed: int


@dataclass(frozen=True)
class Numbers:
    """An answer that is a finite number, vector or matrix of this shape."""

    shape: Shape = ()
    spare_rows: int = 0
    """How many rows more or fewer are accepted, as for a chain with or without its start."""


@dataclass(frozen=True)
class Label:
    """An answer that is one of these words, in any case and with spaces, `-` or `_`."""

    options: tuple[str, ...]


@dataclass(frozen=True)
class OrNone:
    otherwise: "Answer"


@dataclass(frozen=True)
class Several:
    """An answer that is a tuple of these parts. Further items are ignored."""

    parts: tuple["Answer", ...]


Answer = Numbers | Label | OrNone | Several


@dataclass(frozen=True)
class Case:
    kind: str
    """The family's name. Students see it for hidden cases too."""
    arguments: Mapping[str, Any]
    """By parameter name. Each function of the task takes those that its signature names."""
    answer: Answer
    problem: Any
    """What the checks know and the student does not, such as the minimiser."""
    expected: Any = None
    """A right answer, to show beside the student's."""
    description: str = ""
    function: str | None = None
    """Which function is called, for a task that has several."""
    name: str = ""
    hidden: bool = False


@dataclass(frozen=True)
class Family:
    """A source of hidden cases: `draw` makes one from a seeded generator."""

    draw: Callable[[np.random.Generator], Case]
    count: int = 1
    steady: bool = False
    """Whether each case keeps its shape on every seed: see `reference.problems.nearby`."""
