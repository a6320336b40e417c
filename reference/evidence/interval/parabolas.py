"""Sets each call of a parabolic search against the bracket that stood before it."""

from collections.abc import Sequence
from typing import NamedTuple

from reference.evidence.interval.probes import Probe, new_probes
from reference.evidence.trial import Trial
from reference.methods.parabola import vertex

# A call is at a vertex if it misses by this share of the step. Every step of a search that
# solves for the coefficients does, and at most one in a hundred of golden section's.
AT_VERTEX = 2e-3


class Bracket(NamedTuple):
    left: Probe
    best: Probe
    right: Probe

    def joined(self, probe: Probe) -> "Bracket":
        if not self.left.x < probe.x < self.right.x:
            return self
        left, low, high, right = sorted([*self, probe])
        better = probe if probe.value < self.best.value else self.best
        return Bracket(left, low, high) if better == low else Bracket(low, high, right)


def vertex_of(points: Sequence[Probe]) -> float:
    p, q, r = points
    return vertex(p.x, q.x, r.x, p.value, q.value, r.value)


def bracket_history(trial: Trial) -> tuple[list[Probe], list[Bracket]]:
    """The points beyond the given three, and the bracket before each and after the last."""
    if "brackets" not in trial.derived:
        given = [trial.case.arguments[name] for name in ("x1", "x2", "x3")]
        probes = [probe for probe in new_probes(trial) if probe.x not in given]
        brackets = [Bracket(*(Probe(x, trial.case.problem.f(x)) for x in given))]
        for probe in probes:
            brackets.append(brackets[-1].joined(probe))
        trial.derived["brackets"] = probes, brackets
    history: tuple[list[Probe], list[Bracket]] = trial.derived["brackets"]
    return history


def kinds_of_step(trial: Trial) -> list[str]:
    """What each step was, until the vertex comes within eps: what follows only ends the search."""
    probes, brackets = bracket_history(trial)
    seen, kinds = [*brackets[0]], []
    for probe, bracket in zip(probes, brackets, strict=False):
        u = vertex_of(bracket)
        if not abs(u - bracket.best.x) > trial.eps:
            break
        reach = AT_VERTEX * abs(u - bracket.best.x)
        others = (seen[-3:], sorted(seen, key=lambda point: point.value)[:3])
        if abs(probe.x - u) <= reach:
            kinds.append("vertex")
        elif any(abs(probe.x - vertex_of(points)) <= reach for points in others):
            kinds.append("stray")
        else:
            kinds.append("other")
        seen.append(probe)
    return kinds
