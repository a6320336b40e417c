"""The comparison's two plots: all paths on one picture, and all errors."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from reference.text import Text, say
from worker.plots import path
from worker.plots.comparison import LEAST_ERROR, Comparison, Course
from worker.plots.error import show_powers
from worker.plots.kinds import Theme
from worker.plots.series import value_at
from worker.plots.sheet import PALETTES, Palette

Words = Callable[[Text], str]
# Shapes and dashes differ too, for print and for readers who do not tell the colours apart.
_MARKERS, _DASHES = "os^Dv", ("-", "--", "-.", ":")
# In powers of ten. A run that diverges further leaves the picture, so that the others show.
RISE = 2
_MORE_COLOURS = {"light": ("#7a3fa0", "#00788a"), "dark": ("#cfa6f0", "#6fd3e0")}


def method_style(place: int, theme: Theme) -> dict[str, Any]:
    palette = PALETTES[theme]
    colours = (palette.reference, palette.own, palette.bad, *_MORE_COLOURS[theme])
    return {
        "color": colours[place % len(colours)],
        "marker": _MARKERS[place % len(_MARKERS)],
        "linestyle": _DASHES[place % len(_DASHES)],
        "ms": 4.5,
        "mfc": "none",
        "lw": 1.2,
    }


def minimum_style(colours: Palette) -> dict[str, Any]:
    return {"color": colours.good, "marker": "*", "ms": 11, "linestyle": "none", "zorder": 1.9}


def _courses(comparison: Comparison, theme: Theme) -> list[tuple[Course, dict[str, Any]]]:
    numbered = enumerate(comparison.courses)
    return [(course, method_style(place, theme)) for place, course in numbered if course]


def _paths(axes: Axes, comparison: Comparison, theme: Theme, words: Words) -> None:
    subject, colours, courses = comparison.subject, PALETTES[theme], _courses(comparison, theme)
    if subject.minimiser.size == 1:
        _graph(axes, comparison, theme)
        return
    every = np.vstack([course.points for course, _ in courses])
    low, high = path.window(every, np.vstack([subject.place, subject.minimiser]))
    path.level_lines(axes, subject.f, low, high, colours.faint)
    for course, style in courses:
        axes.plot(*path.drawable(course.points, low, high).T, **style)
    axes.plot(*subject.minimiser, **minimum_style(colours))
    for name, x in ("x⁽⁰⁾", subject.place), ("x*", subject.minimiser):
        axes.annotate(name, tuple(x), (6, 6), textcoords="offset points", color=colours.ink)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    _label(axes, colours, "x₁", "x₂")


def _graph(axes: Axes, comparison: Comparison, theme: Theme) -> None:
    """A function of one variable has no level lines, so the points go on its graph."""
    subject, colours = comparison.subject, PALETTES[theme]
    ends = subject.place
    if not subject.on_interval:
        ends = subject.minimiser + 1.2 * np.abs(ends - subject.minimiser) * np.array([-1, 1])

    def plot(xs: Any, **style: Any) -> None:
        axes.plot(xs, [value_at(subject.f, np.array([x])) for x in xs], **style)

    plot(np.linspace(ends[0], ends[1], 200), color=colours.ink, lw=1, zorder=1)
    for course, style in _courses(comparison, theme):
        inside = [x for (x,) in course.points if ends[0] <= x <= ends[1]]
        plot(inside, **style | {"linestyle": "none", "ms": 6})
    plot(subject.minimiser, **minimum_style(colours))
    _label(axes, colours, "x", "f(x)")


def _errors(axes: Axes, comparison: Comparison, theme: Theme, words: Words) -> None:
    colours, courses = PALETTES[theme], _courses(comparison, theme)
    # Points are stored to seven digits, so smaller errors are drawn at that level.
    floor = 100 * LEAST_ERROR * max(1, np.abs(comparison.subject.minimiser).max())
    for course, style in courses:
        axes.plot(course.numbers, np.log10(np.maximum(course.errors, floor)), **style)
    low, high = axes.dataLim.intervaly
    first = max(floor, *(course.errors[0] for course, _ in courses))
    axes.set_ylim(np.floor(low - 0.1), np.ceil(min(high, np.log10(first) + RISE) + 0.1))
    show_powers(axes, colours.faint)
    across = say("Call") if comparison.subject.on_interval else say("Iteration")
    _label(axes, colours, words(across), words(say("Error")))


def _label(axes: Axes, colours: Palette, across: str, up: str) -> None:
    axes.set_xlabel(across, color=colours.ink)
    axes.set_ylabel(up, color=colours.ink)


DRAW = {"paths": _paths, "errors": _errors}
