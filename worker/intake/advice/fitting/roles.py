"""Which of the task's functions one of the student's stands for."""

import re
from collections.abc import Iterable

from reference.task import Signature
from worker.intake.advice.fitting.evidence import Input, Own, compiled
from worker.intake.advice.fitting.lab import Routine
from worker.intake.advice.fitting.meanings import FUNCTIONS, function_meaning, spelt, task_meaning
from worker.intake.advice.fitting.shapes import ARRAYS, Shape, returned

_IN_PLACE_OF = {"f": ("residual", "matvec"), "grad": ("jac",), "jac": ("cons_jac", "grad")}
_IN_PLACE_OF |= {"cons_jac": ("grad",)}
_VALUE = re.compile(r"(get|calc|compute)?(val|value|evaluate)|calc\w*|compute")


def is_tool(name: str, own: Own) -> bool:
    """Whether a function that the student passes is a part of the method, such as a search."""
    if not own.source or function_meaning(name) in FUNCTIONS:
        return False
    meant = function_meaning(own.source.name)
    return meant == "helper" or (meant is None and function_meaning(name) == "helper")


class Roles:
    """`beside` are the names that the method calls or takes."""

    def __init__(self, signature: Signature, beside: Iterable[str]) -> None:
        self._signature, self.beside = signature, {spelt(each) for each in beside}
        self.task = {task_meaning(each): each for each in signature.parameters}
        """The task's parameters by meaning."""
        self.on_interval = {"f", "a", "b"} <= self.task.keys()
        self.takes_vectors = "x0" in self.task and bool(FUNCTIONS & {*signature.parameters})

    def of(self, each: Input) -> str | None:
        source, alias = each.own.source, each.own.alias
        if function_meaning(each.name) is None and _VALUE.fullmatch(spelt(each.name)):
            return self.function_for("f")
        if function_meaning(each.name):
            return self.function_for(each.name, source)
        return self.function_by_shape(source) or self.function_for(compiled(each) or alias, source)

    def function_for(self, name: str, source: Routine | None = None) -> str | None:
        if name in FUNCTIONS and name in self._signature.parameters:
            return name
        meant = self._function_meaning(spelt(name), returned(source))
        options = (meant or "", *_IN_PLACE_OF.get(meant or "", ()))
        return next((self.task[each] for each in options if each in self.task), None)

    def _function_meaning(self, word: str, shape: Shape) -> str | None:
        """A short name means what its neighbours and its definition leave for it."""
        others = {function_meaning(each) for each in self.beside - {word}}
        if word in ("g", "h") and "cons" in self.task:
            return "cons"
        if word in ("g", "j") and "f" not in others and "jac" not in self.task:
            derived = shape is Shape.UNKNOWN and others & {"grad", "cons_jac"}
            if self.on_interval or shape is Shape.NUMBER or derived:
                return "f"
        numbered = re.fullmatch(r"d?f\d", word) is not None
        pair = {f"{word[:-1]}1", f"{word[:-1]}2"} <= self.beside and shape is Shape.NUMBER
        is_partial = (word == "fx" and "fy" in self.beside) or (numbered and pair)
        if self.takes_vectors and (is_partial or word.startswith("antigrad")):
            return "grad"
        if numbered and shape in (*ARRAYS, Shape.MATRIX) and "jac" not in self.task:
            return "hess" if shape is Shape.MATRIX else "grad"
        return function_meaning(word)

    def function_by_shape(self, source: Routine | None) -> str | None:
        shape = returned(source)
        if shape is Shape.MATRIX:
            return self.task.get("hess") or self.task.get("jac")
        if shape in (*ARRAYS, Shape.TOGETHER):
            return self.function_for("f" if "jac" in self.task else "grad")
        return None
