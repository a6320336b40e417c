"""The interval that is known to hold the minimum, call by call."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from reference.text import say
from worker.plots.series import FIRST
from worker.plots.sheet import Sheet

# Once it is this share of the first one, an interval is thinner than its line.
VISIBLE = 2e-3


def draw(sheet: Sheet) -> None:
    axes, colours, problem, own = sheet.axes, sheet.colours, sheet.case.problem, sheet.trace.own
    length = problem.b - problem.a
    ends = np.reshape(own.intervals, (-1, 2))
    shown = min(int(np.sum(ends[:, 1] - ends[:, 0] > VISIBLE * length)) + 1, len(ends))
    to_mark = sum(number <= (sheet.marked_step or 0) for number in own.numbers)
    numbers = own.numbers[: max(shown, to_mark, min(FIRST // 3, len(ends)))]
    lefts, rights = np.vstack([[problem.a, problem.b], ends[: len(numbers)]]).T
    name = sheet.words(say("Interval"))
    axes.hlines([0, *numbers], lefts, rights, color=colours.own, alpha=0.35, lw=4, label=name)
    probes = [x for (x,) in own.points[: len(numbers)]]
    calls = {"linestyle": "none", "label": sheet.words(say("Your calls"))}
    axes.plot(probes, numbers, **sheet.own_style | calls)
    sheet.ring(probes, numbers)
    name = sheet.words(say("Minimum"))
    axes.axvline(problem.minimiser, color=colours.good, linestyle="--", lw=1, label=name)
    axes.set_xlim(problem.a - 0.05 * length, problem.b + 0.05 * length)
    axes.invert_yaxis()
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    sheet.label("x", sheet.words(say("Call")))
