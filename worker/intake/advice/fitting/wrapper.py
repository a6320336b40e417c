"""The edits, and the wrapper, that make a student's function the task's."""

import ast
import copy
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

from reference.text import Text, say
from worker.intake.advice.changes import change, joined, listed
from worker.intake.advice.fitting.lab import Lab, key
from worker.intake.advice.fitting.matching import Input
from worker.intake.advice.fitting.meanings import FUNCTIONS, SHOWING, meaning, spelt, task_meaning
from worker.intake.advice.fitting.plan import Plan, assignments
from worker.intake.advice.fitting.results import Results
from worker.intake.advice.fitting.scripts import following
from worker.intake.advice.fitting.usage import Use, passed
from worker.intake.locations import locate
from worker.intake.program import Change
from worker.intake.selection.statements import called_name

_USUAL = {"flag": "False", "count": "10000", "step": "1.0", "shrink": "0.5", "gap": "1e-6"}
_USUAL |= {"eps": "1e-6", "c1": "1e-4", "c2": "0.9"}
_MAX_CODE = 1000


def adaptation(lab: Lab, plan: Plan) -> tuple[list[Change], list[Change]]:
    """The edits to the student's own lines, and the wrapper if one is needed."""
    return _Adapter(lab, plan).changes()


class _Adapter:
    def __init__(self, lab: Lab, plan: Plan) -> None:
        self._lab, self._plan, self._routine = lab, plan, plan.routine
        self._file, self._wanted = plan.routine.file, plan.signature
        self._edits: list[Change] = []
        self._here = [(self._file, plan.routine.node.lineno)]
        self._name = plan.routine.name

    def _say(self, text: Text, lines: Sequence[tuple[str, int]] = (), sure: bool = False) -> None:
        self._edits.append(change(self._lab.sources, text, lines, sure))

    def changes(self) -> tuple[list[Change], list[Change]]:
        plan = self._plan
        added = self._new_parameters()
        first_line = len(self._edits)
        self._use_as_functions()
        selector = self._answer()
        for space, inputs in plan.outside.items():
            self._explain_replacement(inputs, space)
        in_text = self._name == self._wanted.name and not (self._routine.owning_class or added)
        same = [each.given for each in plan.parameters if each.given] == [*self._wanted.parameters]
        by_position = same and not self._routine.node.args.kwonlyargs and not self._lacking()
        direct = (plan.fits or (in_text and by_position)) and not plan.outside and selector == "{}"
        # The name is settled last, and is told with the other edits to the function's first line.
        later, self._edits = self._edits[first_line:], self._edits[:first_line]
        if not direct:
            self._free_the_name()
        self._place_it(added)
        self._edits += later
        return self._edits, [] if direct else [self._wrapper(added, selector)]

    def _lacking(self) -> bool:
        inputs = self._plan.parameters
        extra = any(each.required and not each.given for each in inputs)
        return extra or not all(each.given for each in inputs[: len(self._wanted.parameters)])

    def _new_parameters(self) -> list[Input]:
        plan, matcher = self._plan, self._plan.matcher
        own = {each.name for each in plan.parameters}
        added = [each for each in plan.inner if each.name not in own]
        if plan.inner:
            self._say(
                say(
                    "Delete what sets {names} here: the grader passes its own.",
                    names=listed(each.name for each in plan.inner),
                ),
                sorted(plan.deleted),
                sure=any(each.takes for each in plan.inner),
            )
        if plan.fits:
            return added
        taken = own | {each.name for each in added} | {key(n) for n in self._routine.parts}
        functions = matcher.unused(True)
        if not plan.borrows_derivatives() and FUNCTIONS & matcher.used:
            # Own differences of f can stand in for the gradient, but a fixed Hessian is wrong.
            functions = [each for each in functions if each == "hess"]
        starts = [each for each in matcher.unused(False) if task_meaning(each) in ("a", "b", "x0")]
        for parameter in functions + starts:
            name = f"given_{parameter}" if parameter in taken else parameter
            added.append(Input(name, set(), given=parameter))
            if parameter in starts:
                text = say(
                    "Start from the new parameter {name}, not from your own numbers.", name=name
                )
            else:
                text = say(
                    "Call the new parameter {name}(x) wherever the code works out {parameter} from "
                    "a formula of its own.",
                    name=name,
                    parameter=parameter,
                )
            self._say(text, self._formula_lines() if parameter == "f" else self._here)
        return added

    def _formula_lines(self) -> list[tuple[str, int]]:
        lines = [
            (self._file, node.lineno)
            for node in self._routine.parts
            if (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow) and _varies(node.left))
            or (
                isinstance(node, ast.Call)
                and called_name(node) in ("sin", "cos", "exp", "log", "subs")
            )
        ]
        return lines or self._here

    def _place_it(self, added: list[Input]) -> None:
        routine, node = self._routine, self._routine.node
        header = copy.copy(node.args)
        at = len(node.args.args) - len([a for a in node.args.args if a.arg in routine.parameters])
        header.args = [
            *node.args.args[:at],
            *(ast.arg(e.name) for e in added),
            *node.args.args[at:],
        ]
        line = f"def {self._name}({ast.unparse(header)}):"[:_MAX_CODE]
        if routine.is_script:
            self._enclose(line)
        elif added:
            self._say(say("Change the function's first line to: {line}", line=line), self._here)
        if isinstance(node, ast.AsyncFunctionDef):
            self._say(say("Remove the word async."), self._here)
        if routine.owner and not routine.owning_class:
            text = say(
                "Move {name} out of {owner}, to the top level of the file.",
                name=self._name,
                owner=routine.owner.name,
            )
            self._say(text, self._here)

    def _enclose(self, header: str) -> None:
        node, sources = self._routine.node, self._lab.sources
        last = locate(sources, self._file, node.end_lineno or node.lineno)
        end = say("line {line}", line=last.line if last else node.lineno)
        if last and last.cell:
            end = say("{lines} of cell {cell}", lines=end, cell=last.cell)
        text = say(
            "Put the code from here to {end} inside a new function, "
            "indented under the line: {line}",
            end=end,
            line=header,
        )
        self._say(text, self._here)

    def _use_as_functions(self) -> None:
        plan = self._plan
        inputs = [*plan.constructor, *plan.parameters, *plan.inner]
        for each in inputs + [each for found in plan.outside.values() for each in found]:
            misused = each.uses & {Use.FORMULA, Use.MATRIX}
            if misused and each.given in FUNCTIONS and Use.CALLED not in each.uses:
                text = say(
                    "{name} will be a Python function, not a formula or a matrix. "
                    "Write {name}(x) for its value at x.",
                    name=each.name,
                )
                self._say(text, self._lines_with(each))
        for each in plan.matcher.not_given:
            text = say(
                "The task gives nothing for {name}, so the wrapper passes a function that returns "
                "0. No step and no stopping test may depend on it.",
                name=each.name,
            )
            self._say(text, self._lines_with(each))
        if plan.matcher.in_coordinates:
            text = say(
                "The method takes a point's coordinates one by one, so it will solve only the "
                "cases with that many variables. For the others, keep the point in one array."
            )
            self._say(text, self._here)

    def _lines_with(self, each: Input) -> list[tuple[str, int]]:
        own = [line for r in self._plan.reached for line in r.lines_with(f"self.{each.name}")]
        found = own + self._routine.lines_with(each.name) + each.lines
        return [line for line in found if line not in self._plan.deleted]

    def _answer(self) -> str:
        after = following(self._lab, self._routine) if self._routine.is_script else None
        results = Results(self._plan, self._routine, after)
        if selector := results.selector():
            return selector
        guess = results.guess()
        if (self._plan.fits or not guess) and any(each.value for each in results.returns):
            return "{}"
        statement = f"return {guess or 'x'}"[:_MAX_CODE]
        body = self._routine.node.body
        if results.returns:
            text = say("The answer is not returned. Write here: {line}", line=statement)
            self._say(text, [(self._file, each.lineno) for each in results.returns])
        if not isinstance(body[-1], ast.Return | ast.Raise):
            text = say(
                "The answer must be returned, and printing it is not enough. After this line, "
                "outside every loop, end the function with: {line}",
                line=statement,
            )
            self._say(text, [(self._file, body[-1].end_lineno or body[-1].lineno)])
        return "{}"

    def _explain_replacement(self, inputs: list[Input], space: str) -> None:
        lines = [line for each in inputs for line in each.lines]
        users = [
            each.name for each in self._plan.reached if any(each.holds(*line) for line in lines)
        ]
        text = say(
            "The code of {functions} uses your own global {names} in place of what the grader "
            "passes. These lines can stay: the wrapper below replaces those names.",
            functions=listed(users),
            names=listed(each.name for each in inputs),
        )
        if space != "self":
            computes = not all(SHOWING.search(spelt(name)) for name in users)
            self._say(text, lines, sure=self._plan.fits and computes)

    def _free_the_name(self) -> None:
        """The wrapper takes the task's name, and its parameters hide others."""
        routine, wanted = self._routine, self._wanted
        if not routine.owning_class and self._name in (wanted.name, *wanted.parameters):
            old, self._name = self._name, f"my_{self._name}"
            lines = self._here + self._lab.mentions(self._file, old)
        elif any(wanted.name in each.free for each in self._plan.reached):
            old = wanted.name
            files = {self._file, *(each.file for each in self._plan.reached)}
            lines = [line for file in files for line in self._lab.mentions(file, old)]
        else:
            return
        text = say("Rename {name} to {new}: the wrapper needs its name.", name=old, new=f"my_{old}")
        self._say(text, lines)

    def _wrapper(self, added: list[Input], selector: str) -> Change:
        plan, owner = self._plan, self._routine.owning_class
        body = list(self._replacements())
        callee = self._name
        if owner:
            made = f"{owner.name}({self._arguments(plan.constructor, owner.name)})"
            if attributes := plan.outside.get("self"):
                body += [f"solver = {made}", f"vars(solver).update({_keywords(attributes)})"]
            holder = "solver" if attributes else owner.name if self._routine.is_static else made
            callee = f"{holder}.{self._name}"
        call = f"{callee}({self._arguments(added + plan.parameters, self._routine.name)})"
        if "SimpleNamespace(" in "".join([*body, call]):
            body.insert(0, "from types import SimpleNamespace")
        lines = [f"def {self._wanted.name}({', '.join(self._wanted.parameters)}):"]
        lines += [f"    {each}"[:_MAX_CODE] for each in (*body, f"return {selector.format(call)}")]
        if self._file in self._lab.sources.cells:
            text = say("Add this wrapper in a new last cell of {file}:", file=self._file)
        else:
            text = say("Add this wrapper at the end of {file}:", file=self._file)
        return Change(joined([text, "\n".join(lines)], "\n"))

    def _replacements(self) -> Iterator[str]:
        outside = self._plan.outside
        if own := outside.get(self._file):
            yield f"globals().update({_keywords(own)})"
        for file in sorted(outside.keys() - {self._file, "self"}):
            module = PurePosixPath(file).stem
            yield f"import {module}; vars({module}).update({_keywords(outside[file])})"

    def _arguments(self, inputs: list[Input], callee: str) -> str:
        by_keyword = {each.arg for each in self._routine.node.args.kwonlyargs}
        texts, in_order = [], True
        for each in inputs:
            value = each.given or (self._own_value(each, inputs, callee) if each.required else None)
            in_order = in_order and value is not None and each.name not in by_keyword
            if value is not None:
                texts.append(value if in_order else f"{each.name}={value}")
        return ", ".join(texts)

    def _own_value(self, each: Input, inputs: list[Input], callee: str) -> str:
        """For a parameter that the task does not have: what the student's own run passes."""
        parts = (n for statement in self._lab.top[self._file] for n in ast.walk(statement))
        calls = [n for n in parts if isinstance(n, ast.Call) and called_name(n) == callee]
        names = [other.name for other in inputs if other.required or other.value]
        values = [passed(call, names).get(each.name) for call in calls]
        values += [ast.Name(each.name)] * self._routine.is_script
        for value in values if meaning(each.name) != "flag" else ():
            if text := self._constant(value):
                return text
        if Use.COUNTER in each.uses or Use.HISTORY in each.uses:
            return "0" if Use.COUNTER in each.uses else "[]"
        if usual := _USUAL.get("count" if Use.COUNT in each.uses else meaning(each.name) or ""):
            return usual
        if each.uses & {Use.CALLED, Use.NUMBER}:
            self._say(
                say("In the wrapper, write your own value of {name} for None.", name=each.name)
            )
        return "None"

    def _constant(self, value: ast.expr | None) -> str | None:
        if name := key(value):
            owner = name.partition(".")[0]
            known = self._lab.definition(self._file, name) or self._lab.class_named(
                self._file, owner
            )
            if known and owner not in self._wanted.parameters:
                return name
            found = assignments(self._lab.bindings(self._file, name))
            value = next((each for target, each, _ in found if target == name), None)
        return ast.unparse(value) if value and not _varies(value) else None


def _varies(node: ast.expr) -> bool:
    return any(
        isinstance(each, ast.Name) and each.id not in ("np", "math") for each in ast.walk(node)
    )


def _keywords(inputs: list[Input]) -> str:
    return ", ".join(f"{each.name}={each.given}" for each in inputs)
