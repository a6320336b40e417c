"""The error on a log scale, beside the reference's and the theory's."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from reference.arrays import Vector
from reference.formulas.writing import RAISED
from reference.rates import ROUNDING_FLOOR
from reference.text import Text, say
from worker.plots.sheet import Sheet
from worker.report import Series, Trace

# An error of exactly zero is drawn at the level of rounding.
LEAST_ERROR = 1e-16


def draw(sheet: Sheet) -> None:
    axes, trace = sheet.axes, sheet.trace
    # Exponents on a linear axis: a log axis overflows on the errors of a diverging run.
    axes.plot(trace.own.numbers, _exponents(trace.own), **sheet.own_style)
    axes.plot(trace.reference.numbers, _exponents(trace.reference), **sheet.reference_style)
    sheet.ring(trace.own.numbers, _exponents(trace.own))
    low, high = axes.get_ylim()
    axes.set_ylim(math.floor(low), math.ceil(high))
    if theory := theory_line(trace):
        numbers, exponents, name = theory
        # Broad, so that it shows under a run that follows it exactly.
        axes.plot(
            numbers, exponents, color=sheet.colours.good, alpha=0.3, lw=7, label=sheet.words(name)
        )
    show_powers(axes, sheet.colours.faint)
    sheet.label(*map(sheet.words, _names(trace)))


def show_powers(axes: Axes, grid_colour: str) -> None:
    """For exponents of ten against whole numbers."""
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.yaxis.set_major_formatter(lambda power, _: "10" + str(round(power)).translate(RAISED))
    axes.grid(color=grid_colour, linewidth=0.4)


def theory_line(trace: Trace) -> tuple[Vector, Vector, Text] | None:
    """A slope from the first error, or an order traced back from the reference's last step."""
    numbers, logs = np.array(trace.reference.numbers, dtype=float), _exponents(trace.reference)
    if trace.ratio and logs.size:
        ends = np.array([numbers[0], max(trace.own.numbers + trace.reference.numbers)])
        line = logs[0] + (ends - ends[0]) * math.log10(trace.ratio)
        return ends, line, say("Theory: ratio {ratio}", ratio=trace.ratio)
    clear = np.flatnonzero(logs > math.log10(ROUNDING_FLOOR))[-4:]
    if not trace.order or clear.size < 3:
        return None
    last, before = logs[clear[-1]], logs[clear[-2]]
    level = (trace.order * before - last) / (trace.order - 1)
    line = level + (last - level) * trace.order ** (numbers[clear] - numbers[clear[-1]])
    return numbers[clear], line, say("Theory: order {order}", order=trace.order)


def _exponents(series: Series) -> Vector:
    return np.log10(np.maximum(np.array(series.errors, dtype=float), LEAST_ERROR))


def _names(trace: Trace) -> tuple[Text, Text]:
    if trace.kind == "interval":
        return say("Call"), say("Length of the interval")
    if trace.kind == "records":
        return say("Call"), say("Error of the best point")
    return say("Iteration"), say("Error in the energy norm") if trace.ratio else say("Error")
