"""The comparison of methods as plots for a page, and as one sheet for a student's report."""

import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from reference.text import Text, say
from worker.plots.comparison import COLUMNS, STATUSES, Comparison, Plot
from worker.plots.comparison_plots import DRAW, Words, method_style, minimum_style
from worker.plots.drawing import INCHES, add_legend, new_figure, saved, styled
from worker.plots.kinds import Format, Theme
from worker.plots.sheet import PALETTES
from worker.showing.printable import printable

Line = tuple[str, FontProperties]
# In inches. The sheet is as wide as the text of an A4 page, and a little more.
WIDTH, MARGIN, PLOTS_HEIGHT, LINE = 8.0, 0.25, 3.7, 0.18
TEXT_WIDTH, KEY_WIDTH, COLUMN_WIDTHS = WIDTH - 2 * MARGIN, 0.45, (1.9, 1.2, 0.75, 1.1, 0.95, 1.15)
# Between rows, in lines.
GAP = 0.6
DPI = 200
# In characters.
LONGEST_TITLE, LONGEST_IN_LEGEND = 150, 60
_PAPER = PALETTES["light"]
_TITLE, _HEADING = FontProperties(size=12, weight="bold"), FontProperties(size=10)
_COLUMN, _CELL = FontProperties(size=8, weight="bold"), FontProperties(size=8)


def comparison_svg(
    comparison: Comparison, plot: Plot, *, theme: Theme = "light", words: Words = str
) -> bytes:
    """`plot` is one of `comparison.plots`. The background is clear and the text is outlines."""
    colours = PALETTES[theme]
    height = INCHES[1] + LINE * max(len(comparison.rows) - 1, 0)
    with _figure((INCHES[0], height)) as figure:
        DRAW[plot](styled(figure.add_subplot(), colours), comparison, theme, words)
        entries = list(_legend(comparison, plot, theme, words))
        # Matplotlib would read text between dollar signs as a formula.
        labels = [label.replace("$", r"\$") for _, label in entries]
        add_legend(figure, colours.ink, handles=[line for line, _ in entries], labels=labels)
        return saved(figure, "svg", transparent=True)


def comparison_file(
    comparison: Comparison, format: Format, *, title: str = "", author: str = "", words: Words = str
) -> bytes:
    """The heading, the plots and the table, whose first column is also the legend."""
    with _figure((WIDTH, PLOTS_HEIGHT)) as figure:
        top = [
            *_lines(_short(title) or words(say("Comparison of methods")), _TITLE, TEXT_WIDTH),
            *_lines(_short(author), _HEADING, TEXT_WIDTH),
            *_lines(words(comparison.heading), _HEADING, TEXT_WIDTH),
        ]
        table = [
            _cells(COLUMNS, _COLUMN, words),
            *(_cells(row.cells(), _CELL, words) for row in comparison.rows),
        ]
        note = _lines(words(comparison.note), _CELL, TEXT_WIDTH)
        below = MARGIN + LINE * (len(note) + 1 + sum(max(map(len, row)) + GAP for row in table))
        middle = PLOTS_HEIGHT if comparison.plots else 0
        height = MARGIN + 1.3 * LINE * len(top) + middle + below
        figure.set(figheight=height, dpi=DPI)
        band = (0.02, below / height, 0.96, PLOTS_HEIGHT / height)
        figure.set_layout_engine(ConstrainedLayoutEngine(rect=band) if middle else "none")
        for place, plot in enumerate(comparison.plots, start=1):
            axes = styled(figure.add_subplot(1, len(comparison.plots), place), _PAPER)
            DRAW[plot](axes, comparison, "light", words)
        _write(figure, MARGIN, height - MARGIN, top, 1.3 * LINE)
        _write(figure, MARGIN, _table(figure, comparison, table, below - LINE), note)
        return saved(figure, format, transparent=False)


@contextmanager
def _figure(inches: tuple[float, float]) -> Iterator[Figure]:
    with new_figure(inches) as figure, warnings.catch_warnings():
        # A title may be in a script that the font lacks; it then shows as boxes.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield figure


def _short(text: str, length: int = LONGEST_TITLE) -> str:
    plain = printable(" ".join(text.split()))
    return plain if len(plain) <= length else plain[:length] + "…"


def _lines(text: str, font: FontProperties, inches: float) -> list[Line]:
    """Wrapped at the most characters that fit, as measured: letters differ in width."""

    def width(line: str) -> float:
        return text_to_path.get_text_width_height_descent(line, font, ismath=False)[0] / 72

    lines, characters = [text] if text else [], len(text)
    while characters > 1 and (widest := max(map(width, lines))) > inches:
        characters = max(min(int(characters * inches / widest), characters - 1), 1)
        lines = textwrap.wrap(text, characters)
    return [(line, font) for line in lines]


def _cells(cells: Sequence[Text | str], font: FontProperties, words: Words) -> list[list[Line]]:
    texts = (words(cell) if isinstance(cell, Text) else _short(cell) for cell in cells)
    # A count of calls stays beside its name.
    return [
        _lines(text.replace(": ", ":\u00a0"), font, width - 0.08)
        for text, width in zip(texts, COLUMN_WIDTHS, strict=True)
    ]


def _write(figure: Figure, x: float, y: float, lines: list[Line], step: float = LINE) -> None:
    style: dict[str, Any] = {"transform": figure.dpi_scale_trans, "color": _PAPER.ink}
    for k, (text, font) in enumerate(lines):
        figure.text(x, y - step * k - 0.04, text, font=font, parse_math=False, **style)


def _table(
    figure: Figure, comparison: Comparison, table: list[list[list[Line]]], y: float
) -> float:
    """Returns the height at which it ends."""
    inches, lefts = figure.dpi_scale_trans, MARGIN + KEY_WIDTH + np.cumsum([0, *COLUMN_WIDTHS])
    for number, cells in enumerate(table):
        for x, lines in zip(lefts, cells, strict=False):
            _write(figure, x, y, lines)
        if number and comparison.courses[number - 1]:
            ends, style = (
                MARGIN + KEY_WIDTH * np.array([0, 0.4, 0.8]),
                method_style(number - 1, "light"),
            )
            figure.add_artist(Line2D(ends, [y] * 3, transform=inches, markevery=[1], **style))
        y -= LINE * (max(map(len, cells)) + GAP)
        rule: dict[str, Any] = {"color": _PAPER.faint, "lw": 0.6, "transform": inches}
        figure.add_artist(Line2D([MARGIN, WIDTH - MARGIN], [y + 0.8 * LINE] * 2, **rule))
    return y


def _legend(
    comparison: Comparison, plot: Plot, theme: Theme, words: Words
) -> Iterator[tuple[Line2D, str]]:
    for place, (row, course) in enumerate(zip(comparison.rows, comparison.courses, strict=True)):
        label = _short(row.title, LONGEST_IN_LEGEND)
        if row.status not in ("solved", "by-hand"):
            label += f" ({words(STATUSES[row.status])})"
        label = "\n ".join(line for line, _ in _lines(label, _HEADING, INCHES[0] - 1))
        # Older versions of matplotlib leave out a label that starts with an underscore.
        yield Line2D([], [], **method_style(place, theme), visible=bool(course)), f" {label}"
    if plot == "paths":
        yield Line2D([], [], **minimum_style(PALETTES[theme])), f" {words(say('Minimum'))}"
