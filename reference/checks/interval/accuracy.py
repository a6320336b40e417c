"""Accuracy on an interval: |x − x*| ≤ eps, with calls that back the answer."""

from collections.abc import Sequence

from reference.checks.interval.endings import Reading, explain_answers
from reference.checks.interval.showing import at_end
from reference.checks.places import Place, first_place, shown
from reference.checks.scales import by_digits
from reference.checks.verdict import Rank, Verdict
from reference.evidence.interval.backing import shortfall
from reference.evidence.interval.probes import all_probes, proven_length, rounding
from reference.evidence.interval.reading import own_search
from reference.evidence.trial import Trial
from reference.text import say

# For a run that keeps to no textbook search, whose own interval is unknown. An answer this much
# better than its calls can tell is a guess.
UNPROVEN = 8.0


def within_eps(
    trials: Sequence[Trial], *, needs_bracket: bool = True, reading: Reading = own_search
) -> Verdict:
    """`reading` gives nothing for a run that leaves the method, which may be why it ends badly."""
    verdict = Verdict()
    if len(trials) > 2 and _one_guess_throughout(trials):
        text = say("The answer is always an end or the middle of the interval that was given.")
        verdict.fault(
            trials, 0.0, "no-work", text, first_place(trials, _after_its_calls), Rank.COURSE
        )
        return verdict
    for trial in trials:
        problem, eps = trial.case.problem, trial.eps
        error, proven = abs(trial.answer - problem.minimiser), proven_length(trial)
        credited = max(error, proven / UNPROVEN) if needs_bracket else error
        possible = shortfall(trial) if needs_bracket else None
        if possible:
            credited = max(credited, possible)
        elif credited <= eps or _best_point_of_two_eps(trial, error, proven):
            continue
        if needs_bracket and error > eps:
            # How near a search that is cut short happens to land is luck.
            credited = max(credited, proven / 2)
        mark = by_digits(credited, abs((problem.a + problem.b) / 2 - problem.minimiser), eps)
        if error > eps:
            text = say(
                "The answer is {times} times eps away from the minimiser.", times=error / eps
            )
            verdict.fault(trial, mark, "inaccurate", text)
        elif possible:
            text = say(
                "By your own calls the minimiser may lie {times} times eps from your answer.",
                times=possible / eps,
            )
            verdict.fault(trial, mark, "inaccurate", text)
        # Equal values confine nothing, and a search may go through them to its end.
        elif not ((search := own_search(trial)) and search.arrived):
            text = say(
                "Your calls do not back the answer: they leave an interval {times} times longer "
                "than eps.",
                times=proven / eps,
            )
            verdict.fault(trial, mark, "inaccurate", text)
    if needs_bracket:
        explain_answers(verdict, list(verdict.marks), trials, reading)
    errors = {
        trial: abs(trial.answer - trial.case.problem.minimiser) / trial.eps for trial in trials
    }
    verdict.measure("error", say("Error, in units of eps"), errors, theory=1.0)
    return verdict


def _after_its_calls(trial: Trial) -> Place:
    detail = say(
        "after {count} calls your code returns {answer}.",
        count=len(trial.log),
        answer=shown(trial.answer),
    )
    return at_end(trial, detail)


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
