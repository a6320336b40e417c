"""From trials to marks: which cases each criterion counts, and how the criteria add up."""

from collections.abc import Sequence
from dataclasses import dataclass

from reference.checks import judge
from reference.checks.overflow import refuse_overflow
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.trial import Trial
from reference.task import Task
from reference.text import say

OTHER_METHOD_CAP = 50.0


@dataclass(frozen=True)
class Marks:
    verdicts: dict[str, Verdict]
    criteria: dict[str, float]
    solved: list[Trial]
    score: float


def mark(task: Task, trials: Sequence[Trial]) -> Marks:
    accuracy = _accuracy(task, [trial for trial in trials if trial.answered])
    worked = [trial for trial in trials if trial.answered and accuracy.mark(trial) > 0]
    solved = [trial for trial in worked if accuracy.mark(trial) == 1]
    verdicts, criteria = {}, {}
    for name in task.weights:
        if name == "accuracy":
            verdicts[name], counted = accuracy, worked
        elif name == "method":
            # A run that failed earns nothing, but its calls can still show what went wrong.
            ran = [trial for trial in trials if trial.answered or len(trial.log)]
            verdicts[name], counted = judge(task, name, ran), worked
        else:
            verdicts[name], counted = judge(task, name, solved), solved
        criteria[name] = sum(map(verdicts[name].mark, counted)) / len(trials)
    score = sum(weight * criteria[name] for name, weight in task.weights.items())
    if any(note.code == WRONG_METHOD for verdict in verdicts.values() for note in verdict.notes):
        score = min(score, OTHER_METHOD_CAP)
    return Marks(verdicts, criteria, solved, round(score, 1))


def _accuracy(task: Task, answered: Sequence[Trial]) -> Verdict:
    idle = [trial for trial in answered if trial.log.oracles and not len(trial.log)]
    verdict = Verdict()
    text = say(
        "Your code returned an answer without calling the functions that it was given. "
        "Call the arguments, not functions of your own with the same names."
    )
    verdict.fault(idle, 0.0, "no-work", text)
    busy = [trial for trial in answered if trial not in idle]
    rest = judge(task, "accuracy", busy)
    refuse_overflow(rest, busy)
    return Verdict.joined([verdict, rest])
