"""What to change after an exception that many students meet."""

import re
import sys

from reference.text import Text, say
from worker.guest import display, preload
from worker.running.execution import Execution

_NUMPY_REMOVED = {
    **{name: name for name in ("float", "int", "complex", "object", "str")},
    **{"float_": "float", "complex_": "complex", "NINF": "-np.inf", "NaN": "np.nan"},
    **dict.fromkeys(("Inf", "Infinity", "infty", "PINF"), "np.inf"),
    **{"mat": "np.asmatrix", "asfarray": "np.asarray(..., dtype=float)", "asscalar": "x.item()"},
    **{"product": "np.prod", "alltrue": "np.all", "sometrue": "np.any", "round_": "np.round"},
    **{"trapz": "np.trapezoid", "math": "math"},
}
_PYTHON_2 = {"xrange": "range", "unicode": "str", "basestring": "str"}
_PRESENT = {*sys.stdlib_module_names, *preload.LIBRARIES, *display.LIBRARIES}
_SYMBOLIC = r"subs|diff|evalf"
_NOT_CODE = re.compile(r"""#.*|'[^']*'|"[^"]*\"""")

_INPUT = say(
    "Nobody can answer input() while the method is graded. "
    "Take every value from the function's parameters."
)
_SYMBOLS = say(
    "The given functions take real numbers only and have no formula to read, so symbols cannot "
    "be passed to them and SymPy is not available. Call them at numeric points, and use the "
    "derivatives that the task gives."
)


def remedy_for_error(execution: Execution) -> Text | None:
    """Reads what the submission made, so it is for public cases and the load only."""
    error = f"{execution.error_type}: {execution.error_message}"
    if found := re.match(r"ModuleNotFoundError: No module named '(\w{1,80})'", error):
        return _absent(found[1])
    if found := re.match(
        r"AttributeError: (?:module 'numpy' has no attribute '|`np\.)(\w+)"
        r"|ImportError: cannot import name '(\w+)' from 'numpy'",
        error,
    ):
        return _numpy(found[1] or found[2])
    if found := re.match(r"NameError: name '(\w+)'", error):
        return _python_2(found[1])
    if re.match(r"EOFError: EOF when reading a line|RuntimeError: input\(\)", error):
        return _INPUT
    if re.match(
        r"TypeError: expected real numbers, got (?!NoneType)"
        rf"|AttributeError: '(?:function|float)' object has no attribute '(?:{_SYMBOLIC})'",
        error,
    ):
        return _SYMBOLS
    return None


def remedy_for_line(source: str, own_modules: set[str]) -> Text | None:
    """Reads only the uploaded line that raised, so it may be shown for a hidden case."""
    code = _NOT_CODE.sub("", source)
    for name in re.findall(r"\b(?:np|numpy)\.(\w+)", code):
        if text := _numpy(name):
            return text
    for name in re.findall(r"(?<![\w.])(\w+)\s*\(", code):
        if text := _INPUT if name == "input" else _python_2(name):
            return text
    if re.search(rf"\b(?:Symbol|symbols)\(|(?<!np)(?<!numpy)\.(?:{_SYMBOLIC})\(", code):
        return _SYMBOLS
    found = re.search(r"(?:^|[:;])\s*(?:import|from)\s+(\w+)", code)
    return _absent(found[1]) if found and found[1] not in _PRESENT | own_modules else None


def _absent(module: str) -> Text:
    if module in ("sympy", "symengine"):
        return _SYMBOLS
    return say(
        "The method needs {module}, which the grader does not have. If it is your own file, "
        "upload it too. Otherwise use NumPy, SciPy or the standard library.",
        module=module,
    )


def _numpy(name: str) -> Text | None:
    if name not in _NUMPY_REMOVED:
        return None
    new = _NUMPY_REMOVED[name]
    return say("NumPy has removed np.{old}. Write {new} in its place.", old=name, new=new)


def _python_2(name: str) -> Text | None:
    if name == "raw_input":
        return say("{problem} {advice}", problem=say("raw_input() is Python 2."), advice=_INPUT)
    if name not in _PYTHON_2:
        return None
    return say(
        "This is Python 2, and the grader runs Python 3. Write {new} in place of {old} here.",
        old=name,
        new=_PYTHON_2[name],
    )
