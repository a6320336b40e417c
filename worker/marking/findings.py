"""Merges what was noted on each case into a short list, with the first thing to fix on top."""

from collections.abc import Sequence
from dataclasses import replace

from reference.checks.verdict import Note, Rank
from reference.evidence.trial import Failure
from reference.task import Task
from reference.text import say
from worker.intake.program import Program
from worker.marking import failures
from worker.marking.blame import Group, in_order
from worker.marking.dimensions import fixed_size
from worker.marking.placing import placed
from worker.marking.scoring import Marks
from worker.report import Finding, Location
from worker.running.execution import Ending
from worker.running.trials import ExecutedTrial


def findings_of(
    task: Task, program: Program, trials: Sequence[ExecutedTrial], marks: Marks
) -> tuple[Finding, ...]:
    program = failures.as_run(program, trials)
    lines = failed_runs(task, program, trials)
    groups = list(lines)
    for criterion, verdict in marks.verdicts.items():
        by_code: dict[str, list[Note]] = {}
        for note in verdict.notes:
            by_code.setdefault(note.code, []).append(note)
        groups += [Group(criterion, notes) for notes in by_code.values()]
    ordered = in_order(task, trials, marks, groups)
    for group, line in list(lines.items()):
        # With no call to point at, the line where the code stood is the best that is known.
        if group.cause and group.cause.speaker.code == "never-calls" and line:
            lines[group.cause] = line
    findings = [_finding(program, group, lines.get(group)) for group in ordered]
    if ordered:
        findings[0] = _with_error(program, findings[0], ordered[0], trials)
    if len(marks.solved) < len(trials):
        findings[:1] = [failures.completed(program, first, trials) for first in findings[:1]]
    return tuple(findings)


def _with_error(
    program: Program, finding: Finding, group: Group, trials: Sequence[ExecutedTrial]
) -> Finding:
    """From a public case, and from the one that the finding shows if that has raised."""
    if group.criterion is None:
        return finding
    for trial in sorted(trials, key=lambda each: each.case.name != finding.case):
        run = trial.execution
        if trial.case.hidden or trial not in group.trials or not run:
            continue
        raised = trial.failure is Failure.ARITHMETIC and run.ending is Ending.EXCEPTION
        if raised and (frames := failures.traceback_of(program, run)):
            error = say(
                "In {case} the run ends with {error} on line {line}.",
                case=trial.case.name,
                error=run.error_type,
                line=frames[-1].line,
            )
            text = say("{problem} {advice}", problem=finding.text, advice=error)
            return finding.model_copy(
                update={"text": text, "location": finding.location or frames[-1]}
            )
    return finding


def failed_runs(
    task: Task, program: Program, trials: Sequence[ExecutedTrial]
) -> dict[Group, Location | None]:
    """The trials without an answer, by what ended them, each with its line."""
    notes: dict[tuple[object, ...], list[Note]] = {}
    places: dict[tuple[object, ...], Location | None] = {}
    for trial in trials:
        if trial.answered:
            continue
        note = _failure(task, program, trial)
        if cause := fixed_size(trial, trials):
            note = replace(note, text=say("{problem} {advice}", problem=cause, advice=note.text))
        if trial.failure is not Failure.OTHER:
            note = replace(note, rank=Rank.SYMPTOM)
        frames = failures.traceback_of(program, trial.execution) if trial.execution else ()
        ending = trial.execution and trial.execution.ending
        # Where a limit strikes inside a loop is chance, so only exceptions are told apart by line.
        line = frames[-1:] if ending is Ending.EXCEPTION else ()
        key: tuple[object, ...] = (ending, trial.bad_return and trial.bad_return.template, line)
        notes.setdefault(key, []).append(note)
        places[key] = places.get(key) or (frames[-1] if frames else None)
    return {Group(None, each): places[key] for key, each in notes.items()}


def _failure(task: Task, program: Program, trial: ExecutedTrial) -> Note:
    if trial.bad_return:
        return Note("bad-return", trial.bad_return, (trial,), 0.0)
    if trial.execution is None:
        text = say("The remaining cases were not run, because so many before them had hit a limit.")
        return Note("skipped", text, (trial,), 0.0)
    text = failures.explain(program, trial.execution, task.limits, hidden=trial.case.hidden)
    return Note(failures.OUTCOMES[trial.execution.ending], text, (trial,), 0.0)


def _finding(program: Program, group: Group, location: Location | None) -> Finding:
    note = group.speaker
    finding = Finding(
        code=note.code,
        text=note.text,
        criterion=group.criterion,
        cases=tuple(trial.case.name for trial in group.trials),
        location=location,
        points=None if group.cause else round(group.points, 1),
        effect_of=group.cause.speaker.code if group.cause else None,
    )
    return placed(finding, note.place, program) if note.place else finding
