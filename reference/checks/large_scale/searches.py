"""The line search of a method that may have any, so long as each step lowers f."""

from collections.abc import Sequence
from dataclasses import replace

from reference.checks.descent.directions import judged_path
from reference.checks.gradient.strays import gaps_between
from reference.checks.places import Place, first_place, told_apart
from reference.checks.second_order.searches.points import come_first
from reference.checks.second_order.secant_search import mostly_miss, rises
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Note, Verdict
from reference.evidence.iterates.reading import meets_eps
from reference.evidence.iterates.searches import calls_in_step
from reference.evidence.trial import Trial
from reference.text import say

# Of the best trial point's gain. Backtracking by tenths under Armijo's rule keeps over 0.1.
NEXT_TO_NOTHING = 1e-3


def require_descent(verdict: Verdict, trials: Sequence[Trial]) -> None:
    paths = {trial: path for trial in trials if len(path := judged_path(trial))}
    if not paths or rises(verdict, paths):
        return
    places = {t: place for t in paths if not meets_eps(t) and (place := _passed_over(t))}
    if 2 * len(places) > len(paths):
        text = say("Your search finds points that lower f, and ends with a step that hardly does.")
        verdict.fault(places, 1.0, "loose-search", text, first_place(places, places.get))


def with_stray_calls(verdict: Verdict, trials: Sequence[Trial]) -> Verdict:
    """In runs that fail, a call at the wrong point is told before what is misread from it."""
    if not mostly_miss(trials):
        return verdict

    def earliest(notes: Sequence[Note]) -> tuple[int, int]:
        places = (note.place for note in notes if note.place)
        return min(
            ((trials.index(at.trial), at.step or 0) for at in places), default=(len(trials), 0)
        )

    retold = come_first(replace(verdict, marks=dict(verdict.marks)), trials)
    if retold.notes != verdict.notes and earliest(retold.notes) <= earliest(verdict.notes):
        return retold
    # The jump between two searches reads as a step in a wrong direction.
    misread = any(note.code in (WRONG_METHOD, DEPARTS) for note in verdict.notes)
    if misread and (gap := gaps_between(trials)):
        notes = [replace(note, text=gap.text, place=gap.place) for note in verdict.notes]
        return replace(verdict, notes=notes)
    return verdict


def _passed_over(trial: Trial) -> Place | None:
    path, log = judged_path(trial).first(1), trial.log.calls
    tried = [k for k in calls_in_step(trial, path, 1) if log[k].oracle == "f"]
    start, end = path.values
    lower = [k for k in tried if log[k].value < start]
    best = min(lower, key=lambda k: float(log[k].value), default=None)
    if best is None or not start - end < NEXT_TO_NOTHING * (start - log[best].value):
        return None
    before, seen, after = told_apart(start, log[best].value, end)
    detail = say(
        "f is {start} at the start, {seen} at a trial point, and {end} where the step ends.",
        start=before,
        seen=seen,
        end=after,
    )
    return Place(trial, 1, detail, (best,))
