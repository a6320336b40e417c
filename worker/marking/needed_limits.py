"""The limits that a changed task's cases need, found while they are vetted."""

import math
from dataclasses import replace

from reference.cases import Case
from reference.customisation import MAX_CALLS, MAX_WALL_SECONDS
from reference.limits import Limits
from reference.refusal import Refusal
from reference.task import Task
from reference.text import Text, say
from worker.running.execution import Ending
from worker.running.trials import ExecutedTrial
from worker.running.variant import CALL_MARGIN, reference_trial, shortcoming

# Times on offer keep the default limits' proportion to calls.
_USUAL = Limits()


class Needs:
    """Runs the reference past the task's call limit, and remembers the longest run."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._calls = 0
        self._name: Text | str = ""

    def trial(self, case: Case) -> ExecutedTrial:
        """For a case that has no other name than that in a report."""
        name = say("Case {case}", case=case.name)
        try:
            return self.solved(case, name)
        except Refusal as refusal:
            raise Refusal(say("{field}: {reason}", field=name, reason=refusal.text)) from None

    def solved(self, case: Case, name: Text) -> ExecutedTrial:
        """Raises `Refusal` if no limit would make the case fit for students."""
        most = max(MAX_CALLS, self._task.limits.calls)
        trial = reference_trial(_with_calls(self._task, most // CALL_MARGIN), case)
        if trial.execution and trial.execution.ending is Ending.CALL_LIMIT:
            text = say(
                "The reference solver does not stop within {calls} calls, so even the highest "
                "limit, {limit}, would not do. Choose a larger eps, a start nearer to the minimum "
                "or a function with a less narrow ravine.",
                calls=len(trial.log),
                limit=most,
            )
            raise Refusal(text)
        if reason := shortcoming(_with_calls(self._task, most), trial):
            raise Refusal(reason)
        if len(trial.log) > self._calls:
            self._calls, self._name = len(trial.log), name
        return trial

    def task_with_enough(self) -> Task:
        return _with_calls(self._task, self._limit)

    def require(self) -> None:
        """Raise `Refusal`, with an offer, if the task's own limit is too low."""
        if self._limit == self._task.limits.calls:
            return
        text = say(
            "{name}: the reference solver needs {calls} calls, so the limit must be at least "
            "{least}. A limit of {limit} calls would do for all cases.",
            name=self._name,
            calls=self._calls,
            least=CALL_MARGIN * self._calls,
            limit=self._limit,
        )
        times = self._times(self._limit)
        for advice in self._about(times):
            text = say("{problem} {advice}", problem=text, advice=advice)
        raise Refusal(text, "limits", {"calls": self._limit, **times})

    def warnings(self) -> list[Text]:
        """For a call limit that was raised without the times."""
        return self._about(self._times(CALL_MARGIN * self._calls))

    @property
    def _limit(self) -> int:
        """The task's own, or the round number next above what is needed."""
        least = CALL_MARGIN * self._calls
        if least <= self._task.limits.calls:
            return self._task.limits.calls
        unit = 10 ** max(len(str(least)) - 2, 1)
        return min(unit * math.ceil(least / unit), MAX_CALLS)

    def _times(self, calls: int) -> dict[str, int]:
        """Those that are too short for so many calls."""
        growth, limits = calls / _USUAL.calls, self._task.limits
        wanted = {
            "cpu_seconds": math.ceil(growth * _USUAL.cpu_seconds),
            "wall_seconds": min(math.ceil(growth * _USUAL.wall_seconds), MAX_WALL_SECONDS),
        }
        return {k: v for k, v in wanted.items() if growth > 1 and v > getattr(limits, k)}

    def _about(self, times: dict[str, int]) -> list[Text]:
        if not times:
            return []
        limits = self._task.limits.model_copy(update=times)
        text = say(
            "With so many calls, allow {cpu} s of processor time and {wall} s in all for a case.",
            cpu=limits.cpu_seconds,
            wall=limits.wall_seconds,
        )
        return [text]


def _with_calls(task: Task, calls: int) -> Task:
    return replace(task, limits=task.limits.model_copy(update={"calls": calls}))
