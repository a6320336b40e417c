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


def _last_proposal(case: Case, current: Vector, proposed: Vector) -> Vector:
    return chance(case, np.append(current[:1], proposed[:-1]), proposed)


_TEMPERATURE = say("They fit another temperature than theta.")
_DESCENT = say("You accept only downhill moves, as in random descent.")
_FLAT = say("The size of a rise plays no part in them.")
_BARKER = say("They fit Barker's rule, which refuses some downhill moves.")
_REVERSED = say("The higher a proposal, the likelier you accept it.")
_ALWAYS = say("You accept every uphill move, however high.")
_NEVER = say("Your rows never leave x0, even for a lower proposal.")
_STALE = say("They fit a rise measured from the energy of x0, not from that of the current state.")
_REFUSED = say("They fit a rise measured from the previous proposal, even when it was refused.")
_DOWNHILL = say("Uphill moves fit it, but you refuse the downhill ones.")

RIVALS = (
    *(
        Mistake("wrong-temperature", _TEMPERATURE, partial(chance, factor=2 ** (k / 3)))
        for k in range(-12, 13)
        if k
    ),
    *(Mistake("wrong-temperature", _TEMPERATURE, partial(chance, power=p)) for p in (-1, 0, 2)),
    Mistake("wrong-method", _DESCENT, partial(_flat, 0.0)),
    *(Mistake("wrong-method", _FLAT, partial(_flat, k / 20)) for k in range(1, 18)),
    Mistake("wrong-method", _BARKER, _barker),
    Mistake("always-accepts", _ALWAYS, partial(_flat, 1.0)),
    Mistake("never-moves", _NEVER, lambda case, old, new: np.zeros(new.size)),
    *(Mistake("comparison-reversed", _REVERSED, partial(_reversed, p)) for p in (0.0, 1.0)),
    Mistake("comparison-reversed", _REVERSED, lambda case, old, new: chance(case, new, old)),
    Mistake("comparison-reversed", _REVERSED, lambda case, old, new: (new > old) * 1.0),
    Mistake("stale-value", _STALE, lambda case, old, new: chance(case, old[:1], new)),
    Mistake("stale-value", _REFUSED, _last_proposal),
    Mistake(
        "refuses-downhill", _DOWNHILL, lambda case, old, new: chance(case, old, new) * (new > old)
    ),
)
