"""The inner gradient that a penalty or barrier run uses, as its first trial step gives it away.

The usual inner solvers begin with a step d for which (A + s·B)d = q·∇f + r·∇term. A is I or ∇²f,
and B is the term's Hessian, with or without the constraints' own curvature; gradient descent and
BFGS have s = 0. The numbers are the same in every case, so a few cases overdetermine them.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.constrained.searches import Search, searches_from
from reference.evidence.constrained.stages import push_of
from reference.evidence.trial import Trial, per_trial
from reference.methods.constraint_terms import Term, Weights

# A Hessian by differences leaves under 1e-5 of the step; a formula that does not fit, over 1e-3.
FIT = 2e-5
# Without differences a fit is as good as this, and a part that it does not show is absent.
EXACT = 1e-8
# A part is known, to a per cent, where it is this many times the fit's error.
CLEAR = 100
# A fit with fewer equations to spare can explain a failure, and takes no mark.
SURE_SPARE = 3
# The public cases come first, and are enough where a hidden one has a step of another kind.
FEWEST_CASES = 3
_WIDTH = 1e-6


class Opening(NamedTuple):
    """q, r and s. Each is 0 where its part is absent, and NaN where it is too small to tell."""

    of_f: float
    of_term: float
    of_matrix: float
    sure: bool
    showing: list[Trial]
    """The cases in which the term has a gradient at the start."""

    def first_t(self, term: Term) -> float | None:
        if not (self.of_f < 0 and self.of_term < 0):
            return None
        return self.of_f / self.of_term if term.interior else self.of_term / self.of_f


@per_trial
def first_search(trial: Trial) -> Search | None:
    searches = searches_from(trial, 0, most=1)
    return next((each for each in searches if 0 < np.linalg.norm(each.first_step) < np.inf), None)


def own_opening(trials: Sequence[Trial], terms: Sequence[Term]) -> tuple[Term, Opening] | None:
    fits = ((term, opening_of(trials, term.weights)) for term in terms)
    return next(((term, opening) for term, opening in fits if opening), None)


def opening_of(
    trials: Sequence[Trial], weights: Weights, in_matrix: Weights | None = None
) -> Opening | None:
    """`in_matrix` is the term of B, where it is not that of the gradient."""
    ordered = sorted(trials, key=lambda trial: trial.case.hidden)
    starts = [
        _Start.of(t, search, weights, in_matrix) for t in ordered if (search := first_search(t))
    ]
    starts = [each for each in starts if np.isfinite([each.push, *each.bent]).all()]
    fits = (fit for some in (starts, starts[:FEWEST_CASES]) for fit in _fits(some))
    return next(filter(None, fits), None)


class _Start(NamedTuple):
    trial: Trial
    gradient: Vector
    push: Vector
    plain: tuple[Vector, Vector]
    """A·d for each A. The first is the step itself."""
    bent: tuple[Vector, Vector]
    """B·d for each B."""

    @classmethod
    def of(
        cls, trial: Trial, search: Search, weights: Weights, in_matrix: Weights | None
    ) -> "_Start":
        problem, x, step = trial.case.problem, search.start, search.first_step
        width = _WIDTH / np.linalg.norm(step)
        sides = np.array([x - width * step, x + width * step])
        changes = np.diff((in_matrix or weights)(problem.cons(sides)), axis=0)[0]
        whole = np.diff(push_of(trial, sides, in_matrix or weights), axis=0)[0]
        bent = changes @ problem.cons_jac(x) / (2 * width), whole / (2 * width)
        push = push_of(trial, x[None], weights)[0]
        return cls(trial, problem.grad(x), push, (step, problem.hess(x) @ step), bent)


def _fits(starts: Sequence[_Start]) -> Iterator[Opening | None]:
    if any(each.push.any() for each in starts):
        yield from (_by_steps(starts, a, b) for a in range(2) for b in range(2))
        yield _by_headings(starts)


def _by_steps(starts: Sequence[_Start], a: int, b: int) -> Opening | None:
    rows = [np.array([s.gradient, s.push, -s.bent[b], s.plain[a]]).T for s in starts]
    system = np.vstack([each / np.linalg.norm(each[:, -1]) for each in rows])
    showing = [each for each in starts if each.push.any()]
    # A case without the term settles q, and says nothing of the rest.
    spare = sum(each.push.size for each in showing) - 2 - (len(showing) == len(starts))
    parts, steps = system[:, :3], system[:, 3]
    return _solved(parts, steps, spare, showing)


def _by_headings(starts: Sequence[_Start]) -> Opening | None:
    """For a first step along the antigradient whose length differs from case to case."""
    showing = [each for each in starts if each.push.any()]
    headings = [each.plain[0] / np.linalg.norm(each.plain[0]) for each in starts]
    parts = [np.array([each.gradient, each.push]).T for each in starts]
    aside = np.vstack([p - np.outer(d, d @ p) for d, p in zip(headings, parts, strict=True)])
    _, sizes, axes = np.linalg.svd(aside, full_matrices=False)
    along = np.array([d @ p @ axes[1] for d, p in zip(headings, parts, strict=True)])
    spare = sum(each.push.size - 1 for each in showing) - 1
    if spare < 1 or not sizes[1] < EXACT * sizes[0] or along.min() * along.max() <= 0:
        return None
    mix = _known(axes[1] * np.sign(along[0]), sizes[1] / sizes[0])
    return Opening(mix[0], mix[1], 0.0, spare >= SURE_SPARE, [each.trial for each in showing])


def _solved(parts: Matrix, steps: Vector, spare: int, showing: Sequence[_Start]) -> Opening | None:
    if spare < 1 or not np.isfinite([*parts.T, steps]).all():
        return None
    sizes = np.linalg.norm(parts, axis=0)
    used = np.flatnonzero(sizes)
    shares, _, rank, singular = np.linalg.lstsq(parts[:, used] / sizes[used], steps, rcond=FIT)
    error = float(np.linalg.norm(parts[:, used] / sizes[used] @ shares - steps))
    if rank < used.size or error > FIT * np.linalg.norm(steps):
        return None
    mix = np.zeros(3)
    mix[used] = _known(shares, error / singular[-1]) / sizes[used]
    return Opening(mix[0], mix[1], mix[2], spare >= SURE_SPARE, [each.trial for each in showing])


def _known(shares: Vector, error: float) -> Vector:
    error = max(error, 1e-14 * np.abs(shares).max())
    return np.where(np.abs(shares) > CLEAR * error, shares, 0.0 if error < EXACT else np.nan)
