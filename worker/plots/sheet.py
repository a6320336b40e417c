"""What every plot is drawn on and with."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from numpy import asarray
from numpy.typing import ArrayLike

from reference.cases import Case
from reference.task import Task
from reference.text import Text, say
from worker.report import Trace


class Palette(NamedTuple):
    ink: str
    faint: str
    own: str
    reference: str
    good: str
    bad: str


PALETTES = {
    "light": Palette("#3b4252", "#c9cbd1", "#27479e", "#b86e00", "#17694a", "#ad2f2a"),
    "dark": Palette("#c9ced9", "#454c5e", "#9db5fa", "#f0b552", "#6fd0a4", "#f59a92"),
}


@dataclass(frozen=True)
class Sheet:
    axes: Axes
    colours: Palette
    words: Callable[[Text], str]
    task: Task
    case: Case
    trace: Trace
    marked_step: int | None = None
    """The step that a finding speaks of."""

    def ring(self, across: ArrayLike, up: ArrayLike) -> None:
        """Mark that step, if it is among these points of the student's series."""
        if self.marked_step is None or self.marked_step not in self.trace.own.numbers:
            return
        row = self.trace.own.numbers.index(self.marked_step)
        x, y = (asarray(each)[row : row + 1] for each in (across, up))
        if x.size and y.size:
            label = self.words(say("Step {step}", step=self.marked_step))
            shape: dict[str, Any] = {"ms": 13, "mfc": "none", "mew": 2, "zorder": 6}
            self.axes.plot(x, y, "o", color=self.colours.bad, label=label, **shape)

    def label(self, across: str, up: str) -> None:
        self.axes.set_xlabel(across, color=self.colours.ink)
        self.axes.set_ylabel(up, color=self.colours.ink)

    @property
    def own_style(self) -> dict[str, Any]:
        label = self.words(say("Yours"))
        return {"color": self.colours.own, "marker": "o", "ms": 3.5, "zorder": 4, "label": label}

    @property
    def reference_style(self) -> dict[str, Any]:
        """Hollow and larger, so that it shows where the two agree and without colour."""
        shape = {"marker": "s", "ms": 6, "mfc": "none", "mew": 0.8, "lw": 0.8, "zorder": 3}
        return {"color": self.colours.reference, "label": self.words(say("Reference")), **shape}
