"""Recognises code that is written for one number of variables."""

import re
from collections.abc import Sequence

import numpy as np

from reference.text import Text, say
from worker.running.execution import Ending
from worker.running.trials import ExecutedTrial

_OF_SIZE = re.compile(
    r"IndexError|TypeError: .*positional argument"
    r"|(Value|LinAlg)Error: .*(shape|unpack|dimension|size|length)"
)


def fixed_size(trial: ExecutedTrial, trials: Sequence[ExecutedTrial]) -> Text | None:
    """Why `trial` raised, if the public cases of one size ran and only those of others raise."""
    public = [each for each in trials if not each.case.hidden]
    ran = {_size(each) for each in public if each.answered}
    raised = {_size(each) for each in public if _raised_on_size(each)}
    if len(ran) != 1 or not raised or ran & raised or _size(trial) in ran:
        return None
    if not trial.case.hidden and _raised_on_size(trial):
        cause = say(
            "This case has {count} variables, and your code runs only with {own}.",
            count=_size(trial),
            own=min(ran),
        )
    elif trial.case.hidden and trial.execution and trial.execution.ending is Ending.EXCEPTION:
        cause = say(
            "The public cases show that your code runs only with {own} variables.", own=min(ran)
        )
    else:
        return None
    advice = say(
        "A point can have any length, in the method and in its wrapper: the number of variables "
        "is len(x0)."
    )
    return say("{problem} {advice}", problem=cause, advice=advice)


def _size(trial: ExecutedTrial) -> int:
    return int(np.size(trial.case.arguments.get("x0", ())))


def _raised_on_size(trial: ExecutedTrial) -> bool:
    run = trial.execution
    return bool(run and _OF_SIZE.match(f"{run.error_type}: {run.error_message[:500]}"))
