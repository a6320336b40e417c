"""Where a search for one step makes its calls, and how many."""

from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.interval.cost import FREE_REPEATS, HABIT
from reference.checks.places import Place, first_place, shown
from reference.checks.scales import WASTEFUL, by_excess
from reference.checks.step_rules.departures import GOING_ROUND
from reference.checks.step_rules.record import TELLING_CASES
from reference.checks.verdict import Verdict
from reference.checks.waste import BY_DIFFERENCES, first_repeat
from reference.evidence.ray_trials import (
    Step,
    at_origin,
    differenced,
    first_calls,
    leaves_the_line,
    number_of,
    same_step,
    steps_of,
    strays,
    tried,
    was_called,
)
from reference.evidence.repeats import repeated_calls
from reference.evidence.trial import Trial
from reference.text import Text, say


def on_the_ray(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    astray = {trial: found[0] for trial in trials if (found := strays(trial))}
    if astray:
        shown_on = min(astray, key=lambda trial: trial.case.hidden)
        text, place = _how_astray(astray, shown_on), _stray_place(shown_on, astray[shown_on])
        verdict.fault(astray, 0.0, "off-the-ray", text, place)
        if any(map(leaves_the_line, astray)):
            verdict.fault(filter(at_origin, trials), 1.0, "off-the-ray", text, place)
    return verdict


def _how_astray(astray: dict[Trial, Step], shown_on: Trial) -> Text:
    """In one case a point can lie on several lines, so all must agree."""
    points = [(t.case.problem, np.ravel(t.log.calls[s.call].point)) for t, s in astray.items()]
    oracle = shown_on.log.calls[astray[shown_on].call].oracle
    if all(step.alpha < 0 for step in astray.values()):
        return say("You call {oracle} at a negative step, against d.", oracle=oracle)
    if all(_parallel(point, ray.d) for ray, point in points):
        return say("You call {oracle} at a multiple of d, without x.", oracle=oracle)
    if all(_parallel(point - ray.x, ray.grad(ray.x)) for ray, point in points):
        return say("You call {oracle} along the gradient, and not along d.", oracle=oracle)
    return say("You call {oracle} at a point that is not x + α·d for any α.", oracle=oracle)


def _parallel(one: Vector, other: Vector) -> bool:
    return bool(np.allclose(one, (one @ other) / (other @ other) * other, rtol=1e-6, atol=1e-12))


def _stray_place(trial: Trial, step: Step) -> Place:
    ray, point = trial.case.problem, shown(trial.log.calls[step.call].point)
    if step.alpha < 0:
        detail = say("{point} is x + α·d with α = {step}.", point=point, step=shown(step.alpha))
    else:
        detail = say(
            "the point is {point}, with x = {x} and d = {d}.",
            point=point,
            x=shown(ray.x),
            d=shown(ray.d),
        )
    number = number_of(trial, step.call)
    # The value and the slope at one trial step are two calls.
    if number > 1 and not was_called(trial, step.oracle, tried(trial, "f", "grad")[number - 2]):
        number -= 1
    return Place(trial, number, detail, (step.call,))


def calls(trials: Sequence[Trial], *, most: int = 0, beyond_reference: int = 0) -> Verdict:
    """Allows `most` trial steps, or the reference's and `beyond_reference` more."""
    verdict = Verdict()
    counts = {trial: _trial_points(trial) for trial in trials}
    for trial, count in counts.items():
        allowed = most or _trial_points(trial.baseline) + beyond_reference
        if count > allowed:
            text = say(
                "{count} trial steps where at most {allowed} are needed.",
                count=count,
                allowed=allowed,
            )
            mark, place = by_excess(count, allowed), _first_too_many(trial, allowed)
            verdict.fault(trial, mark, "too-many-evaluations", text, place)
    _charge_waste(verdict, trials)
    reference = (_trial_points(trial.baseline) for trial in trials)
    verdict.measure("trials", say("Trial steps"), counts, reference=reference)
    return verdict


def _first_too_many(trial: Trial, allowed: int) -> Place | None:
    steps = first_calls(trial, "f", "grad")
    if len(steps) <= max(allowed, 1):
        return None
    detail = say(
        "your trials began with {first} and {second}, and have come to {step}. The reference "
        "solver returns {answer} at step {count}.",
        first=shown(steps[0].alpha),
        second=shown(steps[1].alpha),
        step=shown(steps[allowed].alpha),
        answer=shown(trial.baseline.answer),
        count=_trial_points(trial.baseline),
    )
    return Place(trial, allowed + 1, detail, (steps[allowed].call,))


def _charge_waste(verdict: Verdict, trials: Sequence[Trial]) -> None:
    repeats = [_repeats(trial) for trial in trials]
    if 2 * len(using := [trial for trial in trials if differenced(trial)]) > len(trials):
        text = say(
            "You work out the derivative from differences of {oracle}, although {given} is given.",
            oracle="f",
            given="grad",
        )
        verdict.fault(trials, BY_DIFFERENCES, "own-differences", text, first_place(using, _slope))
    elif sum(count > FREE_REPEATS for count in repeats) >= HABIT * len(trials):
        text = say(
            "{repeats} of {calls} calls asked again for a value or gradient already computed.",
            repeats=sum(repeats),
            calls=sum(len(trial.log) for trial in trials),
        )
        place = first_repeat(trials, "f", "grad")
        if 2 * len(going := list(filter(_goes_on, trials))) > len(trials):
            text = say(
                "Your search does not end at the step that it returns, but asks for it again and "
                "again."
            )
            place = first_place(going, _goes_on)
        verdict.fault(trials, WASTEFUL, "repeated-evaluations", text, place)
    elif len(going := list(filter(_goes_on, trials))) >= TELLING_CASES:
        # A slip in a branch that few cases take.
        text = say("In some cases your search asks again and again for the step that it returns.")
        verdict.fault(trials, WASTEFUL, "repeated-evaluations", text, first_place(going, _goes_on))


def _goes_on(trial: Trial) -> Place | None:
    """Such repeats are a loop that misses its end, not values that should have been kept."""
    if not trial.answered:
        return None
    there = [s for s in steps_of(trial) if s.oracle == "f" and same_step(s.alpha, trial.answer)]
    if len(there) <= GOING_ROUND:
        return None
    detail = say(
        "your code tries α = {step} here, and calls f there {count} more times.",
        step=shown(there[0].alpha),
        count=len(there) - 1,
    )
    step = sum(each.call <= there[0].call for each in first_calls(trial, "f", "grad"))
    return Place(trial, step or None, detail, (there[0].call,))


def _slope(trial: Trial) -> Place:
    step = differenced(trial)[0]
    detail = say(
        "call {number} is part of a difference for the slope at α = {step}.",
        number=step.call + 1,
        step=shown(step.alpha),
    )
    return Place(trial, None, detail, (step.call,))


def _trial_points(trial: Trial) -> int:
    aside = (trial.log.calls[step.call].point for step in steps_of(trial) if not step.alpha >= 0)
    return len(tried(trial, "f", "grad")) + len({np.asarray(point).tobytes() for point in aside})


def _repeats(trial: Trial) -> int:
    return len(repeated_calls(trial, "f", "grad"))
