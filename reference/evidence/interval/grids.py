"""Finds the rounds of a uniform search among the calls."""

from collections.abc import Sequence

from reference.evidence.interval.departures import keeps_to
from reference.evidence.interval.probes import Probe, new_probes
from reference.evidence.interval.walk import LOOK_AHEAD, Form, Part, Replay, Stage, follow
from reference.evidence.trial import Trial

# How far a call may lie from its node, in cells. Far above the drift of summed nodes.
NODE_TOLERANCE = 1e-3

Spans = tuple[tuple[int, int], ...]
# The nodes that bound the next interval, counted from the best node.
BOTH_CELLS: Spans = ((-1, 1),)
ONE_CELL: Spans = ((-1, 0), (0, 1))


class Grids(Form):
    has_ends = True

    def __init__(self, n: int, spans: Spans) -> None:
        self.n, self.spans, self.reach = n, spans, n + LOOK_AHEAD

    def places(self, part: Part, step: int) -> list[float]:
        return [part.low + i * part.length / self.n for i in range(1, self.n)]

    def tolerance(self, part: Part, step: int) -> float:
        return NODE_TOLERANCE * part.length / self.n

    def parts(self, stage: Stage, best: Probe) -> list[Part]:
        cell, node = stage.part.length / self.n, stage.points.index(best) + 1
        # Next to an end, a search that evaluates the end may centre on it instead.
        spans = [*self.spans, *[(-1, 0), (-2, 0)] * (node == 1)]
        spans += [(0, 1), (0, 2)] * (node == self.n - 1)
        return [Part(best.x + low * cell, best.x + high * cell, best) for low, high in spans]

    def openings(self, probes: Sequence[Probe]) -> list[Part]:
        first, cell = probes[0].x, probes[1].x - probes[0].x
        ends = (sorted((x, x + self.n * cell)) for x in (first - cell, first))
        return [Part(low, high) for low, high in ends]


def grids_of(trial: Trial, n: int, spans: Spans = BOTH_CELLS) -> Replay:
    if (key := ("grids", n, spans)) not in trial.derived:
        problem, form = trial.case.problem, Grids(n, spans)
        trial.derived[key] = follow(form, new_probes(trial), problem.a, problem.b, trial.eps)
    replay: Replay = trial.derived[key]
    return replay


def follows_grids(trial: Trial, n: int, spans: Spans) -> bool:
    """Whether the rounds go on until eps is near or the calls are used up."""
    replay = grids_of(trial, n, spans)
    return replay.steps > 0 and keeps_to(trial, replay)
