"""The chance of accepting a proposal: Metropolis's rule, and the rules it is tested against."""

from functools import partial

import numpy as np

from reference.arrays import Vector
from reference.cases import Case
from reference.task import Mistake
from reference.text import say


def chance(
    case: Case, current: Vector, proposed: Vector, *, factor: float = 1.0, power: int = 1
) -> Vector:
    """At the temperature factor·θ^power."""
    temperature = factor * case.arguments["theta"] ** power
    return np.asarray(np.exp(np.minimum((current - proposed) / temperature, 0)))


def _flat(uphill: float, case: Case, current: Vector, proposed: Vector) -> Vector:
    return np.where(proposed <= current, 1.0, uphill)


def _barker(case: Case, current: Vector, proposed: Vector) -> Vector:
    return np.asarray(1 / (1 + np.exp((proposed - current) / case.arguments["theta"])))


def _reversed(downhill: float, case: Case, current: Vector, proposed: Vector) -> Vector:
    return np.where(proposed <= current, downhill, 1 - chance(case, current, proposed))


_TEMPERATURE = say("They fit another temperature. Check how theta enters the exponent.")
_OTHER = say("They fit another rule. Check the chance of a downhill and of an uphill move.")
_REVERSED = say("The higher a proposal, the likelier you accept it. Check the comparison.")
_SIGN = say("Check the sign of the exponent, and that you record the state, not the proposal.")
_STALE = say("They fit the energy of x0. Check which value you compare with after a move.")

RIVALS = (
    *(
        Mistake("wrong-temperature", _TEMPERATURE, partial(chance, factor=factor))
        for factor in (1 / 10, 1 / 3, 1 / 2, 2 / 3, 3 / 2, 2, 3, 10)
    ),
    *(Mistake("wrong-temperature", _TEMPERATURE, partial(chance, power=p)) for p in (-1, 0, 2)),
    *(Mistake("wrong-method", _OTHER, partial(_flat, p)) for p in (0.0, 0.1, 0.3, 0.5, 0.8)),
    Mistake("wrong-method", _OTHER, _barker),
    Mistake("always-accepts", _SIGN, partial(_flat, 1.0)),
    *(Mistake("comparison-reversed", _REVERSED, partial(_reversed, p)) for p in (0.0, 1.0)),
    Mistake("comparison-reversed", _REVERSED, lambda case, old, new: chance(case, new, old)),
    Mistake("stale-value", _STALE, lambda case, old, new: chance(case, old[:1], new)),
)
