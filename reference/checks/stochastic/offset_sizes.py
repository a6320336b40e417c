"""The size of an annealer's offsets: while the chain is hot, over the run, and at its end."""

import math
from collections.abc import Sequence

import numpy as np

from reference.checks.places import Place, shown
from reference.checks.stochastic.chance import BARELY_PROVEN, FLAWED
from reference.checks.stochastic.walk_places import at_proposal
from reference.checks.verdict import Verdict
from reference.evidence.stochastic.decisions import OffsetLaw
from reference.evidence.stochastic.proposals import Draws, proposals_of
from reference.evidence.trial import Trial
from reference.text import say

# Root mean square of a coordinate. The statement's ranges give 0.4 to 1, measured to 4%.
SIZE_BAND = (0.2, 1.4)
# The first tenth of the runs shows about 300 coordinates. With fewer than this, r is not judged.
HOT_PART, LEAST_COORDINATES = 1 / 10, 220
# The statement's 0.7 to 1, and six standard deviations of each estimate.
UNIFORM_R, NORMAL_R = (0.58, 1.18), (0.53, 1.27)
# The largest of those coordinates over their root mean square is 1.73 ± 0.05 for uniform draws,
# 2 in a ball, and under 1.85 for normal ones with a chance below 1e-7.
MOST_UNIFORM_PEAK, LEAST_NORMAL_PEAK = 2.4, 1.85
# Root mean square over the last twentieth, measured to 6%. r = 0.03 gives 0.017 with uniform draws.
LEAST_FINAL_UNIFORM, LEAST_FINAL_NORMAL = 0.012, 0.019


def judge_size(
    verdict: Verdict, trials: Sequence[Trial], draws: Sequence[Draws], law: OffsetLaw
) -> None:
    """Offsets may shrink later in the run, but never grow."""
    early = float(np.mean(law.sizes[:2]))
    widest = max(early, float(np.median(law.sizes[-4:])))
    if (excess := max(SIZE_BAND[0] / early, widest / SIZE_BAND[1])) > 1:
        size = early if early < SIZE_BAND[0] else widest
        text = say(
            "A coordinate of your offsets has a root mean square of {size}, where the statement's "
            "range of r gives 0.4 to 1.",
            size=size,
        )
        if size < SIZE_BAND[0] <= _first_size(draws):
            text = say(
                "Your first offset has a usual size, but the next ones shrink at once: a "
                "coordinate has a root mean square of only {size}.",
                size=size,
            )
        mark, place = (
            max(FLAWED, BARELY_PROVEN / excess),
            _offset(draws, 0 if size == early else -1),
        )
        verdict.fault(trials, mark, "proposal-size", text, place)
    else:
        _judge_radius(verdict, trials, draws, law)


def _first_size(draws: Sequence[Draws]) -> float:
    """The first proposal is drawn around x0, whatever the chain decides later."""
    runs = (proposals_of(each.trial) for each in draws)
    return float(np.sqrt(np.mean(np.concatenate([run.points[0] - run.start for run in runs]) ** 2)))


def _judge_radius(
    verdict: Verdict, trials: Sequence[Trial], draws: Sequence[Draws], law: OffsetLaw
) -> None:
    hot = (
        each.where(each.steps <= HOT_PART * each.trial.case.arguments["steps"]) for each in draws
    )
    coordinates = np.concatenate([each.offsets.ravel() for each in hot])
    if coordinates.size < LEAST_COORDINATES:
        return
    size, largest = float(np.sqrt(np.mean(coordinates**2))), float(np.abs(coordinates).max())
    uniform = largest <= min(MOST_UNIFORM_PEAK * size, UNIFORM_R[1])
    uniform &= math.sqrt(3) * size >= UNIFORM_R[0]
    normal = largest >= LEAST_NORMAL_PEAK * size and NORMAL_R[0] <= size <= NORMAL_R[1]
    if not (uniform or normal):
        text = say(
            "In the first tenth of the run a coordinate of your offsets has a root mean square of "
            "{size} and reaches {largest}. That fits no r from 0.7 to 1, with uniform or normal "
            "draws.",
            size=size,
            largest=largest,
        )
        verdict.fault(trials, BARELY_PROVEN, "proposal-size", text, _offset(draws, 0))
    elif law.sizes[-1] < (LEAST_FINAL_UNIFORM if uniform else LEAST_FINAL_NORMAL):
        text = say(
            "By the end of the run a coordinate of your offsets has a root mean square of only "
            "{size}, where r may shrink no further than to 0.03.",
            size=float(law.sizes[-1]),
        )
        verdict.fault(trials, BARELY_PROVEN, "proposal-size", text, _offset(draws, -1))


def _offset(draws: Sequence[Draws], which: int) -> Place:
    run = min((each for each in draws if each.steps.size), key=lambda each: each.trial.case.hidden)
    detail = say("the offset from the current state is {offset}.", offset=shown(run.offsets[which]))
    return at_proposal(run.trial, int(run.steps[which]), detail)
