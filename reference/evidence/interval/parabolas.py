"""Sets each call of a parabolic search against the bracket that stood before it."""

from collections.abc import Sequence
from enum import StrEnum
from itertools import combinations
from typing import NamedTuple

from reference.evidence.interval.probes import Probe, misses, new_probes, rounding
from reference.evidence.trial import Failure, Trial, per_trial
from reference.methods.golden import GOLDEN
from reference.methods.parabola import vertex

# A call is at a vertex if it misses by this share of the step. Every step of a search that
# solves for the coefficients does, and at most one in a hundred of golden section's.
AT_VERTEX = 2e-3
# The same for the many parabolas that a slip may lead to. No safeguard hits one so well by chance.
AT_OTHER_VERTEX = 1e-7
# Such a parabola goes through points of the bracket or this many of the latest.
RECENT = 5
# The plain method takes under 15 steps. A run that is still far off after this many shows no more.
MOST_STEPS = 60
# Twice what picking the best point and reporting its value can take.
STUCK_CALLS = 6
# Where a halving or a golden-section step divides a stretch, to the two digits of 0.38.
SAFEGUARDS, SAFEGUARD_TOLERANCE = (1 - GOLDEN, 0.5, GOLDEN), 3e-3


class Kind(StrEnum):
    VERTEX = "vertex"
    SAFEGUARD = "safeguard"
    STRAY = "stray"
    """To the vertex through three evaluated points that are not the bracket."""
    STALE = "stale"
    """To the vertex through the bracket with one point and its value out of step."""
    OTHER = "other"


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


class Move(NamedTuple):
    probe: Probe
    bracket: Bracket
    kind: Kind
    through: tuple[Probe, ...] = ()
    """The points of the parabola, where it is not the bracket's."""


@per_trial
def bracket_history(trial: Trial) -> tuple[list[Probe], list[Bracket]]:
    """The points beyond the given three, and the bracket before each and after the last."""
    given = [trial.case.arguments[name] for name in ("x1", "x2", "x3")]
    probes = [probe for probe in new_probes(trial) if not _among(trial, probe.x, given)]
    possible, brackets = [Bracket(*(Probe(x, trial.case.problem.f(x)) for x in given))], []
    for probe in probes:
        if used := [each for each in possible if _at_vertex(probe, each)]:
            brackets.append(used[0])
            possible = [used[0].joined(probe)]
            continue
        brackets.append(possible[0])
        # The point may be a safeguard, a call made for a print, or a middle point of its own.
        possible = [possible[0].joined(probe), *possible[:2]]
        left, middle, right = brackets[0]
        if len(brackets) == 1 and left.value > probe.value < right.value:
            place = len(possible) if middle in new_probes(trial) else 0
            possible.insert(place, Bracket(left, probe, right))
    return probes, [*brackets, possible[0]]


def _among(trial: Trial, x: float, points: Sequence[float]) -> bool:
    return any(abs(x - point) <= rounding(trial) for point in points)


def _at_vertex(probe: Probe, bracket: Bracket) -> bool:
    u = vertex_of(bracket)
    return abs(probe.x - u) <= AT_VERTEX * abs(u - bracket.best.x)


def step_left(bracket: Bracket) -> float:
    return abs(vertex_of(bracket) - bracket.best.x)


def moves_of(trial: Trial) -> list[Move]:
    """The steps until the vertex comes within eps: what follows only ends the search."""
    if "moves" not in trial.derived:
        probes, brackets = bracket_history(trial)
        seen, moves = [*brackets[0]], []
        for probe, bracket in zip(probes[:MOST_STEPS], brackets, strict=False):
            if not step_left(bracket) > trial.eps:
                break
            moves.append(_move(probe, bracket, seen, trial.eps))
            seen.append(probe)
        trial.derived["moves"] = moves
    return list(trial.derived["moves"])


def kinds_of_step(trial: Trial) -> list[Kind]:
    return [move.kind for move in moves_of(trial)]


def first_slip(trial: Trial) -> Move | None:
    """The first step that is neither to the vertex nor a safeguard. Steps that only look like
    safeguards give themselves away in a run that misses: they are most of it, or it fails there."""
    moves = moves_of(trial)
    others = [move for move in moves if move.kind is not Kind.VERTEX]
    failed = (
        trial.failure is Failure.ARITHMETIC and others and others[-1].probe == new_probes(trial)[-1]
    )
    if failed or (misses(trial) and len(others) > len(moves) / 2 + 1):
        return others[0]
    return next((move for move in others if move.kind is not Kind.SAFEGUARD), None)


def unasked(trial: Trial) -> Probe | None:
    """The one point of the first bracket that the search does without."""
    if not trial.answered and not bracket_history(trial)[0]:
        return None
    asked = [probe.x for probe in new_probes(trial)]
    probes, brackets = bracket_history(trial)
    left, middle, right = brackets[0]
    # A middle point of its own stands in for x2.
    own_middle = bool(probes) and brackets[1] == (left, probes[0], right)
    needed = (left, right) if own_middle else (left, middle, right)
    lacking = [point for point in needed if not _among(trial, point.x, asked)]
    return lacking[0] if len(lacking) == 1 else None


def is_stuck(trial: Trial) -> bool:
    """One point is asked for again and again, while the method would go elsewhere."""
    tail = [float(call.point) for call in trial.log.calls[-STUCK_CALLS:]]
    far = step_left(bracket_history(trial)[1][-1]) > trial.eps
    return len(tail) == STUCK_CALLS and len(set(tail)) == 1 and far


def keeps_to_the_bracket(trial: Trial) -> bool:
    return not (first_slip(trial) or unasked(trial) or is_stuck(trial))


def _move(probe: Probe, bracket: Bracket, seen: Sequence[Probe], eps: float) -> Move:
    if _at_vertex(probe, bracket):
        return Move(probe, bracket, Kind.VERTEX)
    points, reach = sorted({*bracket, *seen[-RECENT:]}), AT_OTHER_VERTEX * step_left(bracket)
    stale = [
        (*bracket[:i], mixed, *bracket[i + 1 :])
        for i, point in enumerate(bracket)
        for other in points
        for mixed in (Probe(point.x, other.value), Probe(other.x, point.value))
    ]
    for kind, triples in ((Kind.STRAY, list(combinations(points, 3))), (Kind.STALE, stale)):
        for triple in triples:
            # Two equal values put the vertex halfway, where a safeguard goes too.
            distinct = len({point.value for point in triple}) == len({p.x for p in triple}) == 3
            if distinct and abs(probe.x - vertex_of(triple)) <= reach:
                return Move(probe, bracket, kind, tuple(triple))
    return Move(probe, bracket, Kind.SAFEGUARD if _guards(probe.x, bracket, eps) else Kind.OTHER)


def _guards(x: float, bracket: Bracket, eps: float) -> bool:
    """Also a vertex that is moved by a least step, or by the rounding of a careless formula."""
    (left, best, right), u = (point.x for point in bracket), vertex_of(bracket)
    return abs(x - u) <= eps or any(
        abs(x - low - share * (high - low)) <= SAFEGUARD_TOLERANCE * abs(high - low)
        for low, high in ((left, right), (left, best), (best, right))
        for share in SAFEGUARDS
    )
