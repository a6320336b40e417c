"""A contest's run: the gap of the best point against the budget spent, beside the baselines'."""

import numpy as np

from reference.text import say
from worker.plots.error import show_powers
from worker.plots.sheet import Sheet
from worker.report import Series

# One for each baseline, so that they differ without colour.
DASHES = ((4, 2), (1, 1.5), (6, 2, 1, 2), (10, 3), (2, 4))


def draw(sheet: Sheet) -> None:
    axes, colours, budget = sheet.axes, sheet.colours, sheet.case.arguments["budget"]

    def steps(series: Series) -> tuple[list[int], list[float]]:
        exponents = np.log10(np.array(series.errors, dtype=float)).tolist()
        return [*series.numbers, budget], [*exponents, exponents[-1]]

    style = sheet.own_style | {"markevery": slice(-1)}
    axes.step(*steps(sheet.trace.own), where="post", **style)
    inks = (colours.reference, colours.good, colours.bad, colours.ink, colours.reference)
    for (slug, series), ink, dashes in zip(
        sheet.trace.baselines.items(), inks, DASHES, strict=False
    ):
        axes.step(*steps(series), where="post", color=ink, dashes=dashes, lw=1.2, label=slug)
    axes.set_ylim(min(np.floor(axes.get_ylim()[0]), -1), 0.3)
    show_powers(axes, colours.faint)
    sheet.label(
        sheet.words(say("Budget spent")), sheet.words(say("Relative gap of the best point"))
    )
