"""What each kind of question asks for, and which typed values pass.

A later value passes if it follows from the right earlier ones or from those that were typed, so a
slip or a rounding is charged once.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.formulas.writing import LOWERED, RAISED
from reference.labs.by_hand import Function
from reference.refusal import Refusal
from reference.text import Text, say

# However wide the tolerance, an answer must be within this share of the way from the right one to
# zero or to the point before, which cost no work.
NEARER = 0.25
# A multiplier is small, so its tolerance is relative too, at this many times the absolute one:
# 3% by default, which tells 1/14 from 1/15.
RELATIVE = 3.0
# Of a value's terms: less is a zero with rounding on it.
ZERO = 1e-9


class Blank(NamedTuple):
    """One field of the form."""

    name: str
    label: str
    latex: str
    group: str
    """The label of the quantity that it is a part of."""


@dataclass(frozen=True)
class Quantity:
    """A number or a point, which is right or wrong as a whole."""

    blanks: tuple[Blank, ...]
    weight: float = 1.0

    @property
    def label(self) -> str:
        return self.blanks[0].group


class Judged(NamedTuple):
    right: Vector
    passes: bool = False
    carried: bool = False
    """It passes, though not as the right value."""
    advice: Text | None = None


Typed = Sequence[Vector | None]
"""For each quantity; None where a field of it is empty."""


def scalar(name: str, label: str, latex: str = "") -> Quantity:
    return Quantity((Blank(name, label, latex, label),))


def point(size: int, step: int | None = None, weight: float = 1.0) -> Quantity:
    """An iterate, or with no step the minimiser."""
    mark, raised = ("*", "*") if step is None else (f"({step})", f"⁽{step}⁾".translate(RAISED))
    name = "x" if step is None else f"x{step}"
    blanks = []
    for axis in range(1, size + 1):
        below = str(axis) if size > 1 else ""
        label, latex = f"x{below.translate(LOWERED)}{raised}", f"x_{{{below}}}^{{{mark}}}"
        blanks.append(Blank(f"{name}_{axis}", label, latex.replace("_{}", ""), f"x{raised}"))
    return Quantity(tuple(blanks), weight)


def near(typed: Vector | None, right: Vector, tolerance: float, *idle: Vector) -> bool:
    if typed is None:
        return False
    ways = [float(np.abs(right - each).max()) for each in (0 * right, *idle)]
    floor = ZERO * max(1.0, *ways)
    allowed = min([tolerance, *(NEARER * way for way in ways if way > floor)])
    return bool(np.abs(typed - right).max() <= allowed * (1 + 1e-9))


def plainly(typed: Vector | None, right: Vector, tolerance: float, *idle: Vector) -> Judged:
    if not np.isfinite(right).all():
        raise Refusal(say("The function or a derivative has no finite value at the start."))
    if near(typed, right, tolerance, *idle):
        return Judged(right, passes=True)
    nearly = near(typed, right, 10 * tolerance, *idle)
    return Judged(right, advice=say("If you rounded, keep more digits.") if nearly else None)


def minimum(function: Function, typed: Typed, tolerance: float) -> Iterator[Judged]:
    """The minimiser, and f there if that is asked."""
    x, best = typed[0], function.minimiser
    idle = [] if function.variant.interval else [function.start]
    judged = plainly(x, best, tolerance, *idle)
    if x is not None and not judged.passes and (other := function.other_minimiser(x)) is not None:
        best = other if near(x, other, tolerance, *idle) else best
        judged = judged._replace(passes=best is other)
    yield judged if judged.passes else judged._replace(advice=judged.advice or _advice(function))
    for value in typed[1:]:
        at_start = [np.array([function.value(each)]) for each in idle]
        least = plainly(value, np.array([function.value(best)]), tolerance, *at_start)
        if not least.passes and x is not None and (judged.passes or _is_work(x, *idle)):
            follows = near(value, np.array([function.value(x)]), tolerance, *at_start)
            least = least._replace(passes=follows, carried=follows)
        yield least


def _advice(function: Function) -> Text:
    if function.variant.interval:
        return say("Compare f at the ends and where its derivative is zero or undefined.")
    return say("Every partial derivative must be zero there.")


def steepest_descent(function: Function, typed: Typed, tolerance: float) -> Iterator[Judged]:
    """Each step's multiplier and point, in turn."""
    # The right point first, then what the student may be going on from.
    bases = [function.start]
    for step, (alpha, x) in enumerate(zip(typed[::2], typed[1::2], strict=True)):
        rays = [(base, *each) for base in bases for each in function.exact_steps(base)]
        if not rays or rays[0][0] is not bases[0]:
            text = say(
                "Steepest descent has no step {step}: it is at the minimum by then, or f falls "
                "without end.",
                step=step + 1,
            )
            raise Refusal(text)
        fits = [alpha is not None and _is_multiplier(alpha[0], a, tolerance) for _, a, _ in rays]
        advice = say("It must minimise f along the antigradient, which is not normalised.")
        yield Judged(np.array([rays[0][1]]), any(fits), not fits[0], advice)

        ends = [(base, base + a * d) for base, a, d in rays]
        if alpha is not None and alpha[0] > 0:
            # A step that is lost in the tolerance needs no gradient.
            moving = (r for r in rays if any(fits) or alpha[0] * np.abs(r[2]).max() > tolerance)
            ends += [(base, base + alpha[0] * d) for base, _, d in moving]
        met = [end for base, end in ends if near(x, end, tolerance, base)]
        first = plainly(x, ends[0][1], tolerance, bases[0])
        advice = say("Subtract the multiplier times the gradient from the point before.")
        yield Judged(first.right, bool(met), not first.passes, first.advice or advice)

        own = [end for _, end in ends[-1:]] if x is None else [x, *met[-1:]]
        bases = [first.right, *(each for each in own if _is_work(each, *bases) or met)]


def _is_multiplier(typed: float, right: float, tolerance: float) -> bool:
    """Near in proportion, or the right one rounded or cut to the decimals that were typed."""
    error = abs(typed - right)
    if typed <= 0 or error > tolerance * (1 + 1e-9):
        return False
    unit = next((10.0**-k for k in range(16) if round(typed, k) == typed), 0.0)
    shortened = error <= unit / 2 * (1 + 1e-9) or 0 < right - typed < unit
    return bool(shortened or error <= min(RELATIVE * tolerance, NEARER) * right)


def _is_work(x: Vector, *idle: Vector) -> bool:
    """Going on from zero, or from a point that was there already, earns nothing."""
    return bool(x.any()) and not any(np.allclose(x, each, rtol=0, atol=1e-6) for each in idle)


def typed_values(quantities: Sequence[Quantity], numbers: Mapping[str, float]) -> Typed:
    return [
        np.array([numbers[blank.name] for blank in each.blanks])
        if all(blank.name in numbers for blank in each.blanks)
        else None
        for each in quantities
    ]
