"""The edits to a student's own lines that make a function the task's."""

import ast
import copy
from collections.abc import Sequence

from reference.text import Text, say
from worker.intake.advice.changes import change, joined, listed
from worker.intake.advice.fitting.evidence import Input
from worker.intake.advice.fitting.formulas import fixed_numbers, formula_lines
from worker.intake.advice.fitting.lab import Lab, key
from worker.intake.advice.fitting.meanings import FUNCTIONS, SHOWING, spelt, task_meaning
from worker.intake.advice.fitting.plan import Plan
from worker.intake.advice.fitting.results import Results
from worker.intake.advice.fitting.scripts import following
from worker.intake.advice.fitting.usage import Use, only_reports
from worker.intake.advice.fitting.words import form, result_of
from worker.intake.advice.fitting.wrapper import MAX_CODE, Wrapper, remarks, replacements
from worker.intake.locations import locate
from worker.intake.program import Change

_OPTIONAL = ("f", "grad", "jac", "cons_jac")
"""Once it calls one of the task's functions, a method can do without these."""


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
        self._taken = {key(node) for each in plan.reached for node in each.parts}
        self._taken |= {name for each in plan.reached for name in each.parameters}

    def _say(self, text: Text, lines: Sequence[tuple[str, int]] = (), sure: bool = False) -> None:
        self._edits.append(change(self._lab.sources, text, lines, sure))

    def changes(self) -> tuple[list[Change], list[Change]]:
        plan = self._plan
        added = self._new_parameters()
        first_line = len(self._edits)
        renumbered = not plan.fits and self._use_given_numbers()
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
        breaks = bool(added) or renumbered or self._routine.is_script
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
                sure=any(each.own.source for each in plan.inner),
            )
        if plan.fits:
            return added
        starts = [each for each in matcher.unused(False) if task_meaning(each) in ("a", "b", "x0")]
        for parameter in self._lacking_functions() + starts:
            name = self._new_name(parameter)
            added.append(Input(name, set(), given=parameter, parameter=parameter))
            if parameter in starts:
                text = say(
                    "Start from the new parameter {name}, not from your own numbers.", name=name
                )
                self._say(text)
                continue
            text = say(
                "Call the new parameter {name}(x) wherever the code works out {parameter} from "
                "a formula of its own.",
                name=name,
                parameter=parameter,
            )
            text = joined([text, *form(plan, name, parameter)], " ")
            self._say(text, formula_lines(plan, parameter))
        return added

    def _lacking_functions(self) -> list[str]:
        plan = self._plan
        functions = plan.matcher.unused(True)
        if FUNCTIONS & plan.matcher.used and not plan.borrows_derivatives():
            # Own differences of f can stand in for the gradient, but a written formula cannot.
            return [
                each for each in functions if each not in _OPTIONAL or formula_lines(plan, each)
            ]
        alone = len(FUNCTIONS & {*self._wanted.parameters}) == 1
        symbolic = plan.borrows_derivatives() and not FUNCTIONS & plan.matcher.used
        needs_f = alone or symbolic or formula_lines(plan, "f") or self._own_matrices()
        return [each for each in functions if each != "f" or needs_f]

    def _own_matrices(self) -> list[Input]:
        """Those of a quadratic, which the method takes in place of functions."""
        if not self._plan.takes_vectors or FUNCTIONS & self._plan.matcher.used:
            return []
        found = (each for each in self._plan.inputs if each.required and not each.given)
        return [each for each in found if Use.MATRIX in each.uses and each.name.isupper()]

    def _new_name(self, parameter: str) -> str:
        return f"given_{parameter}" if parameter in self._taken else parameter

    def _use_given_numbers(self) -> bool:
        """They come as global names, so that a helper gets them too."""
        plan, found = self._plan, list(fixed_numbers(self._plan))
        for each in found:
            name = self._new_name(each.parameter)
            text = say(
                "Write {new} in place of {old}: the wrapper below sets {name} to the task's value.",
                new=each.new.format(name),
                old=self._lab.text_of(each.file, each.node)[:MAX_CODE],
                name=name,
            )
            self._say(text, [(each.file, each.node.lineno)])
            if name not in plan.replaced(each.file):
                plan.outside[each.file].append(Input(name, set(), given=each.parameter))
        return bool(found)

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
        self._say(text, self._here)

    def _use_as_functions(self) -> None:
        plan = self._plan
        for each in plan.inputs:
            misused = each.uses & {Use.FORMULA, Use.MATRIX}
            if misused and each.given in FUNCTIONS and Use.CALLED not in each.uses:
                text = say(
                    "{name} will be a Python function, not a formula or a matrix. "
                    "Write {name}(x) for its value at x.",
                    name=each.name,
                )
                self._say(text, self._lines_with(each))
        for each in plan.matcher.reshaped:
            text = say(
                "{name} will take what it takes now, but will return {result}. "
                "Change these lines to fit.",
                name=each.name,
                result=result_of(each.parameter),
            )
            self._say(text, self._lines_with(each))
        for each in self._own_matrices():
            text = say(
                "The task gives no matrix {name}, and its function need not be quadratic. Take "
                "values and derivatives from the new parameters, and find a step by a search.",
                name=each.name,
            )
            self._say(text, self._lines_with(each))
        for each in plan.matcher.not_given:
            text = say(
                "The task gives nothing for {name}, so the wrapper passes a function that returns "
                "0. No step and no stopping test may depend on it.",
                name=each.name,
            )
            if not only_reports(plan.reached, each.name):
                self._say(text, self._lines_with(each))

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
        statement: Text | str = f"return {guess}"[:MAX_CODE]
        if not guess:
            statement = say("return, followed by the variable that holds the answer")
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
