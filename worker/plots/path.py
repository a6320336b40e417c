"""The path over the level lines of a function of two variables."""

import numpy as np
from matplotlib.axes import Axes

from reference.arrays import Matrix, Objective, Vector
from reference.cases import Case
from reference.text import say
from worker.plots.series import value_at
from worker.plots.sheet import Sheet

GRID = 56
LEVELS = 12
# A path that strays further, in sizes of the reference path, leaves the picture.
REACH = 3.0
_SHAPE = np.array([1.0, 0.75])


def draw(sheet: Sheet) -> None:
    axes, colours, problem = sheet.axes, sheet.colours, sheet.case.problem
    own, reference = (
        np.reshape(s.points, (-1, 2)) for s in (sheet.trace.own, sheet.trace.reference)
    )
    low, high = window(own, np.vstack([reference, problem.minimiser]))
    _forbidden(sheet, level_lines(axes, problem.f, low, high, colours.faint))
    own = drawable(own, low, high)
    joined = {"linestyle": "none"} if sheet.trace.kind == "chain" else {}
    axes.plot(*own.T, **sheet.own_style | joined)
    axes.plot(*reference.T, **sheet.reference_style | joined)
    # A point beyond the picture is marked at its edge.
    sheet.ring(*np.clip(own, low, high).T)
    name = sheet.words(say("Minimum"))
    axes.plot(*problem.minimiser, "*", color=colours.good, ms=11, zorder=5, label=name)
    # Equal scales keep right angles right.
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    sheet.label("x₁", "x₂")


def window(own: Matrix, known: Matrix) -> tuple[Vector, Vector]:
    size = float(np.ptp(known, axis=0).max()) or 1.0
    near = np.abs(own - known.mean(axis=0)).max(axis=1) <= REACH * size
    shown = np.vstack([known, own[near]])
    centre = (shown.min(axis=0) + shown.max(axis=0)) / 2
    half = 0.62 * max(float((np.ptp(shown, axis=0) / _SHAPE).max()), size) * _SHAPE
    return centre - half, centre + half


def drawable(points: Matrix, low: Vector, high: Vector) -> Matrix:
    """Up to the first point so far out that the visible part of its segment no longer changes."""
    far = np.flatnonzero(np.abs(points - low).max(axis=1) > 1e4 * (high - low).max())
    return points[: far[0] + 1] if far.size else points


def level_lines(axes: Axes, f: Objective, low: Vector, high: Vector, colour: str) -> Matrix:
    """Returns the grid that they are drawn on."""
    grid = np.stack(np.meshgrid(*np.linspace(low, high, GRID).T), axis=-1)
    values = np.array([[value_at(f, x) for x in row] for row in grid])
    finite = values[np.isfinite(values)]
    if finite.size and np.ptp(finite) > 0:
        # By area, so that the lines are spread over a ravine as evenly as over a bowl.
        levels = np.unique(np.quantile(finite, np.linspace(0.07, 0.97, LEVELS) ** 2))
        x, y = grid[..., 0], grid[..., 1]
        axes.contour(x, y, values, levels, colors=colour, linewidths=0.8, linestyles="solid")
    return grid


def _forbidden(sheet: Sheet, grid: Matrix) -> None:
    if not {"cons", "project", "lmo"} & set(sheet.case.arguments):
        return
    excess = np.array([[_violation(sheet.case, x) for x in row] for row in grid])
    if (worst := np.nanmax(excess)) > 1e-9:
        colour, levels = sheet.colours.ink, [1e-9, 2 * worst]
        sheet.axes.contourf(grid[..., 0], grid[..., 1], excess, levels, colors=colour, alpha=0.15)
        sheet.axes.fill([], [], color=colour, alpha=0.15, label=sheet.words(say("Not feasible")))


def _violation(case: Case, x: Vector) -> float:
    if "cons" in case.arguments:
        return float(np.max(case.arguments["cons"].function(x)))
    if "lmo" in case.arguments:
        return float(case.problem.region.excess(x))
    project = case.arguments["project"].function
    # A distance is flat inside the set, which would push the drawn edge to the grid's nodes.
    return float(np.linalg.norm(project(x) - x)) or -1e-2
