"""The wrapper that calls a student's method as the task's function."""

import ast
import re
from pathlib import PurePosixPath

from reference.text import say
from worker.intake.advice.changes import joined
from worker.intake.advice.fitting.evidence import Input
from worker.intake.advice.fitting.lab import key
from worker.intake.advice.fitting.meanings import meaning, spelt
from worker.intake.advice.fitting.plan import Plan
from worker.intake.advice.fitting.usage import Use, only_reports
from worker.intake.advice.rewriting.words import checklist, described
from worker.intake.program import Change

MAX_CODE = 1000
_SYMBOLS = re.compile(r"(var|sym|perem|zmin)\w*|args")
_USUAL = {"flag": "False", "count": "10000", "step": "1.0", "shrink": "0.5", "gap": "1e-6"}
_USUAL |= {"eps": "1e-6", "c1": "1e-4", "c2": "0.9"}


class Wrapper:
    """`name` is the method's, and `added` are its new parameters, once the edits are made."""

    def __init__(self, plan: Plan, name: str, added: list[Input]) -> None:
        self._plan, self._lab, self._routine, self._name = plan, plan.lab, plan.routine, name
        self._file, self._wanted = plan.routine.file, plan.signature
        self._parameters = added + plan.parameters
        self._values = {
            each: each.given or self._own_value(each)
            for each in plan.constructor + self._parameters
            if each.given or each.required
        }

    def change(self, selector: str) -> Change:
        header = f"def {self._wanted.name}({', '.join(self._wanted.parameters)}):"
        too_late = self._routine.is_constructor and self._plan.outside.get("self")
        if self._plan.matcher.unsure or too_late or None in self._values.values():
            owner = self._routine.owning_class
            callee = f"{owner.name}(...).{self._name}" if owner else self._name
            callee = callee.removesuffix(".__init__")
            return Change(described(self._plan, header, callee, self._values))
        lines = [header, *(f"    {each}"[:MAX_CODE] for each in self._body(selector))]
        if self._file in self._lab.sources.cells:
            text = say("Add this wrapper in a new last cell of {file}:", file=self._file)
        else:
            text = say("Add this wrapper at the end of {file}:", file=self._file)
        check = checklist(self._plan, self._values)
        return Change(joined([text, "\n".join(lines), "", check], "\n"))

    def _body(self, selector: str) -> list[str]:
        plan, owner, callee = self._plan, self._routine.owning_class, self._name
        files = sorted(plan.outside.keys() - {"self"}, key=lambda each: (each != self._file, each))
        body = [replacements(self._file, each, plan.outside[each]) for each in files]
        if owner and self._routine.is_constructor:
            callee = owner.name
        elif owner:
            made = f"{owner.name}({self._arguments(plan.constructor)})"
            if attributes := plan.outside.get("self"):
                body += [f"solver = {made}", f"vars(solver).update({_keywords(attributes)})"]
            holder = "solver" if attributes else owner.name if self._routine.is_static else made
            callee = f"{holder}.{self._name}"
        body.append(f"return {selector.format(f'{callee}({self._arguments(self._parameters)})')}")
        if "np." in "".join(body) and self._lab.library(self._file, "np") != "numpy":
            body.insert(0, "import numpy as np")
        if "SimpleNamespace(" in "".join(body):
            body.insert(0, "from types import SimpleNamespace")
        return body

    def _arguments(self, inputs: list[Input]) -> str:
        by_keyword = {each.arg for each in self._routine.node.args.kwonlyargs}
        texts, in_order = [], True
        for each in inputs:
            value = self._values.get(each)
            in_order = in_order and value is not None and each.name not in by_keyword
            if value is not None:
                texts.append(value if in_order else f"{each.name}={value}")
        return ", ".join(texts)

    def _own_value(self, each: Input) -> str | None:
        """For a parameter that the task does not have: what the student's own run passes."""
        if meaning(each.name) != "flag" and (text := self._constant(each)):
            return text
        if Use.COUNTER in each.uses or Use.HISTORY in each.uses:
            return "0" if Use.COUNTER in each.uses else "[]"
        if usual := _USUAL.get("count" if Use.COUNT in each.uses else meaning(each.name) or ""):
            return usual
        if isinstance(each.own.value, ast.JoinedStr):
            return repr(each.name)
        if self._is_symbols(each):
            # The lines with SymPy are rewritten, but others may still count or name the variables.
            start = self._plan.matcher.task.get("x0")
            return f"['x%d' % i for i in range(len({start}))]" if start else "'x'"
        unused = only_reports(self._plan.reached, each.name) and not each.uses
        return "None" if unused and each.own.methods is None else None

    def _is_symbols(self, each: Input) -> bool:
        parts = [n for part in (each.own.written, each.own.value) if part for n in ast.walk(part)]
        made = any(self._lab.is_symbol(self._file, key(part)) for part in parts)
        named = _SYMBOLS.fullmatch(spelt(each.name)) and self._plan.symbolic_lines
        return bool(made or named)

    def _constant(self, each: Input) -> str | None:
        name, value = key(each.own.written), each.own.value
        owner = name.partition(".")[0]
        known = self._lab.definition(self._file, name) or self._lab.class_named(self._file, owner)
        if known and owner not in self._wanted.parameters:
            return name
        read = {n.id for n in ast.walk(value) if isinstance(n, ast.Name)} if value else set()
        fixed = all(n in ("np", "math") or self._lab.class_named(self._file, n) for n in read)
        return ast.unparse(value) if value and fixed else None


def replacements(home: str, file: str, inputs: list[Input]) -> str:
    """The statement that, in the file `home`, replaces global names of `file`."""
    if file == home:
        return f"globals().update({_keywords(inputs)})"
    module = PurePosixPath(file).stem
    return f"import {module}; vars({module}).update({_keywords(inputs)})"


def remarks(plan: Plan, breaks_own_run: bool) -> list[Change]:
    found = []
    if breaks_own_run:
        text = say(
            "Your own calls and the rest of the top-level code may stay as they are, even if "
            "these changes break them: the grader does not run them."
        )
        found.append(text)
    if plan.matcher.axes:
        text = say(
            "The method is written for {count} variables. With this wrapper it is graded, and "
            "can solve only the cases that have {count}.",
            count=plan.matcher.axes,
        )
        found.append(text)
    return [Change(each, remark=True) for each in found]


def _keywords(inputs: list[Input]) -> str:
    return ", ".join(f"{each.name}={each.given}" for each in inputs)
