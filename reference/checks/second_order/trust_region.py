"""Trust regions: steps as good as the Cauchy point, a radius that follows the gain, no saddles."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from reference.checks.descent.directions import CONFORMING, require_calls
from reference.checks.descent.rate import superlinear
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.iterates.path import cosines
from reference.evidence.model_steps import Proposal, proposals
from reference.evidence.trial import Trial
from reference.problems.smooth import Smooth
from reference.text import say

# The exact step, the dogleg and Steihaug's step all reach 1; the rest is room for rounding.
CAUCHY_SHARE = 0.999
# A step this near to Newton's, relative to its length, was not limited by the radius.
FULL_STEP = 1e-3
# Cosines. A shortened Newton step keeps its direction to rounding; where the antigradient is
# within a degree of it, so does every other step.
SAME_DIRECTION = 1 - 1e-10
DISTINCT = 1 - 1e-4
# A double dogleg takes such a step now and then.
FEWEST_SHORTENED = 3
# Every rule in use widens the region at a gain ratio above this.
GOOD_GAIN = 0.9
# This many good steps of one length, under WIDE, show a radius that cannot grow.
STUCK_STEPS = 10
WIDE = 5.0
# An answer this near to the known minimiser is not in the other well.
SAME_WELL = 0.1


def not_a_saddle(trials: Sequence[Trial]) -> Verdict:
    def at_saddle(trial: Trial) -> bool:
        problem, x = trial.case.problem, trial.answer
        flat = np.linalg.norm(problem.grad(x)) <= 1e3 * trial.eps
        return bool(flat and np.linalg.eigvalsh(problem.hess(x))[0] < 0)

    verdict = Verdict()
    text = say(
        "The answer is a saddle: the gradient vanishes, but the Hessian has a negative "
        "eigenvalue. Look at the step that you take when the Hessian is not positive definite."
    )
    verdict.fault(filter(at_saddle, trials), 0.0, "saddle-point", text)
    return verdict


def rate(trials: Sequence[Trial]) -> Verdict:
    """Errors are known only in the runs that end at the minimiser that the problem names."""
    near = [t for t in trials if np.linalg.norm(t.answer - t.case.problem.minimiser) < SAME_WELL]
    advice = say("Near the minimiser the step must become Newton's.")
    return superlinear(near, advice=advice)


def steps(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if require_calls(verdict, trials, "hess") and require_calls(verdict, trials, "f"):
        runs = {trial: proposals(trial, "f", "hess") for trial in trials}
        if _turn(verdict, runs) and _beat_the_cauchy_point(verdict, runs):
            _shrinks(verdict, runs)
            _grows(verdict, runs)
            _leave_the_antigradient(verdict, runs)
    return verdict


def _leave_the_antigradient(verdict: Verdict, runs: dict[Trial, list[Proposal]]) -> None:
    """The rate alone can miss this: such code solves only the cases on which it is fast."""
    tried = [(trial.case.problem, p) for trial, run in runs.items() for p in run]
    along = (cosines(p.step[None], -problem.grad(p.base)[None])[0] for problem, p in tried)
    if all(cosine > DISTINCT for cosine in along):
        text = say(
            "All {steps} trial steps follow the antigradient, which converges linearly. "
            "Near the minimiser the step must become Newton's.",
            steps=len(tried),
        )
        verdict.fault(runs, 0.0, "slow-convergence", text)


def _promised(problem: Smooth, tried: Proposal) -> float:
    p = tried.step
    return -float(problem.grad(tried.base) @ p + p @ problem.hess(tried.base) @ p / 2)


def _as_good_as_cauchy(problem: Smooth, tried: Proposal) -> bool | None:
    """For a radius of the step's own length. None for Newton's step, which any method may take."""
    g, curvature, p = problem.grad(tried.base), problem.hess(tried.base), tried.step
    slope = float(np.linalg.norm(g))
    if not np.linalg.norm(curvature @ p + g) > FULL_STEP * slope > 0:
        return None
    bend = float(g @ curvature @ g) / slope / slope
    reach = min(tried.length, slope / bend) if bend > 0 else tried.length
    return _promised(problem, tried) >= CAUCHY_SHARE * reach * (slope - bend * reach / 2)


def _only_shortened(problem: Smooth, tried: Proposal) -> bool | None:
    """Whether a step shorter than Newton's keeps its direction. None where that tells nothing."""
    g, curvature = problem.grad(tried.base), problem.hess(tried.base)
    if not (np.isfinite(curvature).all() and np.linalg.eigvalsh(curvature)[0] > 0):
        return None
    newton = np.linalg.lstsq(curvature, -g, rcond=None)[0]
    to_gradient, to_step = cosines(np.array([-g, tried.step]), np.array([newton, newton]))
    if to_gradient < DISTINCT and tried.length < (1 - FULL_STEP) * np.linalg.norm(newton):
        return bool(to_step > SAME_DIRECTION)
    return None


def _turn(verdict: Verdict, runs: dict[Trial, list[Proposal]]) -> bool:
    tested = (_only_shortened(trial.case.problem, p) for trial, run in runs.items() for p in run)
    kept = [each for each in tested if each is not None]
    if sum(kept) < max(FEWEST_SHORTENED, CONFORMING * len(kept)):
        return True
    text = say(
        "{kept} of {steps} limited steps are the Newton step cut short, which is a line search. "
        "Minimise the model inside the region: a smaller one also turns the step.",
        kept=sum(kept),
        steps=len(kept),
    )
    verdict.fault(runs, 0.0, WRONG_METHOD, text)
    return False


def _beat_the_cauchy_point(verdict: Verdict, runs: dict[Trial, list[Proposal]]) -> bool:
    tested = {
        trial: [ok for p in run if (ok := _as_good_as_cauchy(trial.case.problem, p)) is not None]
        for trial, run in runs.items()
    }
    shares = {trial: float(np.mean(each)) for trial, each in tested.items() if each}
    label = say("Share of limited steps as good as the Cauchy point")
    verdict.measure("cauchy", label, shares, theory=1.0)
    if shares and np.mean(list(shares.values())) >= CONFORMING:
        return True
    text = say(
        "Only {good} of {steps} trial steps other than Newton's lower the model as much as the "
        "Cauchy point at the same distance. A smaller region must turn the step towards the "
        "antigradient, not only shorten it.",
        good=sum(map(sum, tested.values())),
        steps=sum(map(len, tested.values())),
    )
    verdict.fault(runs, 0.0, WRONG_METHOD, text)
    return False


def _shrinks(verdict: Verdict, runs: dict[Trial, list[Proposal]]) -> None:
    shorter = [b.length < a.length for run in runs.values() for a, b in pairwise(run) if a.failed]
    if shorter and np.mean(shorter) < CONFORMING:
        text = say(
            "After {failed} steps that raised f, the next was shorter only {shorter} times. "
            "Look at the sign of the gain ratio and at what a low one does to the radius.",
            failed=len(shorter),
            shorter=sum(shorter),
        )
        verdict.fault(runs, 0.0, "radius-not-shrunk", text)


def _grows(verdict: Verdict, runs: dict[Trial, list[Proposal]]) -> None:
    def stuck(trial: Trial) -> bool:
        streak = 0
        for a, b in pairwise(runs[trial]):
            same = a.length < WIDE and abs(b.length / a.length - 1) < 0.01
            good = same and a.gain > GOOD_GAIN * _promised(trial.case.problem, a) > 0
            streak = streak + 1 if good else 0
            if streak == STUCK_STEPS:
                return True
        return False

    if any(map(stuck, runs)):
        text = say(
            "The model predicted {steps} steps in a row well, yet all had the same length. "
            "Look at when the radius grows, and at its cap.",
            steps=STUCK_STEPS,
        )
        verdict.fault(runs, 0.0, "radius-not-grown", text)
