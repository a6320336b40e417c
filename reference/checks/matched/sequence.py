"""The method, where the statement fixes every point that it visits."""

from collections.abc import Sequence

from reference.checks.places import Place, rows_to, told_apart
from reference.checks.verdict import DEPARTS, Verdict
from reference.evidence.matched.parting import parting_of
from reference.evidence.matched.progress import progress_of
from reference.evidence.trial import Trial
from reference.text import say


def same_points(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    text = say("Your calls leave the points that the statement fixes.")
    for trial in trials:
        if parting := parting_of(trial):
            progress, step = progress_of(trial), parting.step
            own = progress.points[1 : step + 1]
            due = progress_of(trial.baseline).points[parting.counterparts[1:]]
            found, expected = told_apart(own[-1].squeeze(), due[-1].squeeze())
            detail = say(
                "your code asks for {oracle} at {point}, where the method goes to {expected}.",
                oracle=trial.log.calls[progress.calls[step]].oracle,
                point=found,
                expected=expected,
            )
            rows = rows_to(step, own, due)
            place = Place(trial, step, detail, (progress.calls[step],), say("Point"), rows)
            verdict.fault(trial, 0.0, DEPARTS, text, place)
    return verdict
