"""A plot as SVG. Import this module only to draw: matplotlib takes a while to load."""

import io
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reference.cases import Case
from reference.task import Task
from reference.text import Text
from worker.plots import budget, error, interval, path, step, values
from worker.plots.kinds import Format, Plot, Theme
from worker.plots.sheet import PALETTES, Palette, Sheet
from worker.report import Trace

# Small, so that its 10-point type is still about 11 px high across a phone.
INCHES = (4.2, 3.6)
# Text is measured with hinting and drawn without, so the widths differ a little.
LEGEND_SHARE = 0.97
_DRAW = {
    "error": error.draw,
    "budget": budget.draw,
    "path": path.draw,
    "interval": interval.draw,
    "step": step.draw,
    "values": values.draw,
}
_SIGNATURES = {
    "svg": ("Creator", "Date", "Format", "Type"),
    "pdf": ("Creator", "Producer", "CreationDate"),
    "png": ("Software",),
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
    with new_figure(INCHES) as figure:
        colours = PALETTES[theme]
        axes = styled(figure.add_subplot(), colours)
        _DRAW[plot](Sheet(axes, colours, words, task, case, trace, marked_step))
        add_legend(figure, colours.ink)
        return saved(figure, "svg", transparent=True)


@contextmanager
def new_figure(inches: tuple[float, float]) -> Iterator[Figure]:
    with _ONE_AT_A_TIME, np.errstate(all="ignore"):
        yield Figure(figsize=inches, layout="constrained")


def styled(axes: Axes, colours: Palette) -> Axes:
    axes.locator_params(nbins=5)
    axes.tick_params(colors=colours.ink, labelsize=9)
    axes.spines[:].set_color(colours.faint)
    return axes


def saved(figure: Figure, format: Format, *, transparent: bool) -> bytes:
    picture = io.BytesIO()
    unsigned = dict.fromkeys(_SIGNATURES[format])
    figure.savefig(picture, format=format, transparent=transparent, metadata=unsigned)
    return picture.getvalue()


def add_legend(figure: Figure, ink: str, **entries: Any) -> None:
    """In two columns where the language's words leave room for them, else in one."""
    for columns in (2, 1):
        legend = figure.legend(
            loc="outside lower center", ncols=columns, frameon=False, labelcolor=ink, **entries
        )
        if columns == 1 or legend.get_window_extent().width <= LEGEND_SHARE * figure.bbox.width:
            return
        legend.remove()
