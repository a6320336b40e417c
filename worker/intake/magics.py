"""An IPython cell as plain Python, line for line."""

import keyword
import re
from dataclasses import dataclass

from worker.guest.hints import run_module

# `%%timeit` is not among them: the names that its body sets do not outlive it.
PYTHON_BODIES = ("time", "capture", "prun", "debug")
_CELL_MAGIC = re.compile(r"(?:[ \t]*+(?:#.*+)?\n)*+[ \t]*+%%(\w+)(.*)\n?")
_TIMED = re.compile(r"([\w.,() ]++= *+)?%time +(.+)")
_RUN = re.compile(r"""%run ++((?:-\w ++)*+)(?:"([^"]+)"|'([^']+)'|((?:\\ |\S)+))""")
_MODULE = re.compile(r"(?:\./)?((?:[^\W\d]\w*+/)*+[^\W\d]\w*+)\.py")
_NOT_PYTHON = re.compile(
    r"[%!?]"
    r"|[\w.,()\[\] ]++= *+(?:!|%[A-Za-z])"
    r"|[\w.*]++\?\??\s*+$"
    r"|(?:pip3?|conda) +install\b"
)
# Only a file's first lines may hold it, and a notebook's cells become one file.
_FUTURE = re.compile(r"^from +__future__ +import [\w, ]++(?:#.*)?$", re.MULTILINE)
_MAY_HOLD_MAGIC = re.compile(r"^[ \t]*+(?:[%!?]|pip|conda)|= *+[!%]|\? *+$", re.MULTILINE)
_MAX_PATH = 500
_TOKEN = re.compile(r"""\\.?|'''|\"\"\"|['"#()\[\]{}]""")


def written_file(cell: str) -> tuple[str, str, bool] | None:
    """For `%%writefile`: the file's name, its text, and whether the text is appended."""
    magic = _CELL_MAGIC.match(cell)
    if not magic or magic[1] not in ("writefile", "file"):
        return None
    name, appends = re.subn(r"^(-a|--append) +", "", magic[2].strip())
    return name.strip("\"'"), cell[magic.end() :], bool(appends)


def as_python(cell: str) -> str:
    lines = cell.split("\n")
    if magic := _CELL_MAGIC.match(cell):
        end = cell.count("\n", 0, magic.start(1)) + 1 if magic[1] in PYTHON_BODIES else len(lines)
        lines[:end] = [""] * end
    # IPython forgives a cell that is indented as a whole.
    first = next((line for line in lines if line.strip()[:1] not in ("", "#")), "")
    margin = first[: len(first) - len(first.lstrip(" \t"))]
    return _FUTURE.sub("", without_magics("\n".join(each.removeprefix(margin) for each in lines)))


def without_magics(text: str) -> str:
    """Text that is Python stays as it is: no statement starts as a magic does."""
    if not _MAY_HOLD_MAGIC.search(text):
        return text
    scanner, in_magic, result = _Scanner(), False, []
    for line in text.split("\n"):
        python = "" if in_magic else _translate(line) if scanner.at_statement else line
        in_magic = (in_magic or python.strip() in ("", "pass")) and line.endswith("\\")
        in_magic &= scanner.at_statement
        scanner.read(python)
        result.append(python)
    return "\n".join(result)


def run_line(line: str) -> str | None:
    """A script has its own names and hands them over. A notebook, or `-i`, shares the caller's."""
    if not (run := _RUN.match(line)):
        return None
    path = (run[2] or run[3] or run[4]).replace("\\ ", " ").replace("\\", "/")
    module = _MODULE.fullmatch(path) if "-i" not in run[1] else None
    name = module[1].replace("/", ".") if module else ""
    usable = name and not any(map(keyword.iskeyword, name.split(".")))
    return f"from {name if usable else run_module(path[:_MAX_PATH])} import *"


def _translate(line: str) -> str:
    code = line.lstrip(" \t")
    indent = line[: len(line) - len(code)]
    if timed := _TIMED.match(code):
        return indent + (timed[1] or "") + timed[2]
    if not indent and (run := run_line(code)):
        return run
    if not indent and code.startswith("%pylab"):
        return "import numpy, numpy as np; from numpy import *"
    if _NOT_PYTHON.match(code):
        return f"{indent}pass" if indent else ""
    return line


@dataclass
class _Scanner:
    """Follows strings and brackets. Unlike `tokenize`, it carries on through broken code."""

    quote: str = ""
    depth: int = 0
    continued: bool = False

    @property
    def at_statement(self) -> bool:
        return not (self.quote or self.depth or self.continued)

    def read(self, line: str) -> None:
        self.continued, position = False, 0
        while found := _TOKEN.search(line, position):
            token, position = found[0], found.end()
            if token[0] == "\\":
                self.continued = token == "\\"
            elif self.quote:
                if token.startswith(self.quote):
                    position, self.quote = found.start() + len(self.quote), ""
            elif token == "#":
                break
            elif token[0] in "'\"":
                self.quote = token
            else:
                self.depth = max(0, self.depth + (1 if token in "([{" else -1))
        if len(self.quote) == 1 and not self.continued:
            self.quote = ""
