"""Where a proximal method takes its gradient: at the last iterate, or ahead of it by a weight."""

import numpy as np

from reference.checks.nonsmooth.faults import FLAWED, Fault, beside
from reference.checks.places import Place, shown, told_apart
from reference.checks.verdict import WRONG_METHOD
from reference.evidence.nonsmooth.geometry import first, multiple, same
from reference.evidence.nonsmooth.proximal import Chain, Step
from reference.evidence.nonsmooth.weights import SAME_WEIGHT, by_recurrence, following, next_weight
from reference.evidence.trial import Trial
from reference.text import say

# Of the weights. A restart every ten steps leaves a fifth of them at zero.
MOSTLY_IDLE = 0.6
# Fewer weights than this do not show that they are all one.
FEWEST_WEIGHTS = 5


def any_weight(trial: Trial, chain: Chain) -> Fault | None:
    k = first(np.abs(chain.betas) > SAME_WEIGHT)
    if k is None:
        return None
    text = say("Your gradient is not taken at the last result of prox.")
    if 0 < chain.betas[k] < 1:
        text = say("Your steps have momentum, and the proximal gradient method has none.")
    return Fault(WRONG_METHOD, text, _weight(trial, chain, k, 0.0))


def wrong_weights(trial: Trial, chain: Chain) -> Fault | None:
    expected, departs = following(chain)
    k, betas = len(expected), np.array(chain.betas[1:])
    betas = betas[np.isfinite(betas)]
    idle = np.abs(betas) <= SAME_WEIGHT
    if idle.all() and (departs or betas.size >= FEWEST_WEIGHTS):
        text = say(
            "Your steps have no momentum, so they are those of the proximal gradient method."
        )
        return Fault(WRONG_METHOD, text, _weight(trial, chain, 2, by_recurrence(0.0)))
    if not departs:
        return _stale_point(trial, chain)
    if betas.size >= FEWEST_WEIGHTS and np.ptp(betas[1:]) <= SAME_WEIGHT:
        text = say("Your momentum has a constant weight. FISTA's weights grow from 0 towards 1.")
    elif idle[k - 1]:
        text = say("Your momentum drops to zero where no restart is due.")
    else:
        text = say(
            "Your gradient is taken where the momentum has a weight that none of FISTA's rules "
            "gives."
        )
    place = _weight(trial, chain, k, expected[-1])
    if idle.mean() > MOSTLY_IDLE:
        return Fault(WRONG_METHOD, text, place)
    return Fault("wrong-momentum", text, place, FLAWED)


def _stale_point(trial: Trial, chain: Chain) -> Fault | None:
    """Code that works out each step twice is only wasteful, and a test of convergence repeats only
    a step without momentum."""
    taken = chain.taken
    for k in range(1, len(taken) - 1):
        step, alone = taken[k], taken[k - 1].again is None and taken[k + 1].again is None
        if step.again is None or not alone or same(step.x, step.y):
            continue
        if abs(chain.betas[k]) > SAME_WEIGHT:
            text = say(
                "Your run makes a step again from the same point, which is neither the next step "
                "with momentum nor a restart."
            )
            detail = say(
                "step {step} leads from {start} to {last}, and this one sets out from {start} "
                "too. A restart sets out from {last}.",
                step=k + 1,
                start=shown(step.y),
                last=shown(step.x),
            )
            return Fault("wrong-momentum", text, Place(trial, k + 2, detail, (step.again,)), FLAWED)
    return None


def _weight(trial: Trial, chain: Chain, k: int, right: float) -> Place:
    """Of step k, from 0."""
    own, due = told_apart(round(chain.betas[k], 9), right)
    detail = say(
        "grad is asked for at {point}, which is the last iterate plus β = {beta} times the last "
        "move. The method may take β = {right} here.",
        point=shown(chain.taken[k].y),
        beta=own,
        right=due,
    )
    betas, call = [0.0, *np.round(chain.betas[1:], 9)], chain.taken[k].grad_call
    return beside(trial, k + 1, detail, call, say("Coefficient β"), betas, right)


def wrong_point(trial: Trial, chain: Chain, step: Step, accelerated: bool) -> Fault:
    """For a gradient step that sets out from no iterate, nor from ahead of one."""
    k, previous = len(chain.taken), chain.taken[-1]
    last, before = chain.points[k], chain.points[k - 1]
    right = last + (next_weight(chain) if accelerated else 0.0) * (last - before)
    own, due = told_apart(step.y, right)
    detail = say(
        "your last iterate is {last}, and your step sets out from {own}. The method's sets out "
        "from {right}.",
        last=shown(last),
        own=own,
        right=due,
    )
    if same(step.y, previous.y):
        text = say("Your step sets out from the same point as the one before it.")
    elif same(step.y, previous.v):
        text = say("Your run goes on from the argument of prox, not from its result.")
    elif not accelerated:
        text = say("Your gradient is not taken at the last result of prox.")
    elif multiple(step.y - last, last - previous.y) is not None:
        text = say(
            "Your momentum is along the move from the last gradient's point, not along that "
            "between the last two iterates."
        )
    else:
        text = say("Your gradient is not taken on the line through the last two iterates.")
    points = [each.y for each in (*chain.taken, step)]
    place = beside(
        trial, k + 1, detail, step.grad_call, say("Point of the gradient"), points, right
    )
    return Fault(WRONG_METHOD, text, place)
