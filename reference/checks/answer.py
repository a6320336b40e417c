"""Accuracy of an answer that can be judged without the log."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from reference.cases import Case
from reference.checks.answers.mismatch import AGREEING, Pair, beside, pattern
from reference.checks.course import Course
from reference.checks.places import Place
from reference.checks.scales import by_digits
from reference.checks.verdict import Rank, Verdict
from reference.evidence.trial import Trial
from reference.task import Mistake
from reference.text import Text, say

Distance = Callable[[Any, Any], float]
ERROR = ("error", say("Error of the answer"))


def relative_distance(answer: Any, right: Any) -> float:
    """In units of the right answer's size, or of 1 where that is less. Words and None are
    either equal or infinitely far apart."""
    if isinstance(right, tuple):
        return float(np.max(list(map(relative_distance, answer, right))))
    if answer is None or right is None or isinstance(right, str):
        return 0.0 if type(answer) is type(right) and answer == right else np.inf
    if np.shape(answer) != np.shape(right):
        return np.inf
    return float(np.linalg.norm(answer - right)) / max(float(np.linalg.norm(right)), 1.0)


def right(
    trials: Sequence[Trial],
    *,
    text: Text,
    tolerance: float = 0.0,
    distance: Distance = relative_distance,
    error: Callable[[Case, Any], float] | None = None,
    mistakes: Sequence[Mistake] = (),
    figure: tuple[str, Text] = ERROR,
    compare: Callable[[Case, Any], Text] | None = None,
    explain: Callable[[Sequence[Trial]], Course | None] | None = None,
) -> Verdict:
    """Within `tolerance` of `case.expected`, or by `error(case, answer)` where many are right.

    A mistake's formula takes the case and gives the answer that the mistake leads to. Where none
    fits, `explain` is given the wrong trials; by default it looks for a factor or a block of wrong
    entries. `compare(case, answer)` words a wrong answer beside the right one.
    """
    verdict = Verdict()
    errors = {
        trial: error(trial.case, trial.answer)
        if error
        else distance(trial.answer, trial.case.expected)
        for trial in trials
    }

    def place(trial: Trial) -> Place | None:
        if compare:
            return Place(trial, None, compare(trial.case, trial.answer))
        if error:
            return None
        return Place(trial, None, beside(trial.answer, trial.case.expected, tolerance))

    def matches(trial: Trial, mistake: Mistake) -> bool:
        return distance(trial.answer, mistake.formula(trial.case)) <= tolerance

    wrong = [trial for trial in trials if not errors[trial] <= tolerance]
    for trial in wrong:
        mark = by_digits(errors[trial], 1.0, tolerance) if tolerance else 0.0
        verdict.fault(trial, mark, "inaccurate", text, place(trial))
    if refuse_one_answer(verdict, trials):
        return verdict
    # Each function of a task has slips of its own.
    for function in dict.fromkeys(trial.case.function for trial in wrong):
        every = [trial for trial in trials if trial.case.function == function]
        missed = [trial for trial in every if trial in wrong]
        if found := _likeliest(mistakes, matches, every, missed):
            mistake, alike = found
            shown_on = min(alike, key=lambda trial: trial.case.hidden)
            verdict.fault(alike, 1.0, mistake.code, mistake.text, place(shown_on))
        elif course := explain(missed) if explain else not error and _pattern(missed, tolerance):
            verdict.fault(missed, 1.0, *course)
    if tolerance:
        verdict.measure(*figure, errors, theory=tolerance)
    return verdict


def refuse_one_answer(verdict: Verdict, trials: Sequence[Trial]) -> bool:
    """Takes back the cases in which a constant happens to be right."""
    wrong = [note for note in verdict.notes if note.mark < 1]
    if len(trials) <= 2 or not wrong or len({repr(trial.answer) for trial in trials}) > 1:
        return False
    note = min(wrong, key=lambda each: each.trials[0].case.hidden)
    # Code that makes calls may reach one answer by a fault that its calls show.
    rank = Rank.COURSE if len(trials[0].log) else Rank.CAUSE
    text = say("The answer is the same for every case.")
    verdict.fault(trials, 0.0, "no-work", text, note.place, rank)
    return True


def _likeliest(
    mistakes: Sequence[Mistake],
    matches: Callable[[Trial, Mistake], bool],
    every: Sequence[Trial],
    missed: Sequence[Trial],
) -> tuple[Mistake, list[Trial]] | None:
    """It gives nearly all the wrong answers, and would have spoiled none of the right ones."""
    fitting = [
        (mistake, alike)
        for mistake in mistakes
        if len(alike := [t for t in missed if matches(t, mistake)]) >= AGREEING * len(missed)
        and all(matches(trial, mistake) for trial in every if trial not in missed)
    ]
    return max(fitting, key=lambda each: len(each[1]), default=None)


def _pattern(missed: Sequence[Trial], tolerance: float) -> Course | None:
    pairs = [
        Pair(trial, trial.answer, trial.case.expected, tolerance)
        for trial in missed
        if isinstance(trial.answer, np.ndarray)
        and trial.answer.shape == np.shape(trial.case.expected)
    ]
    return pattern(pairs) if len(pairs) == len(missed) else None
