"""The inequalities of the step rules. Each gives what is wrong with a step, or None."""

import math
from typing import NamedTuple

from reference.cases import Case
from reference.problems.rays import ROUNDING
from reference.text import Text, say

TOO_LONG, TOO_SHORT, TOO_STEEP = "step-too-long", "step-too-short", "slope-too-steep"


class Objection(NamedTuple):
    code: str
    text: Text


def sufficient_decrease(case: Case, step: float) -> Objection | None:
    if not step > 0:
        text = say("The answer is not positive. Return the step α along d, which points downhill.")
        return Objection("step-not-positive", text)
    share, c1 = case.problem.share(step), case.arguments["c1"]
    if share >= c1 - ROUNDING:
        return None
    if share <= 0:
        text = say(
            "f does not fall at your step, so the step is too long. Look at the test for "
            "sufficient decrease: its sign, and which slope it uses."
        )
    else:
        text = say(
            "Your step is too long: f falls by only {times} of the decrease that c1 asks for. "
            "Look at the test for sufficient decrease.",
            times=share / c1,
        )
    return Objection(TOO_LONG, text)


def lower_line(case: Case, step: float) -> Objection | None:
    share, c2 = case.problem.share(step), case.arguments["c2"]
    if share <= c2 + ROUNDING:
        return None
    text = say(
        "Your step is too short: f falls {times} times as far as the lower line allows. "
        "Look at the test with c2, and at how the step grows.",
        times=share / c2,
    )
    return Objection(TOO_SHORT, text)


def curvature(case: Case, step: float, *, strong: bool) -> Objection | None:
    times = case.problem.steepness(step) / case.arguments["c2"]
    if not math.isfinite(times):
        return Objection(TOO_LONG, say("Your step is so long that the slope there overflows."))
    if times > 1 + ROUNDING:
        text = say(
            "Your step is too short: f still falls {times} times as steeply as c2 allows. "
            "Look at the test on the slope, and at how the step grows.",
            times=times,
        )
        return Objection(TOO_SHORT, text)
    if strong and times < -1 - ROUNDING:
        text = say(
            "At your step f rises {times} times as steeply as c2 allows. This assignment asks "
            "for the strong form, which bounds the slope on both sides.",
            times=-times,
        )
        return Objection(TOO_STEEP, text)
    return None
