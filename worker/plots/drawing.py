"""A plot as SVG. Import this module only to draw: matplotlib takes a while to load."""

import io
import threading
from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure

from reference.cases import Case
from reference.task import Task
from reference.text import Text
from worker.plots import error, interval, path, step, values
from worker.plots.kinds import Plot, Theme
from worker.plots.sheet import PALETTES, Sheet
from worker.report import Trace

# Small, so that its 10-point type is still about 11 px high across a phone.
INCHES = (4.2, 3.6)
# Text is measured with hinting and drawn without, so the widths differ a little.
LEGEND_SHARE = 0.97
_DRAW = {
    "error": error.draw,
    "path": path.draw,
    "interval": interval.draw,
    "step": step.draw,
    "values": values.draw,
}
# Figures share matplotlib's font objects, which are not safe between threads.
_ONE_AT_A_TIME = threading.Lock()


def svg(
    plot: Plot,
    task: Task,
    case: Case,
    trace: Trace,
    *,
    theme: Theme = "light",
    words: Callable[[Text], str] = str,
    marked_step: int | None = None,
) -> bytes:
    """`plot` is one of `plots_of(trace)`. The background is clear and the text is outlines."""
    with _ONE_AT_A_TIME, np.errstate(all="ignore"):
        figure = Figure(figsize=INCHES, layout="constrained")
        sheet = Sheet(figure.add_subplot(), PALETTES[theme], words, task, case, trace, marked_step)
        sheet.axes.locator_params(nbins=5)
        _DRAW[plot](sheet)
        ink = sheet.colours.ink
        sheet.axes.tick_params(colors=ink, labelsize=9)
        sheet.axes.spines[:].set_color(sheet.colours.faint)
        _add_legend(figure, ink)
        picture = io.BytesIO()
        unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(picture, format="svg", transparent=True, metadata=unsigned)
    return picture.getvalue()


def _add_legend(figure: Figure, ink: str) -> None:
    """In two columns where the language's words leave room for them, else in one."""
    for columns in (2, 1):
        legend = figure.legend(
            loc="outside lower center", ncols=columns, frameon=False, labelcolor=ink
        )
        if columns == 1 or legend.get_window_extent().width <= LEGEND_SHARE * figure.bbox.width:
            return
        legend.remove()
