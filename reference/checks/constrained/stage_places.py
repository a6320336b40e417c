"""Places in a run of a penalty or barrier method. A step is a gradient point of the trace."""

import math

from reference.checks.places import Place, Row, shown
from reference.evidence.constrained.searches import step_at
from reference.evidence.constrained.stages import Stage
from reference.evidence.trial import Trial
from reference.text import Text, say


def at_stage(trial: Trial, stage: Stage, detail: Text) -> Place:
    return Place(trial, step_at(trial, stage.call), detail, (stage.call,))


def change_of_t(trial: Trial, before: Stage, after: Stage, due: tuple[float, ...]) -> Place:
    """`due` holds the least and the greatest t that may follow `before`."""
    steps = step_at(trial, before.call), step_at(trial, after.call)
    detail = say(
        "your run reaches {point}, the minimiser for t ≈ {t}. The stage before it, at step "
        "{earlier}, has t ≈ {before}.",
        point=shown(after.point),
        t=after.t,
        earlier=steps[0],
        before=before.t,
    )
    rows = Row(steps[0], (before.t,), ()), Row(steps[1], (after.t,), due)
    return Place(trial, steps[1], detail, (after.call,), say("t, and its allowed range"), rows)


def ended_at(trial: Trial, stage: Stage) -> Place:
    detail = say(
        "your run ends at {point}, where the constraints are {values}.",
        point=shown(stage.point),
        values=shown(trial.case.problem.cons(stage.point), 3),
    )
    return at_stage(trial, stage, detail)


def unsolved_at(trial: Trial, stage: Stage) -> Place:
    if math.isnan(stage.slope):
        detail = say(
            "a solve ends at {point}, where the greatest constraint is {greatest} and the inner "
            "function is not defined.",
            point=shown(stage.point),
            greatest=shown(trial.case.problem.cons(stage.point).max(), 3),
        )
    else:
        detail = say(
            "a solve ends at {point}, where the greatest constraint is {greatest}. Whatever t is, "
            "the inner gradient there is at least {length} long, and eps is {eps}.",
            point=shown(stage.point),
            greatest=shown(trial.case.problem.cons(stage.point).max(), 3),
            length=shown(stage.slope, 3),
            eps=shown(trial.eps),
        )
    return at_stage(trial, stage, detail)
