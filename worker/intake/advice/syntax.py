"""Names the habit or the paste behind a syntax error."""

import re
import sys
import unicodedata

from reference.text import Text, say
from worker.intake.advice.absences import python_2_form
from worker.intake.advice.parsing import MAX_TREE_DEPTH, TooDeep
from worker.intake.advice.strings import code_only
from worker.intake.locations import locate
from worker.intake.program import Sources
from worker.intake.rejection import Rejection

_PLAIN = {
    **dict.fromkeys("“”„‟«»″", '"'),
    **dict.fromkeys("‘’‚‛′", "'"),
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("×∗⋅∙", "*"),
    **{"÷": "/", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "²": "**2", "³": "**3"},
}
PASTED = (
    (
        r"^\s*(?:```.*|~~~\w*\s*$)",
        say("This line is a Markdown fence, not Python. Delete it and its pair."),
    ),
    (
        r"^\s*(?:>>> ?|\.\.\. (?= *\w)|In \[\d*\]: ?)",
        say(
            "This line starts with a prompt pasted from a Python console. "
            "Delete the prompts (>>> and ...) and the lines of output."
        ),
    ),
)
# A pattern, the old form, the new one, and what mends it from the pattern's groups.
PYTHON_2 = (
    (
        r"(?<![\w.])print(?:\s+(?=[\w\[{-])|(?=_+(?!\w)))(.*\S)",
        'print "x"',
        'print("x")',
        "print({})",
    ),
    (
        r"^(\s*except\s+(?:[\w.]+|\([^()]*\)))\s*,\s*([a-z_]\w*\s*:)",
        "except E, e:",
        "except E as e:",
        "{} as {}",
    ),
    (r"<>", "a <> b", "a != b", "!="),
    (r"`([^`]+)`", "`x`", "repr(x)", "repr({})"),
    (r"^(\s*raise\s+[\w.]+)\s*,(.*\S)", 'raise E, "text"', 'raise E("text")', "{}({})"),
    (r"(?<![\w.])(\d+)L\b", "10L", "10", "{}"),
)
_PYTHON_LIMITS = ("too many nested", "too many levels")
_TYPE_SYNTAX = re.compile(r"\s*(?:(?:def|class)\s+\w+\s*\[|type\s+\w+\s*[=\[])")


def syntax_rejection(sources: Sources, file: str, error: SyntaxError) -> Rejection:
    """`error.lineno` counts in `sources.files[file]`."""
    number = error.lineno or 0
    cell = sources.cell_at(file, number)
    first, last = (cell.first_line, cell.last_line) if cell else (1, None)
    lines = code_only("\n".join(sources.files[file].split("\n")[first - 1 : last])).split("\n")
    text = cause(error, lines, number - first)
    return Rejection("syntax-error", text, locate(sources, file, number))


def cause(error: SyntaxError, lines: list[str], at: int) -> Text:
    """`lines` have their strings and comments blanked, and the error is in `lines[at]`."""
    line = lines[at] if 0 <= at < len(lines) else ""
    return (
        _depth(error)
        or _paste(line)
        or _tabs(error, lines)
        or _version(error, line)
        or say("Python cannot read the file: {problem}.", problem=str(error.msg)[:200])
    )


def _depth(error: SyntaxError) -> Text | None:
    if not isinstance(error, TooDeep) and not str(error.msg).startswith(_PYTHON_LIMITS):
        return None
    return say(
        "The code is nested too deeply. Stay well under {levels} levels of brackets, chained "
        "operators or elif branches: split it into shorter statements, or use a loop.",
        levels=MAX_TREE_DEPTH,
    )


def _paste(line: str) -> Text | None:
    for pattern, text in PASTED:
        if re.match(pattern, line):
            return text
    character = pasted_character(line)
    return _character(character, line.index(character) + 1) if character else None


def pasted_character(line: str) -> str | None:
    return next((each for each in line if not each.isascii() and _character(each, 0)), None)


def plain(character: str) -> str:
    return _PLAIN.get(character, " " * (unicodedata.category(character) == "Zs"))


def _character(character: str, column: int) -> Text | None:
    code, category = f"U+{ord(character):04X}", unicodedata.category(character)
    if category == "Zs":
        return say(
            "Column {column} holds a no-break or other special space ({code}), as pasted text "
            "often does. Replace each one in the code with an ordinary space.",
            column=column,
            code=code,
        )
    if category in ("Cf", "Zl", "Zp"):
        return say(
            "Column {column} holds an invisible zero-width character ({code}), as pasted text "
            "often does. Delete it, or type the line again.",
            column=column,
            code=code,
        )
    if character in _PLAIN:
        return say(
            "Column {column} holds the typographic sign {sign} ({code}), as pasted text "
            "often does. Type {plain} in its place.",
            column=column,
            sign=character,
            code=code,
            plain=_PLAIN[character],
        )
    return None


def mixes_tabs(error: SyntaxError, lines: list[str]) -> bool:
    indents = "".join(line[: -len(line.lstrip())] for line in lines if line.strip())
    unmatched = "unindent" in str(error.msg) and {" ", "\t"} <= set(indents)
    return isinstance(error, TabError) or unmatched


def _tabs(error: SyntaxError, lines: list[str]) -> Text | None:
    if mixes_tabs(error, lines):
        return say("The indentation mixes tabs and spaces. Replace each tab with four spaces.")
    return None


def _version(error: SyntaxError, line: str) -> Text | None:
    for pattern, old, new, _ in PYTHON_2:
        if re.search(pattern, line):
            return python_2_form(old, new)
    version = f"{sys.version_info.major}.{sys.version_info.minor}"
    if sys.version_info < (3, 12) and _TYPE_SYNTAX.match(line):
        return say(
            "Type parameters and the type statement need Python 3.12, and the grader runs "
            "{version}. Remove the [T] after the name, or the word type.",
            version=version,
        )
    if str(error.msg).startswith("f-string expression part cannot include"):
        return say(
            "A backslash or # inside an f-string's braces needs Python 3.12, and the grader runs "
            "{version}. Put the value in a variable first.",
            version=version,
        )
    return None
