"""φ(α) along the ray, with the steps that the rule accepts."""

import importlib
from collections.abc import Callable
from functools import partial

import numpy as np

from reference.cases import Case
from reference.task import Task
from reference.text import say
from worker.plots.series import value_at
from worker.plots.sheet import Sheet

SAMPLES = 240
# An answer further out, in widths of the picture, is named in the legend only.
REACH = 3.0


def acceptance(task: Task, case: Case) -> Callable[[float], bool]:
    rule = importlib.import_module(f"{task.package}.rule")
    form = {"strong": True} if "weak" in task.refused_forms else {}
    return partial(rule.accepts, case, **form)


def draw(sheet: Sheet) -> None:
    axes, colours, ray, trace = sheet.axes, sheet.colours, sheet.case.problem, sheet.trace
    accepts, answer = acceptance(sheet.task, sheet.case), trace.own.answer
    width = _width(accepts, trace.reference.answer or 1.0)
    if answer is not None and answer < REACH * width:
        width = max(width, 1.1 * answer)
    steps = np.linspace(0, width, SAMPLES)
    values = np.array([value_at(ray.value, step) for step in steps])
    axes.plot(steps, values, color=colours.ink, lw=1.2)
    fall = ray.start_value - np.nanmin(values) or 1.0
    bottom, top = ray.start_value - 1.2 * fall, ray.start_value + fall
    passed = [bool(step > 0 and accepts(step)) for step in steps]
    name = sheet.words(say("Accepted"))
    axes.fill_between(steps, bottom, top, passed, color=colours.good, alpha=0.16, lw=0, label=name)
    trials = [step for (step,) in trace.own.points]
    heights = np.minimum(np.array(trace.own.values, dtype=float), top)
    dots = {"linestyle": "none", "ms": 6, "label": sheet.words(say("Your trial steps"))}
    axes.plot(trials, heights, **sheet.own_style | dots)
    # A trial beyond the picture is marked at its edge.
    sheet.ring(np.clip(trials, 0, width), heights)
    if answer is not None:
        name = sheet.words(say("Your step: {step}", step=answer))
        axes.axvline(float(np.clip(answer, -width, 2 * width)), color=colours.own, label=name)
    if (step := trace.reference.answer) is not None:
        mark = {"linestyle": "none", "ms": 10}
        axes.plot(step, value_at(ray.value, step), **sheet.reference_style | mark)
    axes.set(xlim=(0, width), ylim=(bottom, top))
    sheet.label("α", "φ(α)")


def _width(accepts: Callable[[float], bool], known: float) -> float:
    """Past the end of the accepted range around the step `known` to be in it."""
    beyond = (step for step in known * 1.2 ** np.arange(1, 25) if not accepts(step))
    return 1.3 * float(next(beyond, 10 * known))
