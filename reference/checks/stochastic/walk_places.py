"""Places in a random walk, whose steps are its proposals."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Matrix
from reference.checks.places import Place, rows_to, shown, told_apart
from reference.evidence.stochastic.proposals import Draws, proposals_of
from reference.evidence.trial import Trial
from reference.text import Text, say


def at_proposal(
    trial: Trial, step: int, detail: Text, own: Matrix | None = None, method: Matrix | None = None
) -> Place:
    """`own` and `method` hold a point for each step."""
    calls = proposals_of(trial).calls[step - 1 : step]
    if own is None or method is None:
        return Place(trial, step, detail, calls)
    return Place(trial, step, detail, calls, say("Point"), rows_to(step, own, method))


def first_offset(
    runs: Sequence[Draws], test: Callable[[Matrix], NDArray[np.bool_]]
) -> Place | None:
    """The first offset that passes the test, on a public case if any has one."""
    for run in sorted(runs, key=lambda each: each.trial.case.hidden):
        if run.steps.size and (found := run.where(test(run.offsets))).steps.size:
            offset = shown(found.offsets[0])
            detail = say("the offset from the current state is {offset}.", offset=offset)
            return at_proposal(run.trial, int(found.steps[0]), detail)
    return None


def lost_lowest(trial: Trial) -> Place:
    run = proposals_of(trial)
    step = int(np.argmin(run.values)) + 1
    answer, lowest = told_apart(trial.answer, run.points[step - 1])
    detail = say(
        "this step finds your lowest point, {lowest}. The answer is {answer}.",
        lowest=lowest,
        answer=answer,
    )
    return at_proposal(trial, step, detail)
