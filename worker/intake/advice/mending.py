"""Mends a copy of broken source, fault after fault, to find them all and read what is behind."""

import ast
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from reference.text import Text
from worker.intake.advice import syntax
from worker.intake.advice.parsing import TooDeep, parse_source
from worker.intake.advice.strings import code_only

_MAX_ROUNDS = 40
# For one upload, in characters parsed: about a second's work.
_MAX_EFFORT = 1_500_000
Mender = Callable[[str, str], str]
"""Takes a line, and the same line with its strings and comments blanked."""


@dataclass
class Mended:
    tree: ast.Module | None = None
    faults: list[tuple[Text, list[int]]] = field(default_factory=list)
    """Each kind of fault with its lines, in the order in which Python meets them."""

    def note(self, text: Text, lines: list[int]) -> None:
        for known, earlier in self.faults:
            if known == text:
                earlier += lines
                return
        self.faults.append((text, lines))


class Workshop:
    def __init__(self) -> None:
        self._effort = _MAX_EFFORT

    def mend(self, text: str) -> Mended:
        found, lines, guessed = Mended(), text.split("\n"), False
        result = self._parsed(lines)
        for _ in range(_MAX_ROUNDS):
            if isinstance(result, ast.Module):
                found.tree = result
                break
            masks = code_only("\n".join(lines)).split("\n")
            at = min(max(result.lineno or 1, 1), len(lines)) - 1
            cause = syntax.cause(result, masks, at)
            if isinstance(result, TooDeep) or self._effort < 0:
                found.note(cause, [at + 1])
                break
            if changed := _mend_kind(lines, masks, at, result):
                found.note(cause, [at + 1, *changed])
                result = self._parsed(lines)
                continue
            # After a line was only guessed at, the indentation around it proves nothing.
            if not (guessed and isinstance(result, IndentationError)):
                found.note(cause, [at + 1])
            guessed, again = self._mend_line(lines, masks, at)
            if again is None:
                break
            result = again
        return found

    def _mend_line(
        self, lines: list[str], masks: list[str], at: int
    ) -> tuple[bool, ast.Module | SyntaxError | None]:
        for guessed, line in _attempts(lines, masks, at):
            result = self._parsed([*lines[:at], line, *lines[at + 1 :]])
            if isinstance(result, ast.Module) or (result.lineno or 0) > at + 1 + (not guessed):
                lines[at] = line
                return guessed, result
        return True, None

    def _parsed(self, lines: list[str]) -> ast.Module | SyntaxError:
        self._effort -= len(text := "\n".join(lines))
        try:
            return parse_source(text)[0]
        except SyntaxError as error:
            return error


def _mend_kind(lines: list[str], masks: list[str], at: int, error: SyntaxError) -> list[int]:
    """Mends every line with the same fault as this one, and gives their numbers."""
    mender = _mender(masks, at, error)
    changed = []
    for index, (line, mask) in enumerate(zip(lines, masks, strict=True)) if mender else ():
        if mender and (new := mender(line, mask)) != line:
            lines[index] = new
            changed.append(index + 1)
    return changed


def _mender(masks: list[str], at: int, error: SyntaxError) -> Mender | None:
    for pattern, _ in syntax.PASTED:
        if re.match(pattern, masks[at]):
            return _replacer(pattern, "")
    if character := syntax.pasted_character(masks[at]):
        # Opening and closing quotes are one fault, and so are the several dashes.
        plain = syntax.plain(character)
        return lambda line, mask: "".join(
            plain if syntax.pasted_character(seen) and syntax.plain(seen) == plain else each
            for each, seen in zip(line, mask, strict=True)
        )
    if syntax.mixes_tabs(error, masks):
        return lambda line, mask: re.sub(r"^\s+", lambda m: m[0].expandtabs(4), line)
    for pattern, _, _, new in syntax.PYTHON_2:
        if re.search(pattern, masks[at]):
            return _replacer(pattern, new)
    return None


def _replacer(pattern: str, new: str) -> Mender:
    def replace(line: str, mask: str) -> str:
        for found in reversed(list(re.finditer(pattern, mask))):
            groups = (line[slice(*found.span(n + 1))] for n in range(found.re.groups))
            line = line[: found.start()] + new.format(*groups) + line[found.end() :]
        return line

    return replace


def _attempts(lines: list[str], masks: list[str], at: int) -> Iterator[tuple[bool, str]]:
    """Likely forms of a line, each with whether it only stands in for what was meant."""
    code = lines[at][: len(masks[at].rstrip())]
    indent = code[: len(code) - len(code.lstrip())]
    above = next((each for each in reversed(masks[:at]) if each.strip()), "")
    margin = above[: len(above) - len(above.lstrip())] + "    " * above.rstrip().endswith(":")
    yield False, f"{code}:"
    yield False, f"{code.removesuffix(':')}){':' * code.endswith(':')}"
    yield False, re.sub(r"(?<![=!<>])=(?!=)", "==", code)
    yield False, margin + code.lstrip()
    yield True, f"{indent}pass"
    yield True, f"{indent}if 1:"
    yield True, ""
