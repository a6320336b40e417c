"""From trials to marks: which cases each criterion counts, and how the criteria add up."""

from collections.abc import Sequence
from dataclasses import dataclass

from reference.checks import judge
from reference.checks.diagnosis import diagnose
from reference.checks.overflow import refuse_overflow
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.length import shows_a_rate
from reference.evidence.trial import Trial
from reference.task import Task
from reference.text import say

OTHER_METHOD_CAP = 50.0
# In points. A wrong answer or a wrong step is a fault of the code, however few cases show it.
LEAST_LOSS = 6.0
_ALL_OR_FAULTY = ("accuracy", "method")


@dataclass(frozen=True)
class Marks:
    verdicts: dict[str, Verdict]
    criteria: dict[str, float]
    solved: list[Trial]
    score: float
    earned: dict[str, dict[Trial, float]]
    """What each trial adds to each criterion: its mark, as far as its answer lets that count."""


def mark(task: Task, trials: Sequence[Trial]) -> Marks:
    accuracy = _accuracy(task, [trial for trial in trials if trial.answered])
    worked = [trial for trial in trials if trial.answered and accuracy.mark(trial) > 0]
    solved = [trial for trial in worked if accuracy.mark(trial) == 1]
    shown = [trial for trial in worked if trial in solved or shows_a_rate(trial)]
    verdicts, earned = {}, {}
    for name in task.weights:
        if name == "accuracy":
            unsolved = [trial for trial in trials if trial not in solved]
            verdicts[name], counted = Verdict.joined([accuracy, diagnose(unsolved)]), worked
        elif name == "method":
            # A run that failed earns nothing, but its calls can still show what went wrong.
            ran = [trial for trial in trials if trial.answered or len(trial.log)]
            verdicts[name], counted = judge(task, name, ran), worked
        else:
            verdicts[name], counted = judge(task, name, shown), shown
        # Calls are worth only the digits that they bought.
        worth = accuracy.mark if name == "evaluations" else lambda trial: 1.0
        earned[name] = {trial: verdicts[name].mark(trial) * worth(trial) for trial in counted}
    criteria = {name: sum(each.values()) / len(trials) for name, each in earned.items()}
    for name in _ALL_OR_FAULTY:
        if task.weights.get(name) and _found_fault(name, verdicts[name], trials):
            criteria[name] = min(criteria[name], max(1 - LEAST_LOSS / task.weights[name], 0))
    score = sum(weight * criteria[name] for name, weight in task.weights.items())
    if _is_another_method(task, verdicts):
        score = min(score, OTHER_METHOD_CAP)
    return Marks(verdicts, criteria, solved, round(score, 1), earned)


def gained(task: Task, trials: Sequence[Trial]) -> list[Trial]:
    """The trials with some accuracy. No other earns anything."""
    answered = [trial for trial in trials if trial.answered]
    accuracy = _accuracy(task, answered)
    return [trial for trial in answered if accuracy.mark(trial) > 0]


def _found_fault(name: str, verdict: Verdict, trials: Sequence[Trial]) -> bool:
    # A case without an answer loses all of its points, which is often enough already.
    failed = sum(not trial.answered for trial in trials)
    unanswered = name == "accuracy" and 0 < 100 * failed < LEAST_LOSS * len(trials)
    return unanswered or any(mark < 1 for mark in verdict.marks.values())


def _is_another_method(task: Task, verdicts: dict[str, Verdict]) -> bool:
    """An instructor who gives the method no weight accepts any."""
    noted = any(note.code == WRONG_METHOD for each in verdicts.values() for note in each.notes)
    return noted and task.weights.get("method") != 0


def _accuracy(task: Task, answered: Sequence[Trial]) -> Verdict:
    idle = [trial for trial in answered if trial.log.oracles and not len(trial.log)]
    verdict = Verdict()
    text = say(
        "Your code returns an answer without one call to the functions that it is given, so the "
        "answer cannot depend on them."
    )
    verdict.fault(idle, 0.0, "no-work", text)
    busy = [trial for trial in answered if trial not in idle]
    rest = judge(task, "accuracy", busy)
    refuse_overflow(rest, busy)
    return Verdict.joined([verdict, rest])
