"""The proximal gradient method and FISTA: a gradient step and prox with one valid α."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from reference.checks.nonsmooth import momentum
from reference.checks.nonsmooth.faults import (
    FLAWED,
    Fault,
    beside,
    charged,
    stray_answer,
    unused,
    wrong_start,
)
from reference.checks.nonsmooth.progress import too_few_steps
from reference.checks.places import shown, told_apart
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.nonsmooth.geometry import multiple, same
from reference.evidence.nonsmooth.proximal import SAME_NUMBER, Chain, Step, chain_of
from reference.evidence.nonsmooth.run import is_whole, share_left
from reference.evidence.trial import Trial
from reference.text import Text, say

# Times 1/L. The statements promise a tenth; accuracy judges the steps down to half of that.
SHORTEST_STEP = 0.05


def follows(trials: Sequence[Trial], *, accelerated: bool) -> Verdict:
    verdict = charged(trials, partial(_faults, accelerated=accelerated))
    label = say("Step α, times L")
    usual = (_scaled_step(trial.baseline) for trial in trials)
    verdict.measure("step", label, {t: _scaled_step(t) for t in trials}, reference=usual)
    return verdict


def _scaled_step(trial: Trial) -> float | None:
    taken = chain_of(trial).taken
    return (taken[0].alpha or 0.0) * trial.case.arguments["L"] if taken else None


def _faults(trial: Trial, accelerated: bool) -> Iterator[Fault | None]:
    chain = chain_of(trial)
    if not chain.made:
        yield unused(trial, "grad", "prox")
        if trial.answered and all(trial.log.counts().values()):
            yield stray_answer(trial, chain, say("No step leads to the answer."), foreign=True)
        return
    start = None if _made_feasible(trial, chain) else wrong_start(trial, chain, "prox")
    size, threshold = _step_size(trial, chain, accelerated), _threshold(trial, chain)
    weights = (
        momentum.wrong_weights(trial, chain) if accelerated else momentum.any_weight(trial, chain)
    )
    stray = _stray(trial, chain, chain.stray, accelerated) if chain.stray else None
    # The form with a third sequence is known by its first point and steps. With those wrong, its
    # later steps are misread, so the run leaves the method where they show.
    if accelerated and stray and stray.code == WRONG_METHOD and (earlier := start or size):
        yield Fault(WRONG_METHOD, earlier.text, earlier.place)
        return
    yield start
    yield too_few_steps(trial)
    valid_t = chain.taken and SHORTEST_STEP <= chain.taken[0].t * trial.case.arguments["L"] < 2
    # Where α and t differ, the one that is out of range is at fault.
    yield from [size._replace(mark=0.0)] if size and threshold and valid_t else [size, threshold]
    yield weights
    if weights and weights.code == WRONG_METHOD:
        return
    if stray:
        yield stray
    elif trial.answered and is_whole(trial) and not same(trial.answer, chain.points[-1]):
        yield _answer(trial, chain)


def _made_feasible(trial: Trial, chain: Chain) -> bool:
    """Code may apply prox to x0 before it begins."""
    call = trial.log.calls[0]
    at_start = call.oracle == "prox" and same(np.asarray(call.point), trial.case.arguments["x0"])
    return at_start and same(np.asarray(call.value), chain.points[0])


def _step_size(trial: Trial, chain: Chain, accelerated: bool) -> Fault | None:
    bound, alphas = trial.case.arguments["L"], [step.alpha or 0.0 for step in chain.taken]
    longest = 1 + SAME_NUMBER if accelerated else 2 - SAME_NUMBER
    for k, alpha in enumerate(alphas):
        if k and not math.isclose(alpha, alphas[0], rel_tol=10 * SAME_NUMBER):
            text, right = say("Your step α changes during the run."), alphas[0]
            if accelerated and k == 1 and alpha > right:
                text = say(
                    "Your step α changes during the run. It may grow only in the form that applies "
                    "prox to a third sequence, and your first three steps do not follow that form."
                )
            own, before = told_apart(alpha, right)
            detail = say("α is {alpha}, and it was {before} until here.", alpha=own, before=before)
        elif not SHORTEST_STEP <= alpha * bound <= longest:
            text, right = _step_range(accelerated), 1 / bound
            detail = say(
                "your gradient step has α = {alpha}. L is {bound}, so 1/L is {right}.",
                alpha=shown(alpha),
                bound=shown(bound),
                right=shown(right),
            )
        else:
            continue
        call = chain.taken[k].prox_call
        place = beside(trial, k + 1, detail, call, say("Multiplier"), alphas, right)
        return Fault("wrong-step", text, place, FLAWED)
    return None


def _step_range(accelerated: bool) -> Text:
    if accelerated:
        return say("Your step α is not between 0.1/L and 1/L.")
    return say("Your step α is not at least 0.1/L and below 2/L.")


def _threshold(trial: Trial, chain: Chain) -> Fault | None:
    for k, step in enumerate(chain.taken):
        if not math.isclose(step.t, step.alpha or 0.0, rel_tol=10 * SAME_NUMBER):
            t, alpha = told_apart(step.t, step.alpha)
            detail = say(
                "your gradient step has α = {alpha}, and prox gets t = {t}. L is {bound}.",
                alpha=alpha,
                t=t,
                bound=shown(trial.case.arguments["L"]),
            )
            text = say(
                "The α of your gradient step and the second argument of prox differ, so the "
                "run weighs h wrongly."
            )
            name, own = say("Second argument of prox"), [each.t for each in chain.taken]
            place = beside(trial, k + 1, detail, step.prox_call, name, own, step.alpha)
            return Fault("wrong-threshold", text, place)
    return None


def _stray(trial: Trial, chain: Chain, step: Step, accelerated: bool) -> Fault:
    if step.descends:
        return momentum.wrong_point(trial, chain, step, accelerated)
    k, bound = len(chain.taken), trial.case.arguments["L"]
    alpha = step.t if 0 < step.t * bound < 2 else 1 / bound
    right = step.y - alpha * step.g
    own, due = told_apart(step.v, right)
    detail = say(
        "at {point} the gradient is {slope}, and prox gets {own}. The gradient step from there "
        "with α = {alpha} gives {right}.",
        point=shown(step.y),
        slope=shown(step.g),
        own=own,
        alpha=shown(alpha),
        right=due,
    )
    given, name = [each.v for each in (*chain.taken, step)], say("First argument of prox")
    place = beside(trial, k + 1, detail, step.prox_call, name, given, right)
    if step.alpha is not None and step.alpha < 0:
        return Fault("uphill", say("Your step goes along the gradient, not against it."), place)
    last, before = chain.points[k], chain.points[max(k - 1, 0)]
    if k and step.grad_call == chain.taken[-1].grad_call:
        text = say("Your code calls prox again without a new gradient.")
    elif k and not same(step.y, last) and (multiple(last - step.v, step.g) or 0) > 0:
        text = say("Your step sets out from the last iterate, with a gradient from elsewhere.")
        if accelerated:
            text = say(
                "Your step sets out from the last result of prox, with a gradient from another "
                "point. FISTA does so only in the form with a third sequence, where the step α/θ "
                "grows each time."
            )
    elif k and same(step.y, last) and (multiple(step.v - right, last - before) or 0) > 0:
        text = say(
            "Your step adds momentum to a gradient step from the last iterate, as the heavy ball "
            "does."
        )
    else:
        text = say("What prox gets is not a gradient step from the point of your last gradient.")
    return Fault(WRONG_METHOD, text, place)


def _answer(trial: Trial, chain: Chain) -> Fault:
    answer, last, before = trial.answer, chain.points[-1], chain.points[-2]
    given = (np.asarray(call.value) for call in trial.log.to("prox")[-1:])
    known = [*chain.points, *(step.y for step in chain.taken), *given]
    if (multiple(answer - last, last - before) or 0) > 0:
        text = say("Your answer is the point ahead of the last iterate, with the momentum added.")
        return stray_answer(trial, chain, text, foreign=False)
    gradient = trial.log.to("grad")[-1]
    if (multiple(gradient.point - answer, np.asarray(gradient.value)) or 0) > 0:
        text = say("Your answer is the result of a gradient step, with no prox after it.")
        return stray_answer(trial, chain, text, foreign=False)
    better = share_left(trial, answer) < share_left(trial, last)
    foreign = better and not any(same(answer, x) for x in known)
    return stray_answer(trial, chain, say("Your answer is not the last iterate."), foreign=foreign)
