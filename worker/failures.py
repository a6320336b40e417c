"""Explains a run that ended without an answer."""

from reference.limits import Limits
from reference.text import Text, say
from worker.execution import Ending, Execution
from worker.report import Outcome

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


def error_of(execution: Execution) -> str:
    return ": ".join(filter(None, (execution.error_type, execution.error_message[:500])))


def explain(execution: Execution, limits: Limits, *, hidden: bool) -> Text:
    """For a hidden case the text holds nothing that the submission made."""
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
            return say(
                "This task does not allow {module}: write the method and its line search yourself. "
                "NumPy and linear algebra are allowed.",
                module=execution.error_message[:100],
            )
        case Ending.FORBIDDEN_IMPORT:
            return say("Your code imported a ready solver, which this task does not allow.")
        case Ending.TIMEOUT:
            return say(
                "Your code ran out of time ({cpu} s of computing, {wall} s in all). "
                "Look for a loop whose condition never changes.",
                cpu=limits.cpu_seconds,
                wall=limits.wall_seconds,
            )
        case Ending.MEMORY_LIMIT:
            return say(
                "Your code used more than {size} MB of memory. "
                "Look for a list or an array that keeps growing.",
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
