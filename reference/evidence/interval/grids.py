"""Finds the rounds of a uniform search among the calls."""

from reference.evidence.interval.probes import nearest_probe, new_probes
from reference.evidence.trial import Trial

# How far a call may lie from its node, in cells. Far above the drift of summed nodes.
NODE_TOLERANCE = 1e-3
# A search may stop at 2·eps, and an end's single cell makes that one round sooner or later.
NEAR_EPS = 4.0

Spans = tuple[tuple[int, int], ...]
# The nodes that bound the next interval, counted from the best node.
BOTH_CELLS: Spans = ((-1, 1),)
ONE_CELL: Spans = ((-1, 0), (0, 1))


def follows_grids(trial: Trial, n: int, spans: Spans, sign: int) -> bool:
    """Whether the rounds go on until eps is near or the calls are used up."""
    intervals, rounds = [(trial.case.problem.a, trial.case.problem.b)], 0
    while found := next(filter(None, (_grid(trial, n, *each) for each in intervals)), None):
        (a, cell, values), rounds = found, rounds + 1
        if 2 * cell <= NEAR_EPS * trial.eps:
            return True
        best = min(range(1, n), key=lambda i: sign * values[i - 1])
        # Next to an end, a search that evaluates the end may centre on it instead.
        kept = [*spans, *[(-1, 0), (-2, 0)] * (best == 1), *[(0, 1), (0, 2)] * (best == n - 1)]
        intervals = [(a + (best + low) * cell, a + (best + high) * cell) for low, high in kept]
    return rounds > 0 and len(new_probes(trial)) <= rounds * (n - 1) + 2 + rounds // 2


def _grid(trial: Trial, n: int, a: float, b: float) -> tuple[float, float, list[float]] | None:
    """The left end, the cell and the values at the inner nodes, if all were evaluated."""
    cell, values = (b - a) / n, []
    for i in range(1, n):
        probe = nearest_probe(trial, a + i * cell)
        if probe is None or abs(probe.x - a - i * cell) > NODE_TOLERANCE * cell:
            return None
        values.append(probe.value)
    return a, cell, values
