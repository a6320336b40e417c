"""Sets the switch of a function that holds several methods, such as `kind="DFP"`."""

import ast
import re
from collections.abc import Sequence

from worker.intake.advice.fitting.evidence import Input
from worker.intake.advice.fitting.lab import Routine, key
from worker.intake.advice.fitting.meanings import METHODS, is_named_after, spelt


def choose_modes(inputs: Sequence[Input], reached: Sequence[Routine], method: str) -> None:
    for each in (each for each in inputs if not each.given):
        tests = (n for r in reached for n in r.parts if isinstance(n, ast.Compare))
        texts = [
            part.value
            for test in tests
            if {each.name, f"self.{each.name}"} & {key(part) for part in ast.walk(test.left)}
            for part in ast.walk(test.comparators[0])
            if isinstance(part, ast.Constant) and isinstance(part.value, str)
        ]
        sample = getattr(each.sample, "value", None)
        texts = [sample, *texts] if isinstance(sample, str) else texts
        if (named := [text for text in texts if is_named_after(text, method)]) and texts[1:]:
            each.given = repr(named[0])
        elif isinstance(sample, bool) and re.search(METHODS["damped"], spelt(each.name)):
            each.given = repr("damped" in method) if "newton" in method else None
