"""Tells the points ahead, y, from the iterates x at which a stopping test asks, and reads the
step's multiplier and each step's momentum from them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.iterates.path import moving
from reference.evidence.momentum.triangles import places_ahead
from reference.evidence.trial import Trial, per_trial

# Of a step. The same formula in another order of operations differs by 1e-9 at most.
SAME = 1e-6
# Of a point's size: what rounding leaves in a difference of points.
ROUNDING = 1e-14
# A test of x may come after the call at the next y, and then it is the third call after its own y.
LAGS = (1, 2, 3)
# A test at each iterate makes half of the calls.
TESTS_ALWAYS = 0.4
# No rule changes β by this much in a step, once the path has straightened into one line.
JUMP = 0.1
# A multiplier is fitted to two steps, so only further ones bear it out.
BORNE_OUT = 6
# Of 1/L. With next to no gradient step, rounding would excuse any point.
SLIGHTEST = 1e-3


@dataclass(frozen=True)
class Run:
    """The points ahead, as read with the multiplier `alpha`."""

    alpha: float
    ahead: Matrix
    gradients: Matrix
    triangles: bool = False
    """Whether the whole run is the method of similar triangles, which has no α and β."""

    def __len__(self) -> int:
        return max(len(self.ahead) - 1, 0)

    def first(self, steps: int) -> "Run":
        return replace(self, ahead=self.ahead[: steps + 1], gradients=self.gradients[: steps + 1])

    @cached_property
    def stepped(self) -> Matrix:
        """For each step, where its gradient step ends: x_{k+1}."""
        return (self.ahead - self.alpha * self.gradients)[:-1]

    @cached_property
    def velocities(self) -> Matrix:
        return np.diff(self.stepped, axis=0, prepend=self.ahead[:1])

    @cached_property
    def betas(self) -> Vector:
        along = np.sum((self.ahead[1:] - self.stepped) * self.velocities, axis=1)
        return np.asarray(along / np.sum(self.velocities**2, axis=1))

    @cached_property
    def doubts(self) -> Vector:
        """How far rounding may have moved each β."""
        size = 1 + np.abs(self.stepped).max(axis=1)
        return np.asarray(ROUNDING * size / np.linalg.norm(self.velocities, axis=1))

    @cached_property
    def on_line(self) -> np.ndarray:
        """For each step, whether some β gives it."""
        aside = self.ahead[1:] - self.points_for(self.betas)
        allowed = (SAME + self.doubts) * (1 + np.abs(self.betas))
        lengths = np.linalg.norm([aside, self.velocities], axis=2)
        return np.asarray(lengths[0] <= allowed * lengths[1])

    def points_for(self, betas: Vector) -> Matrix:
        return self.stepped + betas[:, None] * self.velocities


def points_ahead(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    """A `Reader` of iterates."""
    return list(run_of(trial).ahead), []


def multipliers(trial: Trial) -> tuple[float, float]:
    """The method's, and the one that is best on quadratics."""
    mu, greatest = trial.case.arguments["mu"], trial.case.arguments["L"]
    return 1 / greatest, 4 / (3 * greatest + mu)


@per_trial
def run_of(trial: Trial) -> Run:
    """With the method's multiplier, unless another explains the run where that does not."""
    known = {np.asarray(call.point).tobytes(): call.value for call in trial.log.to("grad")}
    asked = list(trial.log.points("grad"))
    if asked and trial.answered and trial.answer.tobytes() not in known:
        known[trial.answer.tobytes()] = trial.case.problem.grad(trial.answer)
        asked.append(trial.answer)
    points = np.reshape(moving(asked), (-1, trial.case.arguments["x0"].size))
    gradients = np.reshape([known[x.tobytes()] for x in points], points.shape)
    with np.errstate(all="ignore"):
        usual = _read(multipliers(trial)[0], points, gradients)
        if usual.on_line[:BORNE_OUT].all():
            return usual
        given, near = trial.case.arguments, near_steps(usual.alpha, points, gradients)
        if places := places_ahead(points, gradients, near, given["mu"], given["L"]):
            return Run(usual.alpha, points[places], gradients[places], triangles=True)
        others = (multipliers(trial)[1], *_fitted(points, gradients))
        runs = (
            _read(alpha, points, gradients)
            for alpha in others
            if abs(alpha) > SLIGHTEST * usual.alpha
        )
        return next(filter(_is_borne_out, runs), usual)


def _is_borne_out(run: Run) -> bool:
    """On a quadratic, plain steps of two lengths from the same points read as β = −1."""
    first = run.first(BORNE_OUT)
    return len(run) > 2 and bool(first.on_line.all()) and not np.allclose(first.betas[1:], -1)


def _fitted(points: Matrix, gradients: Matrix) -> Iterator[float]:
    """The first move is −c·g₀, where c is α if it ends at a test, and α(1 + β₀) otherwise. The
    second is then −a·g₁ − b·g₀ with a = α(1 + β₁) and b = β₁(c − α), a quadratic for α."""
    if len(points) < 3 or not np.isfinite(gradients[:2]).all():
        return
    c = (points[0] - points[1]) @ gradients[0] / (gradients[0] @ gradients[0])
    yield float(c)
    b, a = np.linalg.lstsq(gradients[:2].T, points[1] - points[2], rcond=None)[0]
    middle = (a + b + c) / 2
    for sign in (-1, 1):
        yield float(middle + sign * np.sqrt(middle**2 - a * c))


def near_steps(alpha: float, points: Matrix, gradients: Matrix) -> Vector:
    """For each point, the distance within which the step from it is one with another."""
    steps = abs(alpha) * np.linalg.norm(gradients, axis=1)
    return np.asarray(SAME * steps + ROUNDING * (1 + np.abs(points).max(axis=1)))


def _read(alpha: float, points: Matrix, gradients: Matrix) -> Run:
    """The end of a gradient step is a test, unless the run restarts from it."""

    def through(kept: np.ndarray) -> Run:
        return Run(alpha, points[kept], gradients[kept])

    ends, near = points - alpha * gradients, near_steps(alpha, points, gradients)
    plain, left = np.zeros((2, len(points)), dtype=bool)
    for lag in LAGS:
        same = np.linalg.norm(points[lag:] - ends[:-lag], axis=1) <= near[:-lag]
        plain[lag:] |= same
        left[:-lag] |= same
    kept = ~plain | left
    run = through(kept)
    tests = np.flatnonzero(~kept & (np.cumsum(kept) <= len(run)))
    steps = np.cumsum(kept)[tests] - 1
    as_test, as_restart = run.on_line[steps], through(np.ones_like(kept)).on_line[tests]
    if plain.size and plain.mean() >= TESTS_ALWAYS:
        kept[tests] = as_restart & ~as_test
    else:
        jumps = np.abs(np.diff(run.betas, prepend=run.betas[:1]))[steps] > JUMP
        kept[tests] = ~as_test | (run.betas[steps] >= 1) | (jumps & as_restart)
    return through(kept)
