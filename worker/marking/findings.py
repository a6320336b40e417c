"""Merges what was noted on each case into a short list, with the first thing to fix on top."""

from collections.abc import Iterable, Sequence

from reference.checks.verdict import WRONG_METHOD, Note
from reference.task import Task
from reference.text import say
from worker.intake.program import Program
from worker.marking import failures
from worker.marking.failures import traceback_of
from worker.marking.scoring import Marks
from worker.report import Finding, Location
from worker.running.execution import Ending
from worker.running.trials import ExecutedTrial

# Causes come before their effects: a wrong direction explains a run that never stops, and slow
# convergence explains too many calls.
_CRITERIA = ("method", None, "accuracy", "convergence", "evaluations")
_BROKEN_CODE = ("forbidden-import", "exception", "bad-return")
_SYMPTOMS = ("inaccurate", "too-many-evaluations")


def findings_of(
    task: Task, program: Program, trials: Sequence[ExecutedTrial], marks: Marks
) -> tuple[Finding, ...]:
    findings = _failures(task, program, trials)
    for criterion, verdict in marks.verdicts.items():
        findings += [_finding(group, criterion) for group in _grouped(verdict.notes)]
    return tuple(sorted(findings, key=_urgency))


def _failures(task: Task, program: Program, trials: Sequence[ExecutedTrial]) -> list[Finding]:
    groups: dict[tuple[object, ...], list[Note]] = {}
    places: dict[tuple[object, ...], Location | None] = {}
    for trial in trials:
        if trial.answered:
            continue
        note = _failure(task, program, trial)
        frames = traceback_of(program, trial.execution) if trial.execution else ()
        ending = trial.execution and trial.execution.ending
        # Where a limit strikes inside a loop is chance, so only exceptions are told apart by line.
        line = frames[-1:] if ending is Ending.EXCEPTION else ()
        key: tuple[object, ...] = (ending, trial.bad_return and trial.bad_return.template, line)
        groups.setdefault(key, []).append(note)
        places[key] = places.get(key) or (frames[-1] if frames else None)
    return [_finding(group, None, places[key]) for key, group in groups.items()]


def _failure(task: Task, program: Program, trial: ExecutedTrial) -> Note:
    if trial.bad_return:
        return Note("bad-return", trial.bad_return, (trial,))
    if trial.execution is None:
        text = say("The remaining cases were not run, because so many before them had hit a limit.")
        return Note("skipped", text, (trial,))
    text = failures.explain(program, trial.execution, task.limits, hidden=trial.case.hidden)
    return Note(failures.OUTCOMES[trial.execution.ending], text, (trial,))


def _grouped(notes: Iterable[Note]) -> list[list[Note]]:
    groups: dict[tuple[str, str], list[Note]] = {}
    for note in notes:
        groups.setdefault((note.code, note.text.template), []).append(note)
    return list(groups.values())


def _finding(notes: list[Note], criterion: str | None, location: Location | None = None) -> Finding:
    """Speaks with the first case's figures: a public one, which the student can rerun, if any."""
    names = dict.fromkeys(trial.case.name for note in notes for trial in note.trials)
    first = notes[0]
    return Finding(
        code=first.code, text=first.text, criterion=criterion, cases=tuple(names), location=location
    )


def _urgency(finding: Finding) -> tuple[int, bool, int]:
    stage = -1 if finding.code in _BROKEN_CODE else _CRITERIA.index(finding.criterion)
    return stage, finding.code in (*_SYMPTOMS, WRONG_METHOD, "skipped"), -len(finding.cases)
