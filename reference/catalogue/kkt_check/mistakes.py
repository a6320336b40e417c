"""The answer that each common mistake gives: the right test on altered data, or a part of it."""

import numpy as np

from reference.arrays import Vector
from reference.cases import Case
from reference.catalogue.kkt_check.solver import ZERO, kkt_check
from reference.checks.answers.mismatch import beside
from reference.checks.places import shown
from reference.task import Mistake
from reference.text import Text, say


def _altered(case: Case, **changes: Vector) -> Vector | None:
    return kkt_check(**{**case.arguments, **changes})


def _fitted(case: Case) -> Vector:
    g, c, J = (case.arguments[name] for name in "gcJ")
    return np.linalg.lstsq(J.T * (np.abs(c) <= ZERO), -g, rcond=ZERO)[0]


def _any_sign(case: Case) -> Vector | None:
    signs = np.where(_fitted(case) < 0, -1.0, 1.0)
    found = _altered(case, J=signs[:, None] * case.arguments["J"])
    return None if found is None else signs * found


def _slackness_ignored(case: Case) -> Vector | None:
    return _altered(case, c=np.maximum(case.arguments["c"], 0))


def _exact_zeros(case: Case) -> Vector | None:
    c = case.arguments["c"]
    return _altered(case, c=np.where(c == 0, 0, np.sign(c)))


def compare(case: Case, own: Vector | None) -> Text:
    """With the numbers that decide each condition."""
    g, c, J = (case.arguments[name] for name in "gcJ")
    multipliers = _fitted(case)
    facts = say(
        "Here c = {c}, and least squares on the active constraints gives λ = {multipliers} with "
        "‖g + Jᵀλ‖ = {residual}.",
        c=shown(c),
        multipliers=shown(multipliers),
        residual=shown(np.round(np.linalg.norm(g + multipliers @ J), 10), 3),
    )
    return say("{problem} {advice}", problem=beside(own, case.expected), advice=facts)


MISTAKES = (
    Mistake(
        "constraint-sign",
        say("Your multipliers solve g = Jᵀλ, which is the form for constraints written as ≥ 0."),
        lambda case: _altered(case, g=-case.arguments["g"]),
    ),
    Mistake(
        "signs-ignored",
        say("You accept negative multipliers. With one, f falls on a way into the feasible set."),
        _any_sign,
    ),
    Mistake(
        "slackness-ignored",
        say("You give multipliers to inactive constraints, which breaks complementary slackness."),
        _slackness_ignored,
    ),
    Mistake(
        "feasibility-ignored",
        say("You accept points that break a constraint. Feasibility is one of the conditions."),
        lambda case: _altered(case, c=-np.abs(case.arguments["c"])),
    ),
    Mistake(
        "rounding-ignored",
        say("You refuse points at which an active constraint is zero but for rounding."),
        _exact_zeros,
    ),
    Mistake(
        "residual-ignored",
        say("You accept least-squares multipliers that leave g + Jᵀλ far from zero."),
        lambda case: _altered(case, g=-_fitted(case) @ case.arguments["J"]),
    ),
)
