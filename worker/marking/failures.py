"""Explains a run that ended without an answer."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath

from reference.limits import Limits
from reference.text import Text, say
from worker.intake.advice.absences import forbidden_module
from worker.intake.advice.changes import lists_changes, with_changes
from worker.intake.locations import locate
from worker.intake.program import Program, Sources
from worker.marking.remedies import remedy_for_error, remedy_for_line
from worker.report import Finding, Location, Outcome
from worker.running.execution import Ending, Execution
from worker.running.trials import ExecutedTrial

MAX_FRAMES = 12
# Of the reference's calls. A search that hands its loop to an own f makes only the first two.
_IN_USE = 0.2
OUTCOMES: dict[Ending, Outcome] = {
    Ending.EXCEPTION: "exception",
    Ending.EXIT: "exception",
    Ending.CRASH: "exception",
    Ending.MISSING_FUNCTION: "exception",
    Ending.FORBIDDEN_IMPORT: "forbidden-import",
    Ending.TIMEOUT: "timeout",
    Ending.MEMORY_LIMIT: "memory-limit",
    Ending.CALL_LIMIT: "call-limit",
    Ending.OUTPUT_LIMIT: "output-limit",
}


def traceback_of(program: Program, execution: Execution) -> tuple[Location, ...]:
    found = (locate(program, frame.file, frame.line) for frame in execution.frames[-MAX_FRAMES:])
    return tuple(location for location in found if location)


def error_of(execution: Execution) -> str:
    return ": ".join(filter(None, (execution.error_type, execution.error_message[:500])))


def explain(program: Program, execution: Execution, limits: Limits, *, hidden: bool) -> Text:
    """For a hidden case the text holds nothing that the submission made."""
    if execution.ending is Ending.EXCEPTION and (advice := _remedy(program, execution, hidden)):
        # The error's own text would bury the advice: NumPy's runs to several paragraphs.
        problem = (
            say("Your code raised an exception on this line.")
            if hidden
            else say("Your code raised {error}.", error=execution.error_type)
        )
        text = say("{problem} {advice}", problem=problem, advice=advice)
        return _with_other_changes(program, text, advice)
    text = _cause(execution, limits, hidden)
    is_forbidden = execution.ending is Ending.FORBIDDEN_IMPORT
    return _with_other_changes(program, text, text) if is_forbidden else text


def as_run(program: Program, trials: Sequence[ExecutedTrial]) -> Program:
    """Its review no longer guesses at what the public cases have shown."""
    public = [each for each in trials if not each.case.hidden]
    made = Counter(call.oracle for each in public for call in each.log.calls)
    needed = Counter(call.oracle for each in public for call in each.baseline.log.calls)
    called = frozenset(name for name, count in made.items() if count >= _IN_USE * needed[name])
    return replace(program, review=partial(program.review, called))


def completed(program: Program, first: Finding, trials: Sequence[ExecutedTrial]) -> Finding:
    """The first finding, with what else keeps the method from being judged at all."""
    if first.code == "exception" and (advice := _misfit(program, trials)):
        return first.model_copy(update={"text": advice})
    if lists_changes(first.text) or not (first.points or first.criterion is None):
        return first
    changes = program.review()
    unread = first.code == "bad-return" and not any(each.answered for each in trials)
    if not any(each.sure or unread for each in changes):
        return first
    return first.model_copy(update={"text": _with_other_changes(program, first.text, None)})


def _misfit(program: Program, trials: Sequence[ExecutedTrial]) -> Text | None:
    """A decorator or an assignment can hide from reading that the call does not fit."""
    public = [each for each in trials if not each.case.hidden]
    runs = [each.execution for each in public if each.execution and not each.log.calls]
    if len(runs) < len(public) or any(each.ending is not Ending.EXCEPTION for each in runs):
        return None
    if not runs or not (advice := program.misfit(bool(traceback_of(program, runs[0])))):
        return None
    problem = say("Your code raised {error}.", error=error_of(runs[0]))
    return say("{problem} {advice}", problem=problem, advice=advice)


def _with_other_changes(program: Program, text: Text, said: Text | None) -> Text:
    """They come from reading the upload, so a hidden case has no part in them."""
    changes = program.review()
    if all(each.remark or (each.text == said and len(each.places) == 1) for each in changes):
        changes = [each for each in changes if each.remark]
    if not changes:
        return text
    return with_changes(text, changes, program.original or Sources(program.files))


def _remedy(program: Program, execution: Execution, hidden: bool) -> Text | None:
    if not hidden:
        return remedy_for_error(execution, "\n".join(program.files.values()))
    frames = traceback_of(program, execution)
    own = {part.removesuffix(".py") for path in program.files for part in PurePosixPath(path).parts}
    return remedy_for_line(frames[-1].source, own) if frames else None


def _cause(execution: Execution, limits: Limits, hidden: bool) -> Text:
    match execution.ending:
        case Ending.EXCEPTION if not hidden:
            return say("Your code raised {error}", error=error_of(execution))
        case Ending.EXCEPTION | Ending.MISSING_FUNCTION:
            return say(
                "Your code raised an exception. Its text is not shown for a hidden case: "
                "think what sets the kinds of case that failed apart."
            )
        case Ending.EXIT:
            return say(
                "Your code called sys.exit() or exit() and so ended without an answer. "
                "Return the answer from the function."
            )
        case Ending.FORBIDDEN_IMPORT if not hidden:
            return forbidden_module(execution.error_message[:100])
        case Ending.FORBIDDEN_IMPORT:
            return say("Your code imported a ready solver, which this task does not allow.")
        case Ending.TIMEOUT:
            return say(
                "Your code ran out of time ({cpu} s of computing, {wall} s in all). Look for a "
                "loop that does not end, or that does far too much work.",
                cpu=limits.cpu_seconds,
                wall=limits.wall_seconds,
            )
        case Ending.MEMORY_LIMIT:
            return say(
                "Your code used more than {size} MB of memory. Look for a list or an array that "
                "keeps growing, or that is far too large.",
                size=limits.memory_mb,
            )
        case Ending.CALL_LIMIT:
            return say(
                "Your code made {calls} calls and had not stopped. Check that each iteration "
                "makes progress and that the stopping test can come true.",
                calls=limits.calls,
            )
        case Ending.OUTPUT_LIMIT:
            return say(
                "Your code printed more than {size} MB of output. "
                "Look for a print inside a loop that does not end.",
                size=limits.output_bytes / 1e6,
            )
        case _:
            return say(
                "The Python process crashed. Look for very deep recursion, "
                "or for code that reaches below Python, such as ctypes."
            )
