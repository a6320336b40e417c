"""The edits to a student's own lines that make a function the task's."""

import ast
import copy
from collections.abc import Sequence

from reference.text import Text, say
from worker.intake.advice.absences import NO_SYMPY
from worker.intake.advice.changes import change, joined, listed
from worker.intake.advice.fitting.evidence import Input
from worker.intake.advice.fitting.lab import Lab
from worker.intake.advice.fitting.meanings import FUNCTIONS, SHOWING, spelt
from worker.intake.advice.fitting.plan import Plan
from worker.intake.advice.fitting.usage import Use, only_reports
from worker.intake.advice.rewriting.guesses import Guess
from worker.intake.advice.rewriting.results import Results
from worker.intake.advice.rewriting.supplies import Supplies
from worker.intake.advice.rewriting.words import result_of
from worker.intake.advice.rewriting.wrapper import MAX_CODE, Wrapper, remarks, replacements
from worker.intake.locations import locate
from worker.intake.program import Change


def adaptation(lab: Lab, plan: Plan) -> tuple[list[Change], list[Change]]:
    """The edits, and the wrapper if one is needed."""
    return _Editor(lab, plan).changes()


class _Editor:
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
        supplies = Supplies(plan)
        added, self._edits = supplies.added, supplies.changes
        first_line = len(self._edits)
        self._use_as_functions()
        selector = self._answer()
        if self._mend_in_place(selector):
            return self._edits, []
        for space, inputs in plan.outside.items():
            stay = say("These lines can stay: the wrapper below replaces those names.")
            self._explain_replacement(inputs, space, stay)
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
        if direct:
            return self._edits, []
        wrapper = Wrapper(plan, self._name, added).change(selector)
        unset = any(not each.lines for found in plan.outside.values() for each in found)
        breaks = bool(added) or unset or self._routine.is_script
        return self._edits, [wrapper, *remarks(plan, breaks)]

    def _mend_in_place(self, selector: str) -> bool:
        """A function with the task's own first line, such as a wrapper, is not wrapped again."""
        plan, last = self._plan, self._routine.node.body[-1]
        names = list(self._routine.parameters)[: len(self._wanted.parameters)]
        value = last.value if isinstance(last, ast.Return) else None
        if not plan.fits or names != [*self._wanted.parameters] or "self" in plan.outside:
            return False
        if selector != "{}":
            if not isinstance(value, ast.Call) or self._routine.loops:
                return False
            line = f"return {selector.format(ast.unparse(value))}"[:MAX_CODE]
            text = say("The answer is not returned. Write here: {line}", line=line)
            self._say(text, [(self._file, last.lineno)])
        for space, inputs in plan.outside.items():
            remedy = say(
                "To replace those names, begin the body of {name} with: {line}",
                name=self._name,
                line=replacements(self._file, space, inputs)[:MAX_CODE],
            )
            self._explain_replacement(inputs, space, remedy)
        return True

    def _lacking(self) -> bool:
        inputs = self._plan.parameters
        extra = any(each.required and not each.given for each in inputs)
        return extra or not all(each.given for each in inputs[: len(self._wanted.parameters)])

    def _place_it(self, added: list[Input]) -> None:
        routine, node = self._routine, self._routine.node
        header = copy.copy(node.args)
        at = len(node.args.args) - len([a for a in node.args.args if a.arg in routine.parameters])
        header.args = [
            *node.args.args[:at],
            *(ast.arg(e.name) for e in added),
            *node.args.args[at:],
        ]
        line = f"def {self._name}({ast.unparse(header)}):"[:MAX_CODE]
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
        kept = (n.lineno for n in node.body if (self._file, n.lineno) not in self._plan.deleted)
        self._say(text, [(self._file, next(kept, node.lineno))])

    def _use_as_functions(self) -> None:
        plan = self._plan
        for each in plan.inputs:
            misused = each.uses & {Use.FORMULA, Use.MATRIX}
            # A wrapper only passes it on, and has no line to change.
            is_wrapper = plan.fits and not self._routine.loops
            if (
                misused
                and each.given in FUNCTIONS
                and Use.CALLED not in each.uses
                and not is_wrapper
            ):
                text = say(
                    "{name} will be a Python function, not a formula or a matrix. "
                    "Write {name}(x) for its value at x.",
                    name=each.name,
                )
                lines = plan.lines_with(each)
                if symbolic := plan.symbolic_lines.intersection(lines):
                    text = joined([text, NO_SYMPY], " ")
                left = [line for line in lines if line not in plan.rewritten]
                plan.rewritten |= symbolic
                if left or not lines:
                    self._say(text, left)
        for each in plan.matcher.reshaped:
            text = say(
                "{name} will take what it takes now, but will return {result}. "
                "Change these lines to fit.",
                name=each.name,
                result=result_of(each.parameter),
            )
            self._say(text, plan.lines_with(each))
        for each in plan.matcher.not_given:
            text = say(
                "The task gives nothing for {name}, so the wrapper passes a function that returns "
                "0. No step and no stopping test may depend on it.",
                name=each.name,
            )
            if not only_reports(plan.reached, each.name):
                self._say(text, plan.lines_with(each))

    def _answer(self) -> str:
        results = Results(self._plan, self._routine)
        if selector := results.selector():
            return selector
        guess = Guess(self._plan).answer()
        if self._routine.is_constructor:
            return self._keep_answer(guess)
        if not (self._plan.signature.needs_answer or results.returns):
            return "{}"
        returns_something = any(each.value for each in results.returns)
        if (self._plan.fits or not guess) and returns_something:
            return "{}"
        statement: Text | str = f"return {guess}"[:MAX_CODE]
        if not guess:
            statement = say("return, followed by the variable that holds the answer")
        body = self._routine.node.body
        if results.returns:
            text = say("The answer is not returned. Write here: {line}", line=statement)
            if returns_something:
                text = say(
                    "The grader needs the answer itself, and cannot take it from what is "
                    "returned now. Write here: {line}",
                    line=statement,
                )
            self._say(text, [(self._file, each.lineno) for each in results.returns])
        if not isinstance(body[-1], ast.Return | ast.Raise):
            text = say(
                "The answer must be returned, and printing it is not enough. After this line, "
                "outside every loop, end the function with: {line}",
                line=statement,
            )
            self._say(text, [(self._file, body[-1].end_lineno or body[-1].lineno)])
        return "{}"

    def _keep_answer(self, guess: str | None) -> str:
        """A constructor can return nothing."""
        last = self._routine.node.body[-1]
        text = say(
            "The object must keep the answer. After this line, outside every loop, end the "
            "function with: {line}",
            line=f"self.answer = {guess or 'x'}"[:MAX_CODE],
        )
        self._say(text, [(self._file, last.end_lineno or last.lineno)])
        return "{}.answer"

    def _explain_replacement(self, inputs: list[Input], space: str, remedy: Text) -> None:
        plan, inputs = self._plan, [each for each in inputs if each.lines]
        lines = [line for each in inputs for line in each.lines]
        users = [each.name for each in plan.reached if any(each.holds(*line) for line in lines)]
        text = say(
            "The code of {functions} uses your own global {names} in place of what the grader "
            "passes.",
            functions=listed(users),
            names=listed(each.name for each in inputs),
        )
        if space != "self" and inputs:
            shows = all(SHOWING.search(spelt(name)) for name in users) or (
                plan.called and all(only_reports(plan.reached, each.name) for each in inputs)
            )
            self._say(joined([text, remedy], " "), lines, sure=plan.fits and not shows)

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
