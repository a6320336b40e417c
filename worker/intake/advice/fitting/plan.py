"""Where a method gets its function, its start and its tolerance from, and what replaces them."""

import ast
import builtins
import re
from collections import defaultdict
from collections.abc import Iterator

from reference.task import Signature
from worker.intake.advice.fitting.lab import Lab, Routine, defined_by, key
from worker.intake.advice.fitting.matching import Input, Matcher
from worker.intake.advice.fitting.meanings import COORDINATE, FUNCTIONS, function_meaning, meaning
from worker.intake.advice.fitting.usage import Usage, Use, Uses
from worker.intake.libraries import ABSENT
from worker.intake.selection.statements import called_name, describe

_MAX_REACH = 60
_MAX_INPUTS = 40
_CONSTANT_NAMES = frozenset(
    {"np", "numpy", "math", "input", "raw_input", "float", "int", "map", "eval", "list", "array"}
    | {"pi", "pow", "sqrt"}
)


class Plan:
    """`fits` is for a function that the grader can call as it is."""

    def __init__(self, lab: Lab, routine: Routine, signature: Signature, fits: bool = False):
        self.lab, self.routine, self.signature, self.fits = lab, routine, signature, fits
        self.usage, self.matcher = Usage(lab), Matcher(signature)
        self.takes_vectors = "x0" in self.matcher.task and bool(FUNCTIONS & {*signature.parameters})
        self.deleted: set[tuple[str, int]] = set()
        """Lines that the student is told to delete."""
        self.outside: dict[str, list[Input]] = defaultdict(list)
        """The replaced global names by file, and under "self" the replaced attributes."""
        self._stops: dict[Routine, str] = {}
        owner = routine.owning_class
        self._methods = lab.methods(routine.file, owner) if owner else {}
        self._maker = None if routine.is_static else self._methods.get("__init__")
        self.reached = self._reach()
        self.uses = self._merged_uses()
        self.constructor = self._constructor()
        self.parameters = self._parameters(routine)
        if fits:
            for each, parameter in zip(self.parameters, signature.parameters, strict=False):
                self.matcher.give(each, parameter)
        else:
            for each in self.constructor + self.parameters:
                self.matcher.give_members(each, self._members(each.name))
            self.matcher.match(self.constructor + self.parameters, by_order=True)
        self.inner = self._inner()
        """Variables that the function sets itself, and must take as parameters."""
        self._find_formulas()
        self._match_outside()
        self.set_elsewhere = {
            name for each in lab.routines[:1000] for name in _declared_global(each)
        }

    def replaced(self, file: str) -> set[str]:
        return {each.name for each in self.outside.get(file, ())}

    def _reach(self) -> list[Routine]:
        """The helpers, without those that stand for a function of the task."""
        reached = [self.routine, *filter(None, [self._maker])]
        for routine in reached:
            for helper in self._helpers(routine):
                if helper in reached or helper in self._stops or len(reached) >= _MAX_REACH:
                    continue
                if parameter := self._stands_for(helper):
                    self._stops[helper] = parameter
                else:
                    reached.append(helper)
        return reached

    def _helpers(self, routine: Routine) -> Iterator[Routine]:
        attributes = {each.attr for each in routine.parts if isinstance(each, ast.Attribute)}
        for name in dict.fromkeys(filter(None, map(key, routine.parts))):
            if helper := self.usage.callee(routine, name):
                yield helper
            elif name in routine.free and (owner := self.lab.class_named(routine.file, name)):
                methods = self.lab.methods(routine.file, owner)
                yield from (methods[n] for n in sorted({"__init__", *attributes} & methods.keys()))

    def _stands_for(self, helper: Routine) -> str | None:
        parameter = self.matcher.function_for(helper.name)
        required = [name for name, default in helper.parameters.items() if default is None]
        if (
            not parameter
            or not required
            or (helper.owning_class and helper.name not in self._methods)
        ):
            return None
        called = {name for name, uses in self.usage.of(helper).items() if Use.CALLED in uses}
        relays = any(function_meaning(name.rpartition(".")[2]) in FUNCTIONS for name in called)
        relays |= not called.isdisjoint(helper.parameters)
        if function_meaning(helper.name) == "f" or self.fits:
            return None if relays else parameter
        # Differences of f give way to the task's derivative, unless they are taken along one axis.
        spare = [name for name in required if not COORDINATE.fullmatch(name.lower())]
        spare = [
            n for n in spare if n not in called and meaning(n) not in ("x0", "eps", "gap", "step")
        ]
        return parameter if len(required) == 1 or not (spare and relays) else None

    def _find_formulas(self) -> None:
        """A function of the task may stand under any name, such as `rosenbrock`."""
        for parameter in self.matcher.unused(True):
            if parameter not in self._stops.values() and not self.fits:
                found = [each for each in self.reached[1:] if self._formula(each) == parameter]
                if found:
                    best = max(found, key=lambda each: self._calls_of(each.name))
                    self._stops[best] = parameter
                    self.reached = self._reach()

    def _formula(self, helper: Routine) -> str | None:
        """Which of the task's functions it could be, by the shape of what it returns."""
        returns = [each.value for each in helper.parts if isinstance(each, ast.Return)]
        names = list(helper.parameters)
        one_point = len(names) == 1 or (
            not self.matcher.on_interval and all(COORDINATE.fullmatch(each) for each in names)
        )
        plain = not helper.loops and not any(self._helpers(helper)) and names and one_point
        if not plain or not returns or function_meaning(helper.name) == "helper":
            return None
        nested = re.match(r"([\w.]*array\()?[\[(]{2}", _text(returns[-1]))
        is_list = isinstance(returns[-1], ast.List | ast.Tuple) or "array(" in _text(returns[-1])
        kind = ("hess" if nested else "grad") if is_list else "f"
        return self.matcher.function_for(
            "f" if kind == "grad" and "jac" in self.matcher.task else kind
        )

    def _calls_of(self, name: str) -> int:
        calls = (each for r in self.reached for each in r.parts if isinstance(each, ast.Call))
        return sum(called_name(each) == name for each in calls)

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

    def _parameters(self, routine: Routine) -> list[Input]:
        uses = self.uses if routine is self.routine else self.usage.of(routine)
        kept = {key(value): target for target, value, _ in assignments(routine.node.body)}
        found = []
        for name, default in list(routine.parameters.items())[:_MAX_INPUTS]:
            used = uses[name] | (self.uses[kept[name]] if "." in kept.get(name, "") else set())
            found.append(Input(name, used, default, required=default is None))
        return found

    def _members(self, name: str) -> list[str]:
        """The attributes of a variable of that name that are called anywhere."""
        calls = (n for each in self.reached for n in each.parts if isinstance(n, ast.Call))
        called = (call.func for call in calls if isinstance(call.func, ast.Attribute))
        found = {each.attr for each in called if key(each.value) in (name, f"self.{name}")}
        return sorted(found - {"diff"})

    def _constructor(self) -> list[Input]:
        owner = self.routine.owning_class
        if self._maker:
            return self._parameters(self._maker)
        if not owner or self.routine.is_static or not owner.decorator_list:
            return []
        fields = [each for each in owner.body[:_MAX_INPUTS] if isinstance(each, ast.AnnAssign)]
        return [
            Input(name, self.uses[f"self.{name}"], each.value, required=each.value is None)
            for each in fields
            if (name := key(each.target))
        ]

    def _inner(self) -> list[Input]:
        found: dict[str, Input] = {}
        for name, value, node in assignments(self.routine.node.body):
            function = defined_by(node)
            if name in found or "." in name or len(found) >= _MAX_INPUTS:
                continue
            if function and self._stands_for(Routine(self.routine.file, function)):
                takes = [each.arg for each in function.args.args]
                found[name] = Input(name, self.uses[name], takes=takes, lines=self._span(node))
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
        kept += [each for each in overwritten if taken[each.name].given]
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
        stops = {helper.name: parameter for helper, parameter in self._stops.items()}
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
        if helper := self.usage.callee(routine, name):
            if helper not in self._stops:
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
        if foreign or self.lab.class_named(routine.file, name) or self._is_symbol(routine, name):
            return None
        return routine.file, name

    def _is_symbol(self, routine: Routine, name: str) -> bool:
        found = self.lab.origin(routine.file, name)
        return found is not None and bool({"Symbol", "symbols"} & describe(found[1], False).calls)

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
            return Input(short, set(), takes=list(helper.parameters))
        if name.startswith("self."):
            return Input(short, set(), self._fixed_attributes().get(short))
        values = assignments(self.lab.bindings(routine.file, name))
        return Input(short, set(), next((value for n, value, _ in values if n == name), None))

    def borrows_derivatives(self) -> bool:
        """Whether it may take them from a library that the grader does not have."""
        names = ((each.file, name) for each in self.reached for name in each.free)
        modules = [self.lab.library(*each) or "" for each in names]
        uses = (found for each in self.reached for found in self.usage.of(each).values())
        return any(Use.FORMULA in each for each in uses) or any(
            each.partition(".")[0] in ABSENT or each.endswith(("approx_fprime", ".derivative"))
            for each in modules
        )


def assignments(block: list[ast.stmt]) -> Iterator[tuple[str, ast.expr | None, ast.stmt]]:
    """Each variable that the block's own statements set before a loop, with its value."""
    for node in block:
        match node:
            case ast.While():
                return
            case ast.FunctionDef(name):
                yield name, None, node
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if len(targets) == len(values):
                yield from ((key(t), v, node) for t, v in zip(targets, values, strict=True))
            case ast.Assign([ast.Tuple(targets)], value):
                yield from ((key(each), value, node) for each in targets)
            case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                yield key(target), value, node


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
