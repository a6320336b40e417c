"""Trust regions: steps as good as the Cauchy point, a radius that follows the gain, no saddles."""

from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from reference.arrays import Vector
from reference.checks.descent.directions import CONFORMING
from reference.checks.descent.rate import STEP_ADVICE, superlinear
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.second_order import old_values, one_radius, radius, trial_steps
from reference.checks.second_order.downhill import accepts_rises
from reference.checks.second_order.effort import require_work
from reference.checks.second_order.lengths import without_advice
from reference.checks.second_order.searches import points, retelling
from reference.checks.second_order.trial_steps import PARTLY, SLIGHTLY, Breach, Steps, at_point
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.evidence.iterates.models import Model
from reference.evidence.iterates.path import cosines
from reference.evidence.iterates.reading import call_at, meets_eps, path_of
from reference.evidence.model_steps import Proposal, proposals
from reference.evidence.stray_calls import lower_without_a_gradient
from reference.evidence.trial import Trial
from reference.text import say

# A step this near to Newton's, relative to its length, was not limited by the radius.
FULL_STEP = 1e-3
# Cosines. A shortened Newton step keeps its direction to rounding; where the antigradient is
# within a degree of it, so does every other step.
SAME_DIRECTION = 1 - 1e-10
DISTINCT = 1 - 1e-4
# A double dogleg takes such a step now and then.
FEWEST_SHORTENED = 3
# An answer this near to the known minimiser is not in the other well.
SAME_WELL = 0.1
# A Newton step this many times shorter than an earlier good step fits in any region that follows.
WELL_INSIDE = 100.0
# Trial steps of this many lengths that all fit another start do not do so by chance.
FEWEST_FROM_ELSEWHERE = 3
# Code that gets stuck is run on fewer cases than this, and then each of them counts.
FEWEST_TELLING = 6
# Steihaug's usual tolerance, √‖g‖ of the gradient, is under this share once ‖g‖ is under 2.5e-3.
LOOSE_SHARE = 0.05
# An absolute tolerance up to the coarsest eps leaves such steps too, but never a longer residual.
LEAST_RESIDUAL = 1e-5
FEWEST_LOOSE = 3


def _at_saddle(trial: Trial) -> bool:
    problem, x = trial.case.problem, trial.answer
    flat = trial.answered and np.linalg.norm(problem.grad(x)) <= 1e3 * trial.eps
    return bool(flat and np.linalg.eigvalsh(problem.hess(x))[0] < 0)


def not_a_saddle(trials: Sequence[Trial]) -> Verdict:
    def place(trial: Trial) -> Place:
        if short := [p for p in proposals(trial) if not p.model.beats_cauchy(p.step)]:
            return _beside_cauchy(trial, short[0])
        detail = say(
            "your code stops at {point}, where the Hessian has the eigenvalue {least}.",
            point=shown(trial.answer),
            least=float(np.linalg.eigvalsh(trial.case.problem.hess(trial.answer))[0]),
        )
        return Place(trial, len(path_of(trial)) or None, detail, call_at(trial, trial.answer))

    verdict, found = Verdict(), list(filter(_at_saddle, trials))
    text = say(
        "The answer is a saddle: the gradient vanishes, but the Hessian has a negative eigenvalue."
    )
    verdict.fault(found, 0.0, "saddle-point", text, first_place(found, place))
    return verdict


def rate(trials: Sequence[Trial]) -> Verdict:
    """Errors are known only in the runs that end at the minimiser that the problem names."""
    near = [t for t in trials if np.linalg.norm(t.answer - t.case.problem.minimiser) < SAME_WELL]
    verdict = superlinear(near, advice=STEP_ADVICE)
    if verdict.marks:
        verdict.marks = dict.fromkeys(trials, 0.0)
    elif (breach := _keeps_to_the_antigradient({t: proposals(t) for t in trials})) and breach.first:
        breach.charge(verdict, trials)
        return verdict

    def place(trial: Trial) -> Place | None:
        return next((_beside_newton(trial, p) for p in _could_be_full(proposals(trial))), None)

    return without_advice(verdict, place)


def steps(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if not require_work(verdict, trials, "hess", "f"):
        return verdict
    runs = {trial: proposals(trial) for trial in trials}
    short, rises = _short_of_cauchy(verdict, runs), accepts_rises(verdict, trials)
    elsewhere = trial_steps.moves_elsewhere(trials)
    if uphill := trial_steps.starts_uphill(runs):
        trial_steps.opening(elsewhere, uphill).charge(verdict, trials)
        return verdict
    trial_steps.charge_first(
        verdict,
        trials,
        elsewhere,
        trial_steps.keeps_an_old_matrix(trials),
        _has_no_region(runs) or _does_not_turn(runs) or short,
        rises,
        trial_steps.refuses_good_steps(trials),
        radius.is_not_shrunk(runs),
        radius.is_not_grown(runs),
        _keeps_to_the_antigradient(runs),
    )
    if not verdict.notes and (breach := radius.starts_out_of_range(runs)):
        breach.charge(verdict, trials)
    if not verdict.notes and (breach := radius.starts_with_nothing(trials)):
        breach.charge(verdict, breach.first)
    if not verdict.notes and (breach := one_radius.broken(runs) or _ends_loosely(runs)):
        breach.charge(verdict, trials)
    retelling.retell(verdict, points.moves_blindly(trials, lower_without_a_gradient))
    return verdict


def _is_newton(tried: Proposal) -> bool:
    g = tried.model.gradient
    return not np.linalg.norm(tried.model.matrix @ tried.step + g) > FULL_STEP * np.linalg.norm(g)


def _could_be_full(run: Sequence[Proposal]) -> list[Proposal]:
    """The steps other than Newton's where that is far shorter than a step already taken."""
    longest, found = 0.0, []
    for p in run:
        fits = WELL_INSIDE * np.linalg.norm(p.model.newton) < longest
        if fits and p.model.curvatures[0] > 0 and not _is_newton(p):
            found.append(p)
        longest = max(longest, p.length * p.taken)
    return found


def _beside_newton(trial: Trial, tried: Proposal) -> Place:
    due = tried.base + tried.model.newton
    start, own, right = told_apart(tried.base, tried.point, due)
    detail = say(
        "from {start} your code tries {own}. The Newton step, only {length} long, goes to {right}.",
        start=start,
        own=own,
        length=shown(np.linalg.norm(tried.model.newton), 3),
        right=right,
    )
    return at_point(trial, tried, detail, due)


def _beside_cauchy(trial: Trial, tried: Proposal) -> Place:
    best = tried.model.cauchy(tried.length)
    start, own, right = told_apart(tried.base, tried.point, tried.base + best)
    change, due = told_apart(-tried.model.promised(tried.step), -tried.model.promised(best))
    detail = say(
        "from {start} your code tries {own}, which changes the model by {change}. The Cauchy "
        "point within that distance, {right}, changes it by {due}.",
        start=start,
        own=own,
        change=change,
        right=right,
        due=due,
    )
    return at_point(trial, tried, detail, tried.base + best)


def _keeps_to_the_antigradient(runs: Steps) -> Breach | None:
    """The rate alone can miss this: such code solves only the cases on which it is fast."""
    tried = [p for run in runs.values() for p in run]
    if not all(cosines(p.step[None], -p.model.gradient[None])[0] > DISTINCT for p in tried):
        return None
    text = say(
        "All {steps} trial steps follow the antigradient, which converges linearly. "
        "Near the minimiser the step must become Newton's.",
        steps=len(tried),
    )
    found = {trial: _could_be_full(run) for trial, run in runs.items()}
    return Breach("slow-convergence", text, found, _beside_newton)


def _residual(tried: Proposal) -> float:
    return float(np.linalg.norm(tried.model.matrix @ tried.step + tried.model.gradient))


def _ends_loosely(runs: Steps) -> Breach | None:
    """Conjugate gradients with a fixed tolerance end exactly by chance in most runs, so the median
    rate misses them."""

    def is_loose(tried: Proposal) -> bool:
        left = _residual(tried) / float(np.linalg.norm(tried.model.gradient))
        return tried.taken and left > LOOSE_SHARE

    def ending(run: Sequence[Proposal]) -> list[Proposal]:
        last = list(takewhile(is_loose, reversed(run)))
        near = [p for p in _could_be_full(run) if p in last]
        coarse = any(_residual(p) > LEAST_RESIDUAL for p in last)
        return near if coarse and len(near) >= FEWEST_LOOSE else []

    found = {trial: ending(run) for trial, run in runs.items() if meets_eps(trial)}
    text = say(
        "In some cases your steps never become Newton's, although that step is far shorter than "
        "those you have taken: to the end each leaves over {share} of the model's gradient, which "
        "converges linearly.",
        share=LOOSE_SHARE,
    )
    breach = Breach("slow-convergence", text, found, _beside_newton, SLIGHTLY)
    return breach if breach.first else None


def _has_no_region(runs: Steps) -> Breach | None:
    def place(trial: Trial, tried: Proposal) -> Place:
        detail = say(
            "your code tries the whole Newton step, {length} long, to {point}.",
            length=shown(tried.length, 3),
            point=shown(tried.point),
        )
        return at_point(trial, tried, detail, tried.base + tried.model.cauchy(1.0))

    if not all(_is_newton(p) for run in runs.values() for p in run):
        return None
    found = {
        trial: [p for p in run if p.failed or p.length > radius.WIDE] for trial, run in runs.items()
    }
    text = say("Every trial step is the whole Newton step: no region limits it.")
    return Breach(WRONG_METHOD, text, found, place)


def _only_shortened(tried: Proposal) -> bool | None:
    """Whether a step shorter than Newton's keeps its direction. None where that tells nothing."""
    if not tried.model.curvatures[0] > 0:
        return None
    g, newton = tried.model.gradient, tried.model.newton
    to_gradient, to_step = cosines(np.array([-g, tried.step]), np.array([newton, newton]))
    if to_gradient < DISTINCT and tried.length < (1 - FULL_STEP) * np.linalg.norm(newton):
        return bool(to_step > SAME_DIRECTION)
    return None


def _does_not_turn(runs: Steps) -> Breach | None:
    def place(trial: Trial, tried: Proposal) -> Place:
        full = tried.model.newton
        detail = say(
            "from {start} your code goes to {own}, which is {share} times the full step to "
            "{right}.",
            start=shown(tried.base),
            own=shown(tried.point),
            share=float(tried.length / np.linalg.norm(full)),
            right=shown(tried.base + full),
        )
        return at_point(trial, tried, detail, tried.base + tried.model.cauchy(tried.length))

    tested = {p: ok for run in runs.values() for p in run if (ok := _only_shortened(p)) is not None}
    if sum(tested.values()) < max(FEWEST_SHORTENED, CONFORMING * len(tested)):
        return None
    text = say(
        "{kept} of {steps} limited steps keep the direction of the Newton step. A step that "
        "minimises the model inside the region turns towards the antigradient as it gets shorter.",
        kept=sum(tested.values()),
        steps=len(tested),
    )
    found = {trial: [p for p in run if tested.get(p)] for trial, run in runs.items()}
    return Breach(WRONG_METHOD, text, found, place)


def _from_the_wrong_point(breach: Breach) -> Breach:
    """One step can beat the Cauchy point from another start by chance, so most of them must."""

    def fits(trial: Trial, tried: Proposal, model: Model, step: Vector) -> bool:
        start = tried.point - step
        same = [p for p in breach.steps[trial] if p.number == tried.number]
        # Steps that shrink to nothing at the right point fit any start that lies uphill of it.
        if not np.linalg.norm(same[-1].point - start) < same[-1].length:
            return False
        good = sum(model.beats_cauchy(p.point - start) for p in same)
        return good >= max(FEWEST_FROM_ELSEWHERE, CONFORMING * len(same))

    return old_values.retold(breach, fits)


def _is_plain(trial: Trial, tried: Proposal) -> bool:
    """On a quadratic, or along an axis of the Hessian, other methods beat the Cauchy point too."""
    g, matrix = tried.model.gradient, tried.model.matrix
    on_an_axis = abs(cosines(g[None], (matrix @ g)[None])[0]) > SAME_DIRECTION
    return bool(on_an_axis or np.array_equal(matrix, trial.case.problem.curvature))


def _short_of_cauchy(verdict: Verdict, runs: Steps) -> Breach | None:
    off = {t: [p for p in run if not p.model.beats_cauchy(p.step)] for t, run in runs.items()}
    limited = {t: [p for p in run if not _is_newton(p)] for t, run in runs.items()}
    limited = {t: run for t, run in limited.items() if run}
    telling = {t: run for t, run in limited.items() if not _is_plain(t, run[0])}
    telling = telling if len(telling) >= FEWEST_TELLING else limited
    shares = {t: float(np.mean([p not in off[t] for p in run])) for t, run in telling.items()}
    label = say("Share of limited steps as good as the Cauchy point")
    verdict.measure("cauchy", label, shares, theory=1.0)
    mostly = not shares or bool(np.mean(list(shares.values())) >= CONFORMING)
    if mostly and not trial_steps.in_several_runs(off):
        return None
    text = say(
        "{off} of {steps} trial steps lower the model less than the Cauchy point does.",
        off=sum(map(len, off.values())),
        steps=sum(map(len, runs.values())),
    )
    if all(each[0].model.curvatures[0] < 0 for each in off.values() if each):
        text = say(
            "Where the Hessian is not positive definite, your trial step lowers the model less "
            "than the Cauchy point does."
        )
    if not mostly:
        return _from_the_wrong_point(Breach(WRONG_METHOD, text, off, _beside_cauchy))
    # An answer at a saddle has paid for these steps already.
    return Breach(DEPARTS, text, off, _beside_cauchy, 1.0 if any(map(_at_saddle, runs)) else PARTLY)
