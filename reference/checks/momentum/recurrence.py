"""Nesterov's recurrence: a gradient step of 1/L from the point ahead, then momentum by a rule."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from reference.arrays import Matrix, Vector
from reference.checks.descent.departures import first_departure, first_uphill
from reference.checks.descent.directions import judged_path, uphill
from reference.checks.descent.neighbours import NAMING_STEPS, SHARE, neighbour
from reference.checks.descent.recurrence import FLAWED, measure_share
from reference.checks.gradient.coefficients import fit
from reference.checks.momentum.strays import explain_returns, named_stray, off_the_line
from reference.checks.places import Place, first_place, rows_to, shown, told_apart
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.checks.whole_runs import require_the_way, several
from reference.evidence.iterates.path import Path
from reference.evidence.iterates.reading import call_at
from reference.evidence.momentum import schedules
from reference.evidence.momentum.ahead import SAME, Run, multipliers, run_of
from reference.evidence.trial import Trial, per_trial
from reference.text import Text, say

STRONGLY_CONVEX, CONVEX = "strongly-convex", "convex"
# Two steps fix the heavy ball's two coefficients, and the rest bear them out.
HEAVY_BALL_STEPS = 5


def nesterov(trials: Sequence[Trial], *, forms: frozenset[str]) -> Verdict:
    verdict = Verdict()
    explain_returns(verdict, trials)
    runs = {trial: run for trial in trials if len(run := _judged(trial))}
    if not require_the_way(verdict, trials, "grad") or not runs:
        return verdict
    form = form_of(trials)
    due = {trial: _due(trial)[form] for trial in runs}
    following = {trial: _following(trial, form) for trial in runs}
    measure_share(verdict, following)
    departing = [trial for trial, each in following.items() if not each.all()]
    if several(departing, runs):
        verdict.fault(trials, *_fault(runs, due, following))
    elif form not in forms:
        (asked,) = forms
        text = say(
            "Your momentum follows one form of the method, and this assignment asks for the other."
        )
        place = first_departure(
            {trial: _following(trial, asked) for trial in runs},
            lambda trial, step: _wrong_beta(trial, runs[trial], _due(trial)[asked], step),
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text, place)
    return verdict


def form_of(trials: Sequence[Trial]) -> str:
    """The form whose rule the runs keep to for longest. The convex one leaves the first β free,
    so that step does not speak for it."""

    def kept(form: str) -> tuple[int, int]:
        following = [_following(trial, form) for trial in trials]
        steps = sum(int(np.argmin([*each, False])) - (form == CONVEX) for each in following)
        return sum(bool(each.all()) for each in following), steps

    return max((STRONGLY_CONVEX, CONVEX), key=kept)


@per_trial
def _judged(trial: Trial) -> Run:
    return run_of(trial).first(len(judged_path(trial)))


@per_trial
def _due(trial: Trial) -> dict[str, Vector]:
    run = _judged(trial)
    if not len(run):
        return dict.fromkeys((STRONGLY_CONVEX, CONVEX), np.empty(0))
    alpha = run.alpha if _has_the_step(trial) else multipliers(trial)[0]
    q = min(trial.case.arguments["mu"] * alpha, 1.0)
    # A point that no β gives says nothing of the β that was meant.
    betas = np.where(run.on_line, run.betas, np.nan)
    return {
        STRONGLY_CONVEX: schedules.strongly_convex(betas, run.doubts, q),
        CONVEX: schedules.convex(betas, run.doubts),
    }


def _has_the_step(trial: Trial) -> bool:
    alpha = run_of(trial).alpha
    return any(math.isclose(alpha, each, rel_tol=schedules.ROUNDED) for each in multipliers(trial))


def _following(trial: Trial, form: str) -> np.ndarray:
    if (run := _judged(trial)).triangles:
        return np.full(len(run), form == STRONGLY_CONVEX)
    return np.asarray(run.on_line & (run.betas == _due(trial)[form]) & _has_the_step(trial))


def _fault(
    runs: Mapping[Trial, Run], due: Mapping[Trial, Vector], following: Mapping[Trial, np.ndarray]
) -> tuple[float, str, Text, Place | None]:
    paths = {trial: judged_path(trial).first(len(run)) for trial, run in runs.items()}
    place = first_departure(following, lambda t, step: _wrong_point(t, runs[t], due[t], step))
    climbing = {trial: path.first(1) for trial, path in paths.items() if path.slopes[0] > 0}
    if len(climbing) > SHARE * len(paths) and (rise := first_uphill(climbing)):
        return 0.0, "uphill", uphill(), rise
    broken = several([trial for trial, run in runs.items() if not run.on_line.all()], runs)
    # Steps that are far too long run away along the gradient, whatever their momentum.
    if broken or all(
        np.abs(run.betas[:NAMING_STEPS]).max() < schedules.ROUNDED for run in runs.values()
    ):
        away = [trial for trial, path in paths.items() if _runs_away(path)]
        plain = None if broken and several(away, paths) else neighbour(paths.values())
        found = named_stray(runs)
        if named := plain or _heavy_ball(list(paths.values())):
            # The step that leaves the recurrence may still be one of another accepted form.
            return 0.0, WRONG_METHOD, named, found[1] if found else place
        if found:
            return 0.0, WRONG_METHOD, *found
        text = say(
            "Your points are not those of a gradient step from the point ahead, followed by "
            "momentum along the last move of x."
        )
        if place and not _keeps_the_constant(place):
            place = off_the_line(place.trial, place.step or 1) or place
        return 0.0, WRONG_METHOD, text, place
    if several(off := [trial for trial in runs if not _has_the_step(trial)], runs):
        text = say("Your gradient steps do not have the multiplier 1/L.")
        return FLAWED, "wrong-parameters", text, first_place(off, _wrong_step)
    text = say("Your gradient steps are right, but your momentum β follows none of the rules.")
    place = first_departure(following, lambda t, step: _beside_own_form(t, due[t], step))
    if place and abs(runs[place.trial].betas[(place.step or 1) - 1]) <= schedules.ROUNDED:
        text = say(
            "Your gradient steps are right, but your momentum β is 0 too often: restarts come too "
            "soon after each other, or last too long."
        )
    return FLAWED, "wrong-parameters", text, place


def _runs_away(path: Path) -> bool:
    first, last = np.linalg.norm(path.first(NAMING_STEPS).gradients[[0, -1]], axis=1)
    return not last <= first


def _keeps_the_constant(place: Place) -> bool:
    """Whether the step before the one that is shown has the constant momentum."""
    run, step = _judged(place.trial), place.step or 1
    constant = schedules.constant_for(place.trial.case.arguments["mu"] * run.alpha)
    return step > 1 and bool(abs(run.betas[step - 2] - constant) <= schedules.ROUNDED)


def _beside_own_form(trial: Trial, due: Vector, step: int) -> Place:
    """A β that starts from 0 and varies may be meant for either form. It is shown where it has
    left both, and beside both if it leaves them in one step."""
    run = _judged(trial)
    constant = len(run) > 2 and np.allclose(run.betas[1:NAMING_STEPS], run.betas[1])
    if constant or abs(run.betas[0]) > schedules.ROUNDED:
        return _wrong_beta(trial, run, due, step)
    kept = {form: int(np.argmin([*_following(trial, form), False])) for form in _due(trial)}
    form = max(kept, key=kept.__getitem__)
    if (k := kept[form]) == len(run):
        return _wrong_beta(trial, run, due, step)
    place = _wrong_beta(trial, run, _due(trial)[form], k + 1)
    if min(kept.values()) < k:
        return place
    own, strongly, convex = told_apart(
        run.betas[k].round(12), _due(trial)[STRONGLY_CONVEX][k], _due(trial)[CONVEX][k]
    )
    detail = say(
        "your point ahead, {point}, has β = {own}. After your earlier β, a rule like k/(k + 3) "
        "gives about {convex}, and the rule from μ and L gives {strongly}.",
        point=shown(run.ahead[k + 1]),
        own=own,
        convex=convex,
        strongly=strongly,
    )
    return Place(trial, k + 1, detail, place.calls)


def _heavy_ball(paths: Sequence[Path]) -> Text | None:
    def terms(points: Matrix, gradients: Matrix) -> list[Matrix]:
        return [-gradients, np.diff(points, axis=0, prepend=points[:1])]

    long = [path.first(NAMING_STEPS) for path in paths if len(path) >= HEAVY_BALL_STEPS]
    fits = (fit(path, terms, slice(1, None)) for path in long)
    if not long or not all(each.all() and weights.min() > 0 for weights, each in fits):
        return None
    return say(
        "Your steps are those of the heavy ball, which takes the gradient at the current point "
        "and not at the point ahead."
    )


def _wrong_point(trial: Trial, run: Run, due: Vector, step: int) -> Place:
    if not _has_the_step(trial):
        run = Run(multipliers(trial)[0], run.ahead, run.gradients)
        due = np.full(len(run), schedules.constant_for(trial.case.arguments["mu"] * run.alpha))
    points = run.points_for(due)
    # Another multiplier with another momentum can give the method's own first points.
    if not _has_the_step(trial):
        misses, moves = np.linalg.norm([points - run.ahead[1:], run.velocities], axis=2)
        step += int(np.argmax(misses[step - 1 :] > SAME * moves[step - 1 :]))
    start, stepped, right, own = told_apart(
        run.ahead[step - 1], run.stepped[step - 1], points[step - 1], run.ahead[step]
    )
    detail = say(
        "from {start} the method's gradient step ends at {stepped}, and the momentum {beta} of one "
        "accepted rule carries it on to {right}. Your run goes on to {own}.",
        start=start,
        stepped=stepped,
        beta=float(due[step - 1]),
        right=right,
        own=own,
    )
    rows = rows_to(step, run.ahead[1:], points)
    return Place(trial, step, detail, call_at(trial, run.ahead[step]), say("Point"), rows)


def _wrong_step(trial: Trial) -> Place:
    run, right = run_of(trial), multipliers(trial)[0]
    detail = say(
        "your gradient step from {start} has the multiplier {own}, which is {times}/L.",
        start=shown(run.ahead[0]),
        own=shown(run.alpha),
        times=run.alpha / right,
    )
    rows = rows_to(1, [run.alpha], [right])
    return Place(trial, 1, detail, call_at(trial, run.ahead[1]), say("Multiplier"), rows)


def _wrong_beta(trial: Trial, run: Run, due: Vector, step: int) -> Place:
    betas = run.betas.round(12)
    own, right = told_apart(betas[step - 1], due[step - 1])
    detail = say(
        "your point ahead, {point}, has β = {own}, and the rule that is nearest to your run "
        "gives {right}. By step {count} your β is {last}.",
        point=shown(run.ahead[step]),
        own=own,
        right=right,
        count=(count := min(step + NAMING_STEPS, len(run))),
        last=shown(betas[count - 1]),
    )
    rows = rows_to(step, betas, due)
    return Place(trial, step, detail, call_at(trial, run.ahead[step]), say("Coefficient β"), rows)
