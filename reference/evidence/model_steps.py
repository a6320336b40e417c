"""Methods that try a model's step and then take or refuse it: what they tried, and from where."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.differences import plain_log
from reference.evidence.iterates.models import Model, model_at, oracles_of
from reference.evidence.iterates.moves import DERIVATIVES
from reference.evidence.iterates.path import FARTHEST, SHORTEST_STEP
from reference.evidence.iterates.reading import Rule, path_of
from reference.evidence.trial import Trial

# A run that never stops would otherwise outvote all the others.
MOST_PROPOSALS = 80
# Below this length rounding decides both the direction of a step and the sign of its gain.
SHORTEST = 1e-7
# A rise in f by less than this share may be rounding.
RISE = 1e-9
# A move along one axis that is shorter than this checks a derivative by differences.
NUDGE = 1e-3


@dataclass(frozen=True, eq=False)
class Proposal:
    model: Model
    point: Vector
    number: int
    """Of the step that it was tried for, from 1."""
    call: int
    """Puts the proposals of a run in order."""
    times: int
    """How often the value was asked for there within this step."""
    taken: bool
    value: float

    @property
    def base(self) -> Vector:
        return self.model.point

    @cached_property
    def step(self) -> Vector:
        return self.point - self.base

    @cached_property
    def length(self) -> float:
        return float(np.linalg.norm(self.step))

    @property
    def gain(self) -> float:
        """How much lower f is at the end of the step."""
        return self.model.value - self.value

    @property
    def failed(self) -> bool:
        return not self.gain >= -RISE * abs(self.model.value)

    @cached_property
    def telling(self) -> bool:
        return self.length > SHORTEST * max(1.0, float(np.abs(self.base).max()) / 10)


@dataclass(frozen=True, eq=False)
class Round:
    """All that a run tried from one iterate. Only its last round can end without a move."""

    model: Model
    tried: list[Proposal]
    fresh: bool
    """Whether the Hessian or the Jacobian was asked for at this iterate."""

    @property
    def taken(self) -> Proposal | None:
        return next((each for each in self.tried if each.taken), None)


def rounds_of(trial: Trial, rule: Rule | None = None) -> list[Round]:
    """Up to the first iterate that meets eps."""
    key = ("rounds", rule or trial.theory.iterates)
    if key not in trial.derived:
        trial.derived[key] = _read(trial, rule)
    found: list[Round] = trial.derived[key]
    return found


def proposals(trial: Trial) -> list[Proposal]:
    """The run's first trial steps, without those that rounding blurs."""
    return [p for each in rounds_of(trial) for p in each.tried if p.telling][:MOST_PROPOSALS]


def _read(trial: Trial, rule: Rule | None) -> list[Round]:
    path = path_of(trial, rule)
    points = path.points[: MOST_PROPOSALS + 1]
    if not len(points):
        return []
    value, matrix = oracles_of(trial)
    calls, f = plain_log(trial).calls, trial.case.problem.f
    modelled = plain_log(trial).points(matrix).reshape(-1, points.shape[1])
    ended = len(points) <= len(path) or np.linalg.norm(path.problem.grad(points[-1])) <= trial.eps
    rounds = []
    for k, span in enumerate(_spans(trial, points)[: len(points) - int(ended)]):
        model, earlier = model_at(trial, points[k]), {x.tobytes() for x in points[: k + 1]}
        found: dict[bytes, tuple[int, Vector]] = {}
        times = Counter[bytes]()
        for index in span:
            x = np.asarray(calls[index].point)
            times[key := x.tobytes()] += calls[index].oracle == value
            new = key not in earlier and key not in found and len(found) < MOST_PROPOSALS
            if new and _is_a_step(x - points[k]):
                found[key] = index, x
        end = points[k + 1].tobytes() if k + 1 < len(points) else None
        if end is not None:
            found.setdefault(end, (span.stop, points[k + 1]))
        tried = [
            Proposal(model, x, k + 1, index, times[key], key == end, f(x))
            for key, (index, x) in found.items()
        ]
        if tried:
            fresh = (np.abs(modelled - points[k]).max(axis=1) <= SHORTEST_STEP).any()
            rounds.append(Round(model, tried, bool(fresh)))
    return rounds


def _is_a_step(move: Vector) -> bool:
    size = np.abs(move).max()
    return bool(SHORTEST_STEP < size < FARTHEST and (size > NUDGE or np.count_nonzero(move) > 1))


def _spans(trial: Trial, points: Matrix) -> list[range]:
    """For each iterate, the calls from its first derivative to that of the next one."""
    calls = plain_log(trial).calls
    first: dict[bytes, int] = {}
    derived: dict[bytes, int] = {}
    for index, call in enumerate(calls):
        first.setdefault(key := np.asarray(call.point).tobytes(), index)
        if call.oracle in DERIVATIVES:
            derived.setdefault(key, index)
    # A last iterate without a derivative is the answer, from which nothing was tried.
    first |= derived
    starts = [first.get(x.tobytes(), 0) for x in points[:-1]]
    starts.append(derived.get(points[-1].tobytes(), len(calls)))
    return [range(a, b) for a, b in zip(starts, [*starts[1:], len(calls)], strict=True)]


def scalings_of(run: list[Proposal]) -> Matrix:
    """For each step the three diagonals D: ones, that of JᵀJ, and the largest such so far."""
    diagonals = np.array([np.diag(tried.model.matrix) for tried in run])
    return np.stack([np.ones_like(diagonals), diagonals, np.maximum.accumulate(diagonals)], axis=1)


def dampings_of(run: list[Proposal]) -> Matrix:
    """λ of each step for each of the three scalings D: 0 if undamped, NaN if no λ fits."""
    if not run:
        return np.zeros((0, 3))
    pairs = zip(run, scalings_of(run), strict=True)
    return np.array([tried.model.dampings(tried.step, scalings) for tried, scalings in pairs])
