"""The comparison of methods as plots for a page, and as one sheet for a student's report."""

import textwrap
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reference.text import Text, say
from worker.plots import path
from worker.plots.comparison import COLUMNS, LEAST_ERROR, STATUSES, Comparison, Course, Plot
from worker.plots.drawing import INCHES, add_legend, new_figure, saved, styled
from worker.plots.error import show_powers
from worker.plots.kinds import Format, Theme
from worker.plots.series import value_at
from worker.plots.sheet import PALETTES, Palette
from worker.showing.printable import printable

Words = Callable[[Text], str]
# Shapes and dashes differ too, for print and for readers who do not tell the colours apart.
_MARKERS, _DASHES = "os^Dv", ("-", "--", "-.", ":")
_MORE_COLOURS = {"light": ("#7a3fa0", "#00788a"), "dark": ("#cfa6f0", "#6fd3e0")}
# In inches. The sheet is as wide as the text of an A4 page, and a little more.
WIDTH, MARGIN, PLOTS_HEIGHT, LINE = 8.0, 0.25, 3.7, 0.18
DPI = 200
# In characters of the table's type, which fit the columns' shares of the sheet's width.
COLUMN_WIDTHS = (24, 17, 10, 17, 13, 17)
SHEET_CHARACTERS, LEGEND_CHARACTERS, LONGEST_TITLE = 104, 42, 150


def comparison_svg(
    comparison: Comparison, plot: Plot, *, theme: Theme = "light", words: Words = str
) -> bytes:
    """`plot` is one of `comparison.plots`. The background is clear and the text is outlines."""
    colours = PALETTES[theme]
    height = INCHES[1] + LINE * max(len(comparison.rows) - 1, 0)
    with _figure((INCHES[0], height)) as figure:
        _DRAW[plot](styled(figure.add_subplot(), colours), comparison, theme, words)
        entries = list(_legend(comparison, plot, theme, words))
        # Matplotlib would read text between dollar signs as a formula.
        labels = [label.replace("$", r"\$") for _, label in entries]
        add_legend(figure, colours.ink, handles=[line for line, _ in entries], labels=labels)
        return saved(figure, "svg", transparent=True)


def comparison_file(
    comparison: Comparison, format: Format, *, title: str = "", author: str = "", words: Words = str
) -> bytes:
    """The heading, the plots and the table, whose first column is also the legend."""
    colours = PALETTES["light"]
    top = [
        *(
            (line, 12, "bold")
            for line in _wrapped(title or words(say("Comparison of methods")), 70)
        ),
        *((line, 10, "normal") for line in _wrapped(author, 90)),
        *((line, 10, "normal") for line in textwrap.wrap(words(comparison.heading), 90)),
    ]
    table = [
        [
            _wrapped(words(cell) if isinstance(cell, Text) else cell, width)
            for cell, width in zip(cells, COLUMN_WIDTHS, strict=True)
        ]
        for cells in (COLUMNS, *(row.cells() for row in comparison.rows))
    ]
    note = textwrap.wrap(words(comparison.note), SHEET_CHARACTERS + 10)
    above = MARGIN + 1.3 * LINE * len(top)
    below = MARGIN + LINE * (len(note) + 1 + sum(max(map(len, row)) + 0.6 for row in table))
    middle = PLOTS_HEIGHT if comparison.plots else 0
    height = above + middle + below
    with _figure((WIDTH, height)) as figure:
        figure.set_dpi(DPI)
        band = (0.02, below / height, 0.96, max(middle, LINE) / height)
        figure.set_layout_engine(
            "constrained" if middle else "none", **{"rect": band} if middle else {}
        )
        for place, plot in enumerate(comparison.plots, start=1):
            axes = styled(figure.add_subplot(1, len(comparison.plots), place), colours)
            _DRAW[plot](axes, comparison, "light", words)
        for k, (line, size, weight) in enumerate(top):
            _write(figure, MARGIN, height - MARGIN - 1.3 * LINE * k, line, size, weight)
        y = _table(figure, comparison, table, below - LINE)
        for k, line in enumerate(note):
            _write(figure, MARGIN, y - LINE * (k + 0.2), line, 8)
        return saved(figure, format, transparent=False)


@contextmanager
def _figure(inches: tuple[float, float]) -> Iterator[Figure]:
    with new_figure(inches) as figure, warnings.catch_warnings():
        # A title may be in a script that the font lacks; it then shows as boxes.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield figure


def _wrapped(text: str, width: int) -> list[str]:
    plain = printable(" ".join(text.split()))
    plain = plain if len(plain) <= LONGEST_TITLE else plain[:LONGEST_TITLE] + "…"
    # A count of calls stays beside its name.
    return textwrap.wrap(plain.replace(": ", ":\u00a0"), width)


def _write(
    figure: Figure, x: float, y: float, text: str, size: float, weight: str = "normal"
) -> None:
    style: dict[str, Any] = {"size": size, "weight": weight, "color": PALETTES["light"].ink}
    figure.text(
        x, y, text, transform=figure.dpi_scale_trans, va="center", parse_math=False, **style
    )


def _table(figure: Figure, comparison: Comparison, table: list[list[list[str]]], y: float) -> float:
    """Returns the height at which it ends."""
    inches, left = figure.dpi_scale_trans, MARGIN + 0.45
    lefts = left + np.cumsum([0, *COLUMN_WIDTHS]) * (WIDTH - MARGIN - left) / sum(COLUMN_WIDTHS)
    for number, cells in enumerate(table):
        for x, lines in zip(lefts, cells, strict=False):
            for k, line in enumerate(lines):
                _write(figure, x, y - LINE * k, line, 8, "normal" if number else "bold")
        if number and comparison.courses[number - 1]:
            ends, style = MARGIN + np.array([0, 0.17, 0.34]), _style(number - 1, "light")
            figure.add_artist(Line2D(ends, [y] * 3, transform=inches, markevery=[1], **style))
        y -= LINE * (max(map(len, cells)) + 0.6)
        rule: dict[str, Any] = {"color": PALETTES["light"].faint, "lw": 0.6, "transform": inches}
        figure.add_artist(Line2D([MARGIN, WIDTH - MARGIN], [y + 0.8 * LINE] * 2, **rule))
    return y


def _style(place: int, theme: Theme) -> dict[str, Any]:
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


def _star(colours: Palette) -> dict[str, Any]:
    return {"color": colours.good, "marker": "*", "ms": 11, "linestyle": "none", "zorder": 1.9}


def _legend(
    comparison: Comparison, plot: Plot, theme: Theme, words: Words
) -> Iterator[tuple[Line2D, str]]:
    for place, (row, course) in enumerate(zip(comparison.rows, comparison.courses, strict=True)):
        label = textwrap.shorten(printable(row.title), LEGEND_CHARACTERS, placeholder="…")
        label = printable(row.title)[:LEGEND_CHARACTERS] + "…" if label == "…" else label
        if row.status not in ("solved", "by-hand"):
            label = textwrap.fill(f"{label} ({words(STATUSES[row.status])})", LEGEND_CHARACTERS)
        # Older versions of matplotlib leave out a label that starts with an underscore.
        yield Line2D([], [], **_style(place, theme), visible=bool(course)), f" {label}"
    if plot == "paths":
        yield Line2D([], [], **_star(PALETTES[theme])), f" {words(say('Minimum'))}"


def _courses(comparison: Comparison, theme: Theme) -> list[tuple[Course, dict[str, Any]]]:
    numbered = enumerate(comparison.courses)
    return [(course, _style(place, theme)) for place, course in numbered if course]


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
    axes.plot(*subject.minimiser, **_star(colours))
    axes.annotate(
        "x⁽⁰⁾", tuple(subject.place), (5, 5), textcoords="offset points", color=colours.ink
    )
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
    plot(subject.minimiser, **_star(colours))
    _label(axes, colours, "x", "f(x)")


def _errors(axes: Axes, comparison: Comparison, theme: Theme, words: Words) -> None:
    colours, courses = PALETTES[theme], _courses(comparison, theme)
    # Points are stored to seven digits, so smaller errors are drawn at that level.
    floor = 100 * LEAST_ERROR * max(1, np.abs(comparison.subject.minimiser).max())
    for course, style in courses:
        axes.plot(course.numbers, np.log10(np.maximum(course.errors, floor)), **style)
    low, high = axes.get_ylim()
    axes.set_ylim(np.floor(low), np.ceil(high))
    show_powers(axes, colours.faint)
    across = say("Call") if comparison.subject.on_interval else say("Iteration")
    _label(axes, colours, words(across), words(say("Error")))


def _label(axes: Axes, colours: Palette, across: str, up: str) -> None:
    axes.set_xlabel(across, color=colours.ink)
    axes.set_ylabel(up, color=colours.ink)


_DRAW = {"paths": _paths, "errors": _errors}
