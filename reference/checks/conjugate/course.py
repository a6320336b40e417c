"""How a method that only multiplies by a matrix went wrong while its vectors were right.
A wrong vector is for the check of the method to name."""

import math
from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.course import Course, explain
from reference.checks.descent.stopping import Test, why_early
from reference.checks.places import Place, first_place, rows_to, shown, told_apart
from reference.checks.verdict import Rank, Verdict
from reference.evidence.iterates import stops
from reference.evidence.iterates.path import Path
from reference.evidence.iterates.products import Products, products_of, units, vectors_of
from reference.evidence.trial import Trial
from reference.methods.krylov import cg_run, lanczos_vectors
from reference.text import Text, say

# Another order of operations changes a step or an entry of T by under 1e-7 of it.
SAME = 1e-5
# What a margin within eps and a check of the answer may take.
FEW_PRODUCTS = 3

_RELATIVE = say("the residual's length relative to that of b or of the first residual")
_TESTS: tuple[Test, ...] = (
    (lambda path: _relative(path, path.problem.curvature @ path.problem.minimiser), _RELATIVE),
    (lambda path: _relative(path, path.gradients[0]), _RELATIVE),
    (lambda path: stops.gradient_lengths(path) ** 2, say("the square of the residual's length")),
    (lambda path: np.abs(path.gradients[1:]).max(axis=1), say("the residual's largest entry")),
    (stops.step_lengths, say("the length of the step")),
    (stops.changes_of_f, say("the change of f")),
)


def _relative(path: Path, to: Vector) -> Vector:
    return stops.gradient_lengths(path) / float(np.linalg.norm(to))


def diagnose(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    # In the plane a wrong recurrence can give right vectors, so one case speaks for all.
    if any(_run(trial).departs for trial in trials):
        return verdict
    if "v0" in trials[0].case.arguments:
        explain(verdict, trials, _of_lanczos)
    else:
        untold = explain(verdict, trials, _of_cg)
        _explain_early_stops(verdict, [t for t in untold if not _run(t).complete])
    return verdict


def went_on(trial: Trial, run: Products) -> Place:
    """For a run of conjugate gradients that has multiplied all its directions."""
    last = cg_run(trial.case).iterates[-1]
    after = run.found[-1] + 1 if run.found else 1
    detail = say(
        "the residual is {length} long and eps is {eps}, so the method stops. Your code goes on, "
        "with {count} more products.",
        length=shown(np.linalg.norm(trial.case.problem.grad(last)), 3),
        eps=shown(trial.eps),
        count=len(trial.log) - after,
    )
    return Place(trial, len(run.found), detail, tuple(run.later[:1]))


def _run(trial: Trial) -> Products:
    if (v0 := trial.case.arguments.get("v0")) is None:
        return products_of(trial, cg_run(trial.case).directions)
    wanted = lanczos_vectors(trial.case.problem, units(v0), trial.case.arguments["k"])
    return products_of(trial, wanted)


def _of_cg(trial: Trial) -> Course | None:
    run = _run(trial)
    if trial.answered and not _overruns(run) and (course := _lost_step(trial, run)):
        return course
    if run.complete and run.later:
        text = say("Your run reaches eps and does not stop there.")
        return Course("missed-stop", text, went_on(trial, run), Rank.CAUSE)
    return None if trial.answered else _breaks_off(trial, run)


def _overruns(run: Products) -> bool:
    """Steps past the end can spoil an answer that was right. A run that multiplies nothing between
    its directions does not test its iterates, so no wrong iterate has kept it going."""
    if not (run.complete and run.found):
        return False
    return len(run.later) > FEW_PRODUCTS and run.found[-1] - run.found[0] < len(run.found)


def _lost_step(trial: Trial, run: Products) -> Course | None:
    """The directions are conjugate, so the answer shows how far it has moved along each."""
    a, iterates = trial.case.problem.curvature, cg_run(trial.case).iterates[: len(run.found) + 1]
    steps, moved = np.diff(iterates, axis=0), trial.answer - iterates[0]
    # Measured from the last iterate, since the late steps are lost in the rounding of the first.
    shares = 1 + steps @ a @ (trial.answer - iterates[-1]) / np.sum(steps @ a * steps, axis=1)
    lengths = np.linalg.norm(steps, axis=1)
    wrong = ~(np.abs(shares - 1) * lengths <= SAME * lengths + 1e-12 * np.linalg.norm(moved))
    if not wrong.any():
        return None
    k = int(np.argmax(wrong))
    own, right = told_apart(shares[k] * lengths[k] * (abs(shares[k]) > SAME), lengths[k])
    detail = say(
        "along this direction your answer lies {own} from x0, where the method's step is {right}.",
        own=own,
        right=right,
    )
    # The length and the sign of a vector are free, but only with an α that makes up for them.
    vector, due = vectors_of(trial)[run.found[k]], run.wanted[k]
    if not math.isclose(multiple := float(vector @ due / (due @ due)), 1, rel_tol=SAME):
        scaled = say("Your vector is {factor} times the method's direction.", factor=multiple)
        detail = say("{problem} {advice}", problem=detail, advice=scaled)
    rows = rows_to(k + 1, shares * lengths, lengths)
    text = say(
        "Your vectors lie on the method's lines, but the answer is not the point that its steps "
        "along them lead to."
    )
    place = Place(trial, k + 1, detail, (run.found[k],), say("Step"), rows)
    return Course("wrong-return" if moved.any() else "no-work", text, place, Rank.CAUSE)


def _breaks_off(trial: Trial, run: Products) -> Course:
    last = len(trial.log) - 1
    if run.complete:
        text = say("Your vectors are right to the last one, and the run fails after it.")
        code, step = "wrong-return", len(run.found)
    else:
        text = say("Your run does not get to its next vector.")
        code, step = "stalls", len(run.found) + 1
    detail = say(
        "the last of your {count} products is with {vector}.",
        count=len(trial.log),
        vector=shown(vectors_of(trial)[last]),
    )
    return Course(code, text, Place(trial, step, detail, (last,)))


def _explain_early_stops(verdict: Verdict, trials: Sequence[Trial]) -> None:
    paths = {
        t: Path(t.case.problem, cg_run(t.case).iterates, []).first(len(_run(t).found))
        for t in trials
    }

    def last_step(trial: Trial) -> Place:
        detail = say(
            "your code stops where the residual is {length} long. With eps = {eps} the method "
            "goes on.",
            length=shown(np.linalg.norm(paths[trial].gradients[-1]), 3),
            eps=shown(trial.eps),
        )
        return Place(trial, len(paths[trial]), detail, (len(trial.log) - 1,))

    def named(measure: Text) -> Text:
        return say(
            "Your runs end as soon as {measure} is within eps. This task's eps bounds the length "
            "of the residual.",
            measure=measure,
        )

    if any(map(len, paths.values())):
        code, text = (
            "stopped-early",
            why_early(paths, _TESTS, named)[0]
            or say(
                "Your directions are right, but the run ends before the residual is within eps."
            ),
        )
    else:
        code, text = "no-work", say("Your run ends before its first step.")
    verdict.fault(trials, 1.0, code, text, first_place(trials, last_step))


def _of_lanczos(trial: Trial) -> Course | None:
    a, k, run = trial.case.problem, trial.case.arguments["k"], _run(trial)
    if not trial.answered:
        return _breaks_off(trial, run)
    last = (len(trial.log) - 1,)
    if not run.complete and len(trial.log) >= k and len(np.unique(vectors_of(trial), axis=0)) < k:
        return _breaks_off(trial, run)._replace(rank=Rank.CAUSE)
    if not run.complete:
        text = say("Your run ends before it has multiplied k vectors.")
        detail = say("your code returns after this step, and k is {k}.", k=k)
        return Course("stopped-early", text, Place(trial, len(run.found), detail, last), Rank.CAUSE)
    t, answer = run.wanted @ a @ run.wanted.T, np.sort(trial.answer)
    near = SAME * float(np.linalg.norm(t))
    if math.dist(answer, np.sort(np.diag(t))) <= near:
        # The check of the answer names this one.
        return None
    if abs(answer.sum() - np.trace(t)) <= near:
        text = say(
            "Your vectors lie along the method's, and your values add up to the sum of the α's. "
            "They are not the eigenvalues of a matrix with the β's on both sides of that "
            "diagonal."
        )
    else:
        text = say(
            "Your vectors lie along the method's, but your values do not add up to the sum of the "
            "α's, as the eigenvalues of T do."
        )
    own, right = told_apart(answer, trial.case.expected)
    detail = say(
        "your vectors give α = {alphas} and β = {betas}, with the Ritz values {right}. Your "
        "answer is {own}.",
        alphas=shown(np.diag(t)),
        betas=shown(np.diag(t, 1)),
        right=right,
        own=own,
    )
    return Course("wrong-return", text, Place(trial, k, detail), Rank.CAUSE)
