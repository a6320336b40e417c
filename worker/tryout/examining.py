"""Whether an instructor's solver may stand as a task's reference. Each fault is a `Refused`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reference.cases import Case
from reference.checks import judge
from reference.checks.matched.accuracy import error_at, matched
from reference.checks.places import shown
from reference.limits import Limits
from reference.own_tasks.building import MEASURE_NAMES
from reference.own_tasks.formula_cases import shifted
from reference.problems.unimodal import Unimodal
from reference.task import Task
from reference.text import Text, say
from reference.theory import Measure
from worker.marking import failures
from worker.report import Location
from worker.running.execution import Execution, Invocation, Oracle, Runner
from worker.running.trials import ExecutedTrial, run_cases
from worker.running.variant import CALL_MARGIN, UnsolvableTask, hidden_trials, shortcoming
from worker.solvers import UploadedSolver

# Of the hidden cases. A solver that needs more redraws does not solve the task that is set.
MOST_REDRAWN = 1 / 3
# An honest solver needs about as many calls for the same problem in another place.
DEARER_ELSEWHERE, SPARE_CALLS = 10, 20


class Refused(Exception):
    def __init__(self, text: Text, location: Location | None = None) -> None:
        super().__init__(text)
        self.text, self.location = text, location


def solved(task: Task, solver: UploadedSolver, case: Case) -> ExecutedTrial:
    trial = solver.solve(task, case)
    if shortcoming(task, trial):
        raise refusal(task, solver, solver.runs[-1])
    return trial


def require_search(task: Task, solver: UploadedSolver, trial: ExecutedTrial) -> None:
    """A public case can be known by heart. Moved elsewhere, it shows whether it was."""
    moved = solver.solve(task, shifted(trial.case, np.random.default_rng(0)))
    repeats = moved.answered and np.allclose(moved.answer, trial.answer, rtol=1e-9, atol=0)
    is_dearer = len(moved.log) > DEARER_ELSEWHERE * len(trial.log) + SPARE_CALLS
    if repeats or (is_dearer and not shortcoming(task, moved)):
        text = say(
            "The solver returns the right point without the calls to find it: with the same "
            "problem moved elsewhere, it gives the old answer or needs far more calls."
        )
        raise Refused(_about(trial.case, text))


def drawn(task: Task, solver: UploadedSolver, seed: int) -> tuple[list[ExecutedTrial], Text | None]:
    """The seed's hidden trials, and why the first redraw was needed."""
    most = MOST_REDRAWN * sum(family.count for family in task.hidden)
    misses: list[Refused] = []

    def solve(task: Task, case: Case) -> ExecutedTrial:
        if shortcoming(task, trial := solver.solve(task, case)):
            misses.append(refusal(task, solver, solver.runs[-1]))
            if len(misses) > most:
                text = say(
                    "The solver fails too many of the hidden problems. This is the first. {reason}",
                    reason=misses[0].text,
                )
                raise Refused(text, misses[0].location)
        return trial

    try:
        return hidden_trials(task, seed, solve), misses[0].text if misses else None
    except UnsolvableTask as error:
        raise (misses[0] if misses else Refused(error.text)) from None


def again(
    task: Task, solver: UploadedSolver, first: Sequence[ExecutedTrial]
) -> list[ExecutedTrial]:
    """The solver as a student. Where its calls are required, they must be the same."""
    trials = run_cases(task, first, _Reseeded(solver.runner))
    for trial in trials if matched(first[0]).same_calls else ():
        now, before = (each.log.points(*each.log.oracles) for each in (trial, trial.baseline))
        if not np.array_equal(now, before, equal_nan=True):
            text = say(
                "The solver makes other calls when it is run again, so its sequence of calls "
                "cannot be required. Take the randomness out, or do not require the sequence."
            )
            raise Refused(_about(trial.case, text))
    return trials


def refusal(task: Task, solver: UploadedSolver, trial: ExecutedTrial) -> Refused:
    """For a run that falls short, with all that the instructor needs to mend it."""
    assert trial.execution
    if trial.bad_return:
        return Refused(_about(trial.case, trial.bad_return))
    if not trial.answered:
        text = failures.explain(solver.program, trial.execution, task.limits, hidden=False)
        frames = failures.traceback_of(solver.program, trial.execution)
        return Refused(_about(trial.case, text), frames[-1] if frames else None)
    if not (notes := judge(task, "accuracy", [trial]).notes):
        text = say(
            "The reference solver needs {calls} calls, so the limit must be at least {limit}.",
            calls=len(trial.log),
            limit=len(trial.log) * CALL_MARGIN,
        )
        return Refused(_about(trial.case, text))
    text = notes[0].text
    if notes[0].code == "inaccurate":
        text = say(
            "The solver returns {answer}, and the minimiser is {minimiser}. {miss} {advice}",
            answer=shown(trial.answer),
            minimiser=shown(trial.case.problem.minimiser),
            miss=text,
            advice=_advice(trial),
        )
    return Refused(_about(trial.case, text))


def _advice(trial: ExecutedTrial) -> Text:
    is_free = not isinstance(trial.case.problem, Unimodal) and "cons" not in trial.log.oracles
    for measure in Measure:
        fits = is_free or measure is not Measure.GRADIENT
        if fits and error_at(trial, trial.answer, measure) <= trial.eps:
            return say(
                "It does meet eps as {measure}: let eps mean that, or tighten its stopping test.",
                measure=MEASURE_NAMES[measure],
            )
    return say("Mend the solver or its stopping test, or leave out problems of this kind.")


def _about(case: Case, text: Text) -> Text:
    return say("Case {case} ({kind}): {reason}", case=case.name, kind=Text(case.kind), reason=text)


class _Reseeded:
    """A sandbox seeds the global generators alike for each case, which would hide their use."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner

    def load(self, functions: Sequence[str], limits: Limits) -> Execution:
        return self._runner.load(functions, limits)

    def run(self, invocation: Invocation, oracle: Oracle) -> Execution:
        return self._runner.run(replace(invocation, seed=invocation.seed + 1), oracle)
