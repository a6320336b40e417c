"""A notebook that Jupyter or Colab has saved as a .py file, as the Python that its cells ran."""

import ast
import re
import warnings

from worker.intake.magics import PYTHON_BODIES, as_python, run_line, without_magics

_COLAB = re.compile(
    r"^(# Commented out IPython magic to ensure Python compatibility\.\n)"
    rf"# %%(?:{'|'.join(PYTHON_BODIES)})\b.*\n((?:#(?: .*)?\n)*+)",
    re.MULTILINE,
)
_COLAB_RUN = re.compile(r"^# (%run .*|%pylab\b.*)$", re.MULTILINE)
_JUPYTER = re.compile(r"^get_ipython\(\)\.(?:run_line_magic|run_cell_magic|magic)\(.*\)$", re.M)
# The longest cell that is read: limits are checked in a web request.
_MAX_CELL = 20_000
_DEFINES = re.compile(r"^(?:def|class|import|from) ", re.MULTILINE)
_COMPOUND = re.compile(r"^\s|:\s*$|[#\\]|\"\"\"|'''", re.MULTILINE)


def as_script(text: str) -> str:
    """Lines keep their numbers, except after a cell with definitions that was saved as one line."""
    if "# Commented out IPython magic" in text:
        text = _COLAB.sub(lambda cell: f"{cell[1]}\n{re.sub('(?m)^# ?', '', cell[2])}", text)
        text = _COLAB_RUN.sub(r"\1", text)
    return without_magics(_JUPYTER.sub(_magic_call, text))


def _magic_call(line: re.Match[str]) -> str:
    match [re.sub("[\0\r\ud800-\udfff]", "", each) for each in _arguments(line[0])]:
        case ["run", rest]:
            return run_line(f"%run {rest}") or line[0]
        case [whole] if whole.startswith("run "):
            return run_line(f"%{whole}") or line[0]
        case [("time" | "pylab") as magic, rest] if "\n" not in rest:
            return as_python(f"%{magic} {rest}")
        case [magic, _, cell] if magic in PYTHON_BODIES:
            body = as_python(cell).strip("\n")
            if _DEFINES.search(body):
                return body
            if not _COMPOUND.search(body) and _parsed(joined := body.replace("\n", "; ")):
                return joined
    return line[0]


def _arguments(call: str) -> list[str]:
    match _parsed(call):
        case ast.Module([ast.Expr(ast.Call(_, arguments))]):
            values = [getattr(each, "value", None) for each in arguments]
            return [each for each in values if isinstance(each, str)]
    return []


def _parsed(text: str) -> ast.Module | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text) if len(text) <= _MAX_CELL else None
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
