"""What to change after an exception that many students meet."""

import re

from reference.text import Text, say
from worker.intake.advice.absences import (
    INPUT,
    PROCESSES,
    SYMBOLS,
    absent_module,
    python_2,
    removed_name,
)
from worker.intake.data import DATA_LIMITS
from worker.intake.libraries import PROVIDED
from worker.running.execution import Execution

_SYMBOLIC = r"subs|diff|evalf"
_NOT_CODE = re.compile(r"""#.*|'[^']*'|"[^"]*\"""")
_SYMPY = re.compile(r"\b(?:sympy|symengine)\b|\b(?:Symbol|symbols)\(")
_POOLS = re.compile(r"\b(?:Pool|Process|ProcessPoolExecutor|Manager)\(")
# How a pool fails differs between the sandboxes.
_POOL_ERRORS = re.compile(
    r"(?i)(Permission|OS|FileNotFound|BlockingIO)Error|.*(pickl|BrokenProcess)"
)


def remedy_for_error(execution: Execution, code: str = "") -> Text | None:
    """Reads what the submission made, so it is for public cases and the load only."""
    error = f"{execution.error_type}: {execution.error_message}"
    if found := re.match(r"ModuleNotFoundError: No module named '([^'\n]{1,80})'", error):
        return removed_name(found[1]) or _absent(found[1])
    if found := re.match(
        r"AttributeError: (?i:module) '([\w.]+)' has no attribute '(\w+)"
        r"|ImportError: cannot import name '(\w+)' from '([\w.]+)'"
        r"|AttributeError: `np\.(\w+)",
        error,
    ):
        return removed_name(f"{found[1] or found[4] or 'numpy'}.{found[2] or found[3] or found[5]}")
    if found := re.match(r"NameError: name '(\w+)'", error):
        return python_2(found[1])
    if re.match(r"EOFError: EOF when reading a line|RuntimeError: input\(\)", error):
        return INPUT
    if found := re.match(r"TypeError: (\w+) only displays here", error):
        return _stand_in(found[1])
    if found := re.match(r"TypeError: expected real numbers, got (?!NoneType)(\w{1,80})", error):
        is_symbolic = found[1] == "Symbol" or _SYMPY.search(_NOT_CODE.sub("", code))
        return SYMBOLS if is_symbolic else _not_numbers(found[1])
    if re.match(
        rf"AttributeError: '(?:function|float)' object has no attribute '(?:{_SYMBOLIC})'", error
    ):
        return SYMBOLS
    if found := re.match(r"FileNotFoundError: (?:.*: '(.{1,200})'$|(.{1,200}) not found)", error):
        return _absent_file(found[1] or found[2])
    return PROCESSES if _POOL_ERRORS.match(error) and _POOLS.search(code) else None


def remedy_for_line(source: str, own_modules: set[str]) -> Text | None:
    """Reads only the uploaded line that raised, so it may be shown for a hidden case."""
    code = _NOT_CODE.sub("", source)
    dotted = re.sub(r"\bnp\.", "numpy.", re.sub(r"^from +([\w.]+) +import +", r"\1.", code))
    for name in re.findall(r"\b(?:numpy|scipy)\.[\w.]+", dotted):
        if text := removed_name(name):
            return text
    for name in re.findall(r"(?<![\w.])(\w+)\s*\(", code):
        if text := INPUT if name == "input" else python_2(name):
            return text
    if re.search(rf"\b(?:Symbol|symbols)\(|(?<!np)(?<!numpy)\.(?:{_SYMBOLIC})\(", code):
        return SYMBOLS
    if _POOLS.search(code):
        return PROCESSES
    found = re.search(r"(?:^|[:;])\s*(?:import|from)\s+(\w+)", code)
    return absent_module(found[1]) if found and found[1] not in PROVIDED | own_modules else None


def _absent(module: str) -> Text | None:
    """A missing part of a library that is there needs no upload."""
    return None if module.partition(".")[0] in PROVIDED - {"ipynb"} else absent_module(module)


def _not_numbers(kind: str) -> Text:
    return say(
        "The given functions take real numbers only, and this {kind} cannot be read as a point. "
        "Look for a list that mixes numbers with arrays, for text, or for a complex number.",
        kind=kind,
    )


def _stand_in(library: str) -> Text:
    return say(
        "{library} only displays here: its tables and plots hold no values. The answer, the "
        "points and the stopping test must be computed without it, with NumPy or plain Python.",
        library=library,
    )


def _absent_file(path: str) -> Text:
    return say(
        "The file {name} is not in the upload. Send it with the code, in a folder or a zip. "
        "{limits}",
        name=path.replace("\\", "/").rpartition("/")[2],
        limits=DATA_LIMITS,
    )
