"""Accuracy on an interval: |x − x*| ≤ eps, with calls that back the answer."""

from collections.abc import Sequence

from reference.checks.scales import by_digits
from reference.checks.verdict import Verdict
from reference.evidence.interval.probes import all_probes, bracket_lengths, proven_length, rounding
from reference.evidence.trial import Trial
from reference.text import Text, say

# An honest search stops with the calls confining x* to 2·eps, or to 4·eps when its last step
# is not evaluated. An answer much better than the calls can tell is a guess.
UNPROVEN = 8.0
# Two steps of the most wasteful search that works.
LAST_CALLS = 9


def within_eps(trials: Sequence[Trial], *, needs_bracket: bool = True) -> Verdict:
    verdict = Verdict()
    if len(trials) > 2 and _one_guess_throughout(trials):
        text = say(
            "The answer is always an end or the middle of the interval that was given. "
            "Return the point that your search finds."
        )
        verdict.fault(trials, 0.0, "no-work", text)
        return verdict
    for trial in trials:
        problem, eps = trial.case.problem, trial.eps
        error, proven = abs(trial.answer - problem.minimiser), proven_length(trial)
        credited = max(error, proven / UNPROVEN) if needs_bracket else error
        if credited <= eps or _best_point_of_two_eps(trial, error, proven):
            continue
        guess = abs((problem.a + problem.b) / 2 - problem.minimiser)
        mark = by_digits(credited, guess, eps)
        if cause := _cause(trial, error, proven):
            verdict.fault(trial, mark, *cause)
        if error > eps:
            text = say(
                "The answer is {times} times eps away from the minimiser.", times=error / eps
            )
            verdict.fault(trial, mark, "inaccurate", text)
    errors = {
        trial: abs(trial.answer - trial.case.problem.minimiser) / trial.eps for trial in trials
    }
    verdict.measure("error", say("Error, in units of eps"), errors, theory=1.0)
    return verdict


def _one_guess_throughout(trials: Sequence[Trial]) -> bool:
    places = [
        (trial.answer - trial.case.problem.a) / (trial.case.problem.b - trial.case.problem.a)
        for trial in trials
    ]
    return any(all(abs(place - guess) < 1e-12 for place in places) for guess in (0.0, 0.5, 1.0))


def _best_point_of_two_eps(trial: Trial, error: float, proven: float) -> bool:
    """Stopping at length 2·eps and returning an evaluated point are each allowed, so both are."""
    evaluated = any(abs(probe.x - trial.answer) <= rounding(trial) for probe in all_probes(trial))
    return evaluated and max(error, proven) <= 2 * trial.eps


def _was_still_narrowing(trial: Trial) -> bool:
    lengths = bracket_lengths(trial, all_probes(trial))
    return len(lengths) < LAST_CALLS or lengths[-1] < 0.9 * lengths[-LAST_CALLS]


def _cause(trial: Trial, error: float, proven: float) -> tuple[str, Text] | None:
    problem, answer = trial.case.problem, trial.answer
    if error <= max(proven, trial.eps) and proven > 2 * trial.eps and _was_still_narrowing(trial):
        return "stopped-early", say(
            "When your search stopped, its calls had narrowed the minimiser down to an interval "
            "{times} times longer than eps. Look at the stopping test and at any cap on the steps.",
            times=proven / trial.eps,
        )
    values = [probe.value for probe in all_probes(trial)[-3:]]
    if values and proven <= UNPROVEN * trial.eps:
        if abs(answer - min(values)) <= max(values) - min(values):
            return "returned-value", say(
                "Your search found the minimiser, but the answer is the value of f there. "
                "Return the point x."
            )
        if 0 < answer <= 2 * trial.eps:
            return "returned-length", say(
                "Your search found the minimiser, but the answer is as small as the last "
                "interval's length. Look at the sign in the formula for the midpoint."
            )
    if not problem.a - trial.eps <= answer <= problem.b + trial.eps:
        return "outside-interval", say("The answer lies outside [a, b].")
    return None
