"""What the task gives and a method makes for itself: its start, its formulas, its constants."""

from collections.abc import Sequence

from reference.text import Text, say
from worker.intake.advice.absences import LINE_SEARCH, NO_SYMPY
from worker.intake.advice.changes import change, joined, listed
from worker.intake.advice.fitting.evidence import Input
from worker.intake.advice.fitting.lab import assignments, key
from worker.intake.advice.fitting.meanings import FUNCTIONS, meaning, task_meaning
from worker.intake.advice.fitting.plan import Plan
from worker.intake.advice.fitting.usage import Use
from worker.intake.advice.rewriting.formulas import fixed_numbers, formula_lines, solved_steps
from worker.intake.advice.rewriting.words import form
from worker.intake.advice.rewriting.wrapper import MAX_CODE
from worker.intake.program import Change

_STARTS = ("a", "b", "x0")
_OPTIONAL = ("f", "grad", "jac", "cons_jac")
"""Once it calls one of the task's functions, a method can do without these."""


class Supplies:
    """Values that must reach a helper are added to the plan's global names."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._routine, self._wanted = plan, plan.routine, plan.signature
        self._taken = {key(node) for each in plan.reached for node in each.parts}
        self._taken |= {name for each in plan.reached for name in each.parameters}
        self.changes: list[Change] = []
        self.added = self._new_parameters()
        if not plan.fits:
            self._use_given_numbers()
        if lines := solved_steps(plan):
            text = say(
                "The step cannot be solved for: the given functions have no formula, and SymPy is "
                "not available. It needs a numeric line search."
            )
            self._say(joined([text, LINE_SEARCH], " "), lines)
            plan.rewritten.update(lines)
        for each in self._own_matrices():
            text = say(
                "The task gives no matrix {name}, and its function need not be quadratic. Take "
                "values and derivatives from the new parameters, and find a step by a search.",
                name=each.name,
            )
            self._say(text, plan.lines_with(each))

    def _say(self, text: Text, lines: Sequence[tuple[str, int]] = (), sure: bool = False) -> None:
        self.changes.append(change(self._plan.lab.sources, text, lines, sure))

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
        starts = [each for each in matcher.unused(False) if task_meaning(each) in _STARTS]
        for parameter in self._lacking_functions() + starts:
            name = self._new_name(parameter)
            given = Input(name, set(), given=parameter, parameter=parameter)
            if parameter in starts:
                added.append(given)
                text = say(
                    "Start from the new parameter {name}, not from your own numbers.", name=name
                )
                self._say(text, self._own_start(parameter))
                continue
            lines = formula_lines(plan, parameter)
            # A helper would not see a new parameter of the method.
            if all(self._routine.holds(*each) for each in lines) and (
                lines or not plan.reached[1:]
            ):
                added.append(given)
                text = say(
                    "Call the new parameter {name}(x) wherever the code works out {parameter} from "
                    "a formula of its own.",
                    name=name,
                    parameter=parameter,
                )
            else:
                for file in sorted({each.file for each in plan.reached}):
                    plan.outside[file].append(given)
                text = say(
                    "Call {name}(x) wherever the code works out {parameter} from a formula of its "
                    "own: the wrapper below makes {name} a global name.",
                    name=name,
                    parameter=parameter,
                )
            symbolic = plan.symbolic_lines.intersection(lines)
            plan.rewritten |= symbolic
            texts = [text, *form(plan, name, parameter), *[NO_SYMPY] * bool(symbolic)]
            self._say(joined(texts, " "), lines or self._first_line)
        return added

    @property
    def _first_line(self) -> list[tuple[str, int]]:
        return [(self._routine.file, self._routine.node.lineno)]

    def _own_start(self, parameter: str) -> list[tuple[str, int]]:
        """Where the method seems to set it."""
        found = (
            (self._routine.file, node.lineno)
            for name, _, node in assignments(self._routine.node.body)
            if meaning(name.removeprefix("self.")) == task_meaning(parameter)
        )
        return [*found][:1] or self._first_line

    def _lacking_functions(self) -> list[str]:
        plan = self._plan
        functions = plan.matcher.unused(True)
        if FUNCTIONS & plan.matcher.used and not plan.borrows_derivatives:
            # Own differences of f can stand in for the gradient, but a written formula cannot.
            return [
                each for each in functions if each not in _OPTIONAL or formula_lines(plan, each)
            ]
        alone = len(FUNCTIONS & {*self._wanted.parameters}) == 1
        symbolic = plan.borrows_derivatives and not FUNCTIONS & plan.matcher.used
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

    def _use_given_numbers(self) -> None:
        """They come as global names, so that a helper gets them too."""
        plan, found = self._plan, list(fixed_numbers(self._plan))
        for each in found:
            name = self._new_name(each.parameter)
            text = say(
                "Write {new} in place of {old}: the wrapper below sets {name} to the task's value.",
                new=each.new.format(name),
                old=plan.lab.text_of(each.file, each.node)[:MAX_CODE],
                name=name,
            )
            self._say(text, [(each.file, each.node.lineno)])
            if name not in plan.replaced(each.file):
                plan.outside[each.file].append(Input(name, set(), given=each.parameter))
        told = {"eps", "x2", *(each.parameter for each in found)}
        rest = [
            n
            for n in plan.matcher.unused(False)
            if n not in told and task_meaning(n) not in _STARTS
        ]
        if inputs := [Input(self._new_name(each), set(), given=each) for each in rest]:
            text = say(
                "Use {names} in place of your own values, as the statement describes: "
                "the wrapper below makes them global names.",
                names=listed(each.name for each in inputs),
            )
            self._say(text, self._first_line)
            for file in sorted({each.file for each in plan.reached}):
                plan.outside[file] += inputs
