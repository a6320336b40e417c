"""Runs whose points no momentum gives. Each is set beside the form that it has itself followed."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from reference.checks.descent.stuck import IDLE_CALLS
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.verdict import Verdict
from reference.checks.whole_runs import several
from reference.evidence.iterates.reading import call_at, meets_eps
from reference.evidence.momentum import mixtures, triangles
from reference.evidence.momentum.ahead import near_steps
from reference.evidence.momentum.mixtures import Mixture, as_called
from reference.evidence.momentum.schedules import ROUNDED
from reference.evidence.trial import Trial
from reference.text import Text, say

Found = tuple[Text, Place]


def named_stray(trials: Collection[Trial]) -> Found | None:
    return _unbalanced(trials) or _off_the_triangles(trials)


def off_the_line(trial: Trial, since: int) -> Place | None:
    """From the step `since` on, the first that no rule gives, whichever the run was meant for."""
    run = as_called(trial)
    possible = run.on_line & (run.betas > -ROUNDED) & (run.betas < 1)
    possible[: since - 1] = True
    if possible.all():
        return None
    k = int(np.argmin(possible))
    start, stepped, before, own = told_apart(
        run.ahead[k], run.stepped[k], run.stepped[k] - run.velocities[k], run.ahead[k + 1]
    )
    detail = say(
        "the method's gradient step from {start} ends at {stepped}, and its momentum is along the "
        "move there from {before}. Your run goes on to {own}, which no accepted form reaches. The "
        "calls do not show whether your gradient step differs, or what follows it.",
        start=start,
        stepped=stepped,
        before=before,
        own=own,
    )
    if k == 0:
        given = trial.case.arguments
        other = say(
            "The method of similar triangles, which has no β, goes to {point}.",
            point=shown(run.ahead[0] - run.gradients[0] / (given["L"] + given["mu"])),
        )
        detail = say("{problem} {advice}", problem=detail, advice=other)
    return Place(trial, k + 1, detail, call_at(trial, run.ahead[k + 1]))


def explain_returns(verdict: Verdict, trials: Sequence[Trial]) -> None:
    """With a test at x, a point ahead that stays at x0 makes the calls alternate."""

    def find(trial: Trial) -> Place | None:
        points, x0 = trial.log.points("grad"), trial.case.arguments["x0"]
        if len(points) < IDLE_CALLS or meets_eps(trial):
            return None
        back = (points == x0).all(axis=1)
        others = points[~back]
        if min(back.sum(), len(others)) < IDLE_CALLS / 2 or (others != others[0]).any():
            return None
        detail = say(
            "after the call at {other} your code asks at x0 = {start} again, {count} times in all.",
            other=shown(others[0]),
            start=shown(x0),
            count=int(back.sum()),
        )
        return Place(trial, 2, detail, (int(np.flatnonzero(back)[-1]),))

    places = {trial: place for trial in trials if (place := find(trial))}
    if several(places, trials):
        text = say(
            "Your calls go to and fro between x0 and one other point. In the method both x and "
            "the point ahead move on in every step."
        )
        verdict.fault(places, 1.0, "never-moves", text, first_place(places, places.get))


def _borne_out(found: Iterable[Mixture]) -> bool:
    return {each.fits for each in found} - {None} == {True}


def _unbalanced(trials: Collection[Trial]) -> Found | None:
    found = {trial: each for trial in trials if (each := mixtures.first_unbalanced(trial))}
    if not _borne_out(found.values()):
        return None
    trial = min(found, key=lambda each: (each.case.hidden, found[each].at))
    call, weights, _ = found[trial]
    before = (any(k < call for k in call_at(trial, y)) for y in as_called(trial).ahead)
    detail = say(
        "your call at {point} is {weight} times x0 = {start} plus a combination of the gradients "
        "so far. In every form of the method that weight is exactly 1.",
        point=shown(trial.log.calls[call].point),
        weight=told_apart(round(weights[0], 9), 1)[0],
        start=shown(trial.case.arguments["x0"]),
    )
    text = say("Your code combines points with weights that do not add up to 1.")
    return text, Place(trial, max(sum(before), 1), detail, (call,))


def _off_the_triangles(trials: Collection[Trial]) -> Found | None:
    """For runs that keep to that method for longer than to the recurrence."""
    places = {}
    for trial in trials:
        run, given = as_called(trial), trial.case.arguments
        if len(run) < 2:
            continue
        near = near_steps(run.alpha, run.ahead, run.gradients)
        readings = triangles.replays(run.ahead, run.gradients, near, given["mu"], given["L"])
        kept, due = max(readings, key=lambda each: len(each[0]))
        step = len(kept)
        # A first step of 1/L is that of other forms too, and with it the second is on their line.
        plain = abs(run.betas[0]) <= ROUNDED and abs(run.alpha * given["L"] - 1) <= ROUNDED
        if due is None or step <= 1 + plain or step > len(run):
            continue
        start, own, right = told_apart(run.ahead[kept[-1]], run.ahead[kept[-1] + 1], due)
        detail = say(
            "from {start} your code goes to {own}. From that same point the method goes to "
            "{right}.",
            start=start,
            own=own,
            right=right,
        )
        places[trial] = Place(trial, step, detail, call_at(trial, run.ahead[kept[-1] + 1]))
    if 2 * len(places) <= len(trials) or not (place := first_place(places, places.get)):
        return None
    return say("Your run begins as the method of similar triangles, and then leaves it."), place
