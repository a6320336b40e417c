"""Where a method gets its function, its start and its tolerance from, and what replaces them."""

import ast
import builtins
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property

from reference.task import Signature
from worker.intake.advice.absences import SYMPY_NAMES
from worker.intake.advice.fitting.evidence import Input, Own, own_arguments
from worker.intake.advice.fitting.lab import Lab, Routine, assignments, defined_by, key
from worker.intake.advice.fitting.matching import Matcher
from worker.intake.advice.fitting.meanings import function_meaning, meaning
from worker.intake.advice.fitting.modes import choose_modes
from worker.intake.advice.fitting.reach import Reach
from worker.intake.advice.fitting.roles import is_tool
from worker.intake.advice.fitting.usage import Usage, Use, Uses, member_uses
from worker.intake.libraries import ABSENT, SYMBOLIC

_MAX_INPUTS = 40
_CONSTANT_NAMES = frozenset(
    {"np", "numpy", "math", "input", "raw_input", "float", "int", "map", "eval", "list", "array"}
    | {"pi", "pow", "sqrt"}
)


class Plan:
    """`called` is given for a function that the grader can call as it is, and holds those of the
    task's functions that its run has reached."""

    def __init__(
        self,
        lab: Lab,
        routine: Routine,
        signature: Signature,
        called: Collection[str] | None = None,
    ) -> None:
        self.lab, self.routine, self.signature = lab, routine, signature
        self.fits, self.called = called is not None, called or ()
        self.deleted: set[tuple[str, int]] = set()
        """Lines that the student is told to delete."""
        self.rewritten: set[tuple[str, int]] = set()
        """Lines with SymPy for which the student is told what to write, and is told it once."""
        self.outside: dict[str, list[Input]] = defaultdict(list)
        """The replaced global names by file, and under "self" the replaced attributes."""
        owner = routine.owning_class
        methods = lab.methods(routine.file, owner) if owner else {}
        is_made = not (routine.is_static or routine.is_constructor)
        self._maker = methods.get("__init__") if is_made else None
        fields = self._fields() if is_made else {}
        self.usage, self.matcher = Usage(lab), Matcher(signature, [*routine.callees, *fields])
        self.takes_vectors = self.matcher.takes_vectors
        callee = owner.name if owner and routine.is_constructor else routine.name
        defaults = {} if self.fits else routine.parameters
        own = own_arguments(lab, routine, callee, defaults, signature.name)
        made = own_arguments(lab, routine, owner.name, fields, signature.name) if owner else {}
        tools = [each.source for name, each in (made | own).items() if is_tool(name, each)]
        roots = [routine, *filter(None, [self._maker, *tools])]
        self._reach = Reach(lab, self.usage, self.matcher, roots, called)
        self.uses = self._merged_uses()
        self.constructor = self._parameters(self._maker, fields, made)
        self.parameters = self._parameters(routine, routine.parameters, own)
        if self.fits:
            for each, parameter in zip(self.parameters, signature.parameters, strict=False):
                self.matcher.give(each, parameter)
        else:
            self.matcher.match(self.constructor + self.parameters, by_order=True)
            choose_modes(self.constructor + self.parameters, self.reached, signature.name)
        self.inner = self._inner()
        """Variables that the function sets itself, and must take as parameters."""
        if not self.fits:
            self._reach.find_formulas()
        self._match_outside()
        self.set_elsewhere = {
            name for each in lab.routines[:1000] for name in _declared_global(each)
        }

    @property
    def reached(self) -> list[Routine]:
        """The method and its helpers, without those that stand for a function of the task."""
        return self._reach.routines

    @property
    def inputs(self) -> list[Input]:
        outside = [each for found in self.outside.values() for each in found]
        found = [*self.constructor, *self.parameters, *self.inner, *outside]
        return found + [member for each in found for member in each.members]

    @property
    def own_points(self) -> bool:
        """Whether its points are objects of the student's own class."""
        return any(each.parameter == "x0" and each.own.methods is not None for each in self.inputs)

    def lines_with(self, each: Input) -> list[tuple[str, int]]:
        own = [line for r in self.reached for line in r.lines_with(f"self.{each.name}")]
        found = own + self.routine.lines_with(each.name) + each.lines
        return [line for line in found if line not in self.deleted]

    def replaced(self, file: str) -> set[str]:
        return {each.name for each in self.outside.get(file, ())} | self._reach.supplied

    def _merged_uses(self) -> Uses:
        """The method's own variables, and all uses of its object's attributes."""
        uses: Uses = defaultdict(set, {k: set(v) for k, v in self.usage.of(self.routine).items()})
        for routine in self.reached[1:]:
            for name, found in self.usage.of(routine).items():
                if name.startswith("self."):
                    uses[name] |= found - ({Use.CHANGED} if routine is self._maker else set())
        for target, value, _ in assignments(self.routine.node.body):
            # After `a, b = self.a, self.b`, what is done with `a` tells what `self.a` is.
            if key(value) and key(value) != target:
                uses[key(value)] |= uses[target] - {Use.CHANGED, Use.COUNTER}
        return uses

    def _fields(self) -> dict[str, ast.expr | None]:
        """What its class's constructor takes, with the defaults."""
        owner = self.routine.owning_class
        if self._maker:
            return self._maker.parameters
        if not owner or not owner.decorator_list:
            return {}
        return {key(n.target): n.value for n in owner.body if isinstance(n, ast.AnnAssign)}

    def _parameters(
        self, routine: Routine | None, defaults: dict[str, ast.expr | None], own: dict[str, Own]
    ) -> list[Input]:
        uses = self.usage.of(routine) if routine and routine is not self.routine else self.uses
        body = routine.node.body if routine else []
        kept = {key(value): target for target, value, _ in assignments(body) if "." in target}
        found = []
        for name, default in list(defaults.items())[:_MAX_INPUTS]:
            attribute = kept.get(name, "") if routine else f"self.{name}"
            used = (uses[name] if routine else set()) | self.uses[attribute]
            each = Input(name, used, default, own.get(name, Own()), required=default is None)
            members = member_uses(self.reached, {name, attribute or f"self.{name}"})
            for member, found_uses in list(members.items())[:_MAX_INPUTS]:
                source = (each.own.methods or {}).get(member)
                each.members.append(
                    Input(member, found_uses, own=Own(source=source), required=True)
                )
            found.append(each)
        return found

    def _inner(self) -> list[Input]:
        found: dict[str, Input] = {}
        for name, value, node in assignments(self.routine.node.body):
            function = defined_by(node)
            if name in found or "." in name or len(found) >= _MAX_INPUTS:
                continue
            source = function and Routine(self.routine.file, function)
            if source and self._reach.stands_for(source):
                own = Own(source=source)
                found[name] = Input(name, self.uses[name], own=own, lines=self._span(node))
            elif not function and (_is_constant(value) or self._is_formula(name)):
                uses = (
                    self.uses[name] - {Use.CHANGED} if self._stores(name) == 1 else self.uses[name]
                )
                found[name] = Input(name, uses, value, lines=self._span(node))
        taken = {each.name: each for each in self.parameters}
        overwritten = [each for each in found.values() if each.name in taken]
        fresh = [each for each in found.values() if each.name not in taken and not self.fits]
        before = set(self.matcher.used)
        self.matcher.match(fresh, by_order=False)
        kept = [
            e for e in fresh if e.given and e.given not in before and meaning(e.name) != "count"
        ]
        kept += [each for each in overwritten if taken[each.name].given not in (None, *self.called)]
        self.deleted = {line for each in kept for line in each.lines}
        return kept

    def _is_formula(self, name: str) -> bool:
        return Use.FORMULA in self.uses[name] and function_meaning(name) == "f"

    def _stores(self, name: str) -> int:
        stored = (n for n in self.routine.parts if isinstance(getattr(n, "ctx", None), ast.Store))
        return sum(key(each) == name for each in stored)

    def _span(self, node: ast.stmt) -> list[tuple[str, int]]:
        last = node.end_lineno or node.lineno
        return [(self.routine.file, line) for line in range(node.lineno, last + 1)]

    def _match_outside(self) -> None:
        found: dict[tuple[str, str], Input] = {}
        for routine in self.reached:
            for name, uses in list(self.usage.of(routine).items()) + self._unused(routine):
                place = self._place(routine, name)
                if place and len(found) < 4 * _MAX_INPUTS:
                    each = found.setdefault(place, self._outer(routine, name, place[1]))
                    each.uses |= uses - ({Use.CHANGED} if routine is self._maker else set())
                    each.lines += routine.lines_with(name)
        stops = {helper.name: parameter for helper, parameter in self._reach.stops.items()}
        named = [each for each in found.values() if each.name not in stops]
        self.matcher.match(named if not self.fits else [], by_order=False)
        formulas = [each for each in found.values() if each.name in stops]
        self.matcher.match(formulas, by_order=False)
        for (space, _), each in found.items():
            if each.name in stops and not each.given:
                self.matcher.give_function(each, stops[each.name])
            if each.given:
                self.outside[space].append(each)

    def _unused(self, routine: Routine) -> list[tuple[str, set[Use]]]:
        """Names that it only reads or passes on."""
        return [(name, set()) for name in dict.fromkeys(filter(None, map(key, routine.parts)))]

    def _place(self, routine: Routine, name: str) -> tuple[str, str] | None:
        """Whose variable it is, and its name there, if the task might replace it."""
        owner, _, attribute = name.partition(".")
        if (attribute or owner) in self._reach.supplied:
            return None
        if helper := self.usage.callee(routine, name):
            if helper not in self._reach.stops:
                return None
        elif owner == "self":
            return ("self", attribute) if attribute in self._fixed_attributes() else None
        if owner == "self":
            return "self", attribute
        if owner not in routine.free or self.lab.library(routine.file, owner):
            return None
        if attribute:
            module = self.lab.own_module(routine.file, owner)
            return (module, attribute) if module else None
        unknown = not self.lab.defines(routine.file, name)
        foreign = unknown and (hasattr(builtins, name) or self.lab.stars(routine.file))
        if (
            foreign
            or self.lab.class_named(routine.file, name)
            or self.lab.is_symbol(routine.file, name)
        ):
            return None
        return routine.file, name

    def _fixed_attributes(self) -> dict[str, ast.expr | None]:
        owner = self.routine.owning_class
        body = [*(owner.body if owner else ()), *(self._maker.node.body if self._maker else ())]
        given = {each.name for each in self.constructor}
        return {
            name.removeprefix("self."): value
            for name, value, node in assignments(body)
            if (_is_constant(value) or isinstance(value, ast.Lambda)) and name not in given
        }

    def _outer(self, routine: Routine, name: str, short: str) -> Input:
        if helper := self.usage.callee(routine, name):
            return Input(short, set(), own=Own(source=helper))
        if name.startswith("self."):
            return Input(short, set(), self._fixed_attributes().get(short))
        values = assignments(self.lab.bindings(routine.file, name))
        return Input(short, set(), next((value for n, value, _ in values if n == name), None))

    @cached_property
    def symbolic_lines(self) -> set[tuple[str, int]]:
        """Those that work on a formula of SymPy's."""
        calls = ((r.file, n) for r in self.reached for n in r.parts if isinstance(n, ast.Call))
        return {(file, each.lineno) for file, each in calls if self.calls_sympy(file, each)}

    def calls_sympy(self, file: str, call: ast.Call) -> bool:
        name = key(call.func).partition(".")[0]
        modules = [self.lab.library(file, name) or ""]
        if key(call.func) in SYMPY_NAMES and not self.lab.defines(file, name):
            modules = self.lab.stars(file)
        is_method = isinstance(call.func, ast.Attribute) and call.func.attr in ("subs", "evalf")
        return is_method or any(each.partition(".")[0] in SYMBOLIC for each in modules)

    @cached_property
    def borrows_derivatives(self) -> bool:
        """Whether it may take them from a library that the grader does not have."""
        names = ((each.file, name) for each in self.reached for name in each.free)
        modules = [self.lab.library(*each) or "" for each in names]
        uses = (found for each in self.reached for found in self.usage.of(each).values())
        return any(Use.FORMULA in each for each in uses) or any(
            each.partition(".")[0] in ABSENT or each.endswith(("approx_fprime", ".derivative"))
            for each in modules
        )


def _is_constant(value: ast.expr | None) -> bool:
    """Or typed in. `np.zeros(n)` and empty lists start something else."""
    if value is None or _text(value) in ("[]", "{}", "None", "()"):
        return False
    return {each.id for each in ast.walk(value) if isinstance(each, ast.Name)} <= _CONSTANT_NAMES


def _text(node: ast.expr | None) -> str:
    return ast.unparse(node) if node else ""


def _declared_global(routine: Routine) -> list[str]:
    return [
        name for each in routine.node.body if isinstance(each, ast.Global) for name in each.names
    ]
