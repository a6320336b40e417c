"""The inequalities of the step rules. Each gives what is wrong with a step, or None."""

import math
from collections.abc import Callable
from typing import NamedTuple

from reference.cases import Case
from reference.checks.places import shown, told_apart
from reference.problems.rays import ROUNDING
from reference.text import Text, say

TOO_LONG, TOO_SHORT, TOO_STEEP = "step-too-long", "step-too-short", "slope-too-steep"


class Objection(NamedTuple):
    code: str
    text: Text
    numbers: Callable[[], Text] | None = None
    """Both sides of the failed inequality. Worded on demand, since few are ever shown."""


Rule = Callable[[Case, float], Objection | None]


def sufficient_decrease(case: Case, step: float) -> Objection | None:
    if not step > 0:
        text = say("The answer is not positive, as a step α along d must be.")
        return Objection("step-not-positive", text)
    share, c1 = case.problem.share(step), case.arguments["c1"]
    if share >= c1 - ROUNDING:
        return None
    if share <= 0:
        text = say("f does not fall at your step.")
    else:
        text = say(
            "Your step is too long: f falls by only {times} of the decrease that c1 asks for.",
            times=share / c1,
        )
    return Objection(
        TOO_LONG,
        text,
        lambda: say(
            "α = {step} is too long: φ(α) = {value} is above φ(0) + c1·α·φ′(0) = {line}.",
            **_sides(case, step, c1),
        ),
    )


def lower_line(case: Case, step: float) -> Objection | None:
    share, c2 = case.problem.share(step), case.arguments["c2"]
    if share <= c2 + ROUNDING:
        return None
    text = say(
        "Your step is too short: f falls {times} times as far as the lower line allows.",
        times=share / c2,
    )
    return Objection(
        TOO_SHORT,
        text,
        lambda: say(
            "α = {step} is too short: φ(α) = {value} is below φ(0) + c2·α·φ′(0) = {line}.",
            **_sides(case, step, c2),
        ),
    )


def curvature(case: Case, step: float, *, strong: bool) -> Objection | None:
    times = case.problem.steepness(step) / case.arguments["c2"]
    bound = case.arguments["c2"] * case.problem.start_slope
    if not math.isfinite(times):
        return Objection(TOO_LONG, say("Your step is so long that the slope there overflows."))
    if times > 1 + ROUNDING:
        text = say(
            "Your step is too short: f still falls {times} times as steeply as c2 allows.",
            times=times,
        )
        return Objection(
            TOO_SHORT,
            text,
            lambda: say(
                "α = {step} is too short: φ′(α) = {value} is below c2·φ′(0) = {line}.",
                **_fields(step, times * bound, bound),
            ),
        )
    if strong and times < -1 - ROUNDING:
        text = say(
            "At your step f rises {times} times as steeply as c2 allows. This assignment asks "
            "for the strong form, which bounds the slope on both sides.",
            times=-times,
        )
        return Objection(
            TOO_STEEP,
            text,
            lambda: say(
                "α = {step} is past the minimum: it decreases f enough, and φ′(α) = {value} is "
                "above c2·|φ′(0)| = {line}.",
                **_fields(step, times * bound, -bound),
            ),
        )
    return None


def standing(case: Case, step: float, found: Objection | None) -> Text:
    """What the rule makes of a step, with the numbers."""
    if found is None:
        return say("α = {step} passes the rule.", step=shown(step))
    if found.numbers is None:
        return say("α = {step} fails the rule.", step=shown(step))
    return found.numbers()


def _sides(case: Case, step: float, constant: float) -> dict[str, str]:
    start, promised = case.problem.start_value, step * case.problem.start_slope
    return _fields(step, start + case.problem.share(step) * promised, start + constant * promised)


def _fields(step: float, value: float, line: float) -> dict[str, str]:
    return dict(
        zip(("step", "value", "line"), (shown(step), *told_apart(value, line)), strict=True)
    )
