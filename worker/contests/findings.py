"""Why an entry has no more digits. Of a hidden problem they tell only its kind and counts."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from reference.contests.progress import Progress
from reference.contests.rules import Contest
from reference.task import Task
from reference.text import Text, say
from worker.contests.heats import rules_of
from worker.intake.program import Program
from worker.marking import failures
from worker.marking.findings import failed_runs
from worker.report import BaselineResult, ContestResult, Finding
from worker.running.trials import ExecutedTrial, out_of_budget

# Shares of the budget. Less than these is the remainder of a step, or a careless call or two.
UNUSED, REPEATED = 0.25, 0.1
# Digits. A run that gains fewer has not moved its gap by a quarter.
NO_GAIN = 0.1


class Run(NamedTuple):
    trial: ExecutedTrial
    progress: Progress
    baselines: dict[str, Progress]


def findings_of(
    task: Task, program: Program, runs: Sequence[Run], counted: Sequence[Run], result: ContestResult
) -> tuple[Finding, ...]:
    """Failures, waste that is the rule, where the entry falls behind, and then rarer waste."""
    contest = rules_of(task)
    short = [run for run in runs if run.progress.digits < contest.digits]
    whole = [run for run in short if _ended_well(task, run.trial)]
    habits = sorted(_habits(contest, whole), key=lambda each: -len(each.cases))
    common = [each for each in habits if 2 * len(each.cases) >= len(runs)]
    behind = [_behind(each, counted, result) for each in result.baselines if not each.beaten]
    found = [*_failures(task, program, runs, short), *common, *reversed(behind)]
    if result.digits < contest.digits and not behind:
        found.append(_weakest(contest, counted))
    return (*found, *habits[len(common) :])


def _ended_well(task: Task, trial: ExecutedTrial) -> bool:
    """What is returned hardly matters, so returning nothing is no failure."""
    return trial.answered or bool(trial.bad_return) or out_of_budget(task, trial)


def _failures(
    task: Task, program: Program, runs: Sequence[Run], short: Sequence[Run]
) -> list[Finding]:
    """One that came after every digit was reached has cost nothing."""
    costly = {run.trial for run in short if not _ended_well(task, run.trial)}
    trials = [replace(run.trial, answered=run.trial not in costly) for run in runs]
    found = [
        Finding(
            code=group.speaker.code,
            text=group.speaker.text,
            cases=tuple(trial.case.name for trial in group.trials),
            location=line,
        )
        for group, line in failed_runs(task, program, trials).items()
    ]
    return [*(failures.completed(program, first, trials) for first in found[:1]), *found[1:]]


def _habits(contest: Contest, runs: Sequence[Run]) -> Iterator[Finding]:
    budget, chosen = contest.budget, defaultdict(list)
    for run in runs:
        if code := _habit(budget, run.progress):
            chosen[code].append(run)
    for code, among in chosen.items():
        text = _told(code, budget, [run.progress for run in among])
        yield Finding(code=code, text=text, criterion="accuracy", cases=_names(among))
    if wasteful := [run for run in runs if run.progress.repeated >= REPEATED * budget]:
        text = say(
            "On average {spent} of the budget of {budget} goes on calls that were made before at "
            "the same point. Keep the values that you have paid for.",
            spent=fmean(run.progress.repeated for run in wasteful),
            budget=budget,
        )
        yield Finding(
            code="repeated-calls", text=text, criterion="accuracy", cases=_names(wasteful)
        )


def _habit(budget: int, progress: Progress) -> str | None:
    if not progress.spent:
        return "no-work"
    if len(progress.records) == 1:
        return "no-progress"
    if progress.spent <= (1 - UNUSED) * budget:
        return "budget-unused"
    return "stalled" if progress.digits - progress.digits_for(budget / 2) < NO_GAIN else None


def _told(code: str, budget: int, runs: Sequence[Progress]) -> Text:
    digits = fmean(each.digits for each in runs)
    if code == "no-work":
        return say("Your code makes no call to the functions that it is given.")
    if code == "no-progress":
        return say(
            "No point that your code asks about is better than the start. "
            "Check the sign and the length of its steps."
        )
    if code == "budget-unused":
        return say(
            "Your code stops with {left} of the budget of {budget} unspent, at {digits} digits on "
            "average. Budget that is saved earns nothing: go on for as long as it lasts.",
            left=budget - fmean(each.spent for each in runs),
            budget=budget,
            digits=digits,
        )
    return say(
        "In these cases the second half of the budget brings almost no gain: the best point stays "
        "at {digits} digits on average. Look for steps that shrink to nothing, overshoot or "
        "zigzag.",
        digits=digits,
    )


def _behind(baseline: BaselineResult, counted: Sequence[Run], result: ContestResult) -> Finding:
    def theirs(run: Run) -> float:
        return run.baselines[baseline.task].digits

    worst = _least_kind(counted, lambda run: run.progress.digits - theirs(run))
    text = say(
        "The baseline {baseline} is not beaten: it reaches {theirs} digits on average, and your "
        "code {own}.",
        baseline=baseline.task,
        theirs=f"{baseline.digits:.2f}",
        own=f"{result.digits:.2f}",
    )
    if baseline.digits > result.digits:
        where = say(
            "It gains most on the family “{kind}”, with {theirs} digits against {own}.",
            kind=Text(worst[0].trial.case.kind),
            theirs=f"{fmean(map(theirs, worst)):.2f}",
            own=f"{fmean(run.progress.digits for run in worst):.2f}",
        )
        text = say("{problem} {advice}", problem=text, advice=where)
    return Finding(
        code="baseline-ahead",
        text=text,
        criterion="baselines",
        cases=_names([run for run in counted if theirs(run) > run.progress.digits]),
        points=baseline.marks,
    )


def _weakest(contest: Contest, counted: Sequence[Run]) -> Finding:
    worst = _least_kind(counted, lambda run: run.progress.digits)
    text = say(
        "Most digits are still to be won on the family “{kind}”, where your code reaches {own} of "
        "{most} on average.",
        kind=Text(worst[0].trial.case.kind),
        own=f"{fmean(run.progress.digits for run in worst):.2f}",
        most=contest.digits,
    )
    return Finding(code="digits-short", text=text, criterion="accuracy", cases=_names(worst))


def _least_kind(runs: Sequence[Run], measure: Callable[[Run], float]) -> list[Run]:
    by_kind = defaultdict(list)
    for run in runs:
        by_kind[run.trial.case.kind].append(run)
    return min(by_kind.values(), key=lambda among: fmean(map(measure, among)))


def _names(runs: Sequence[Run]) -> tuple[str, ...]:
    return tuple(run.trial.case.name for run in runs)
