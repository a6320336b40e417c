"""A chain's energy by step, where it has too many variables for a path."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from reference.text import say
from worker.plots.sheet import Sheet


def draw(sheet: Sheet) -> None:
    axes, own, reference = sheet.axes, sheet.trace.own, sheet.trace.reference
    values = np.array(own.values, dtype=float)
    axes.plot(own.numbers, values, **sheet.own_style)
    axes.plot(reference.numbers, np.array(reference.values, dtype=float), **sheet.reference_style)
    sheet.ring(own.numbers, values)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    axes.grid(color=sheet.colours.faint, linewidth=0.4)
    sheet.label(sheet.words(say("Iteration")), "E(x)")
