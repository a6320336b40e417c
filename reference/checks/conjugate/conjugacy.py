"""Steps on a quadratic that are conjugate in pairs, each to the minimum along it."""

from collections.abc import Mapping, Sequence

import numpy as np

from reference.arrays import Matrix
from reference.checks.descent.departures import first_departure, off_the_minimum, other_start
from reference.checks.descent.directions import CONFORMING
from reference.checks.descent.neighbours import neighbour
from reference.checks.places import Place, first_place, rows_to, shown, told_apart
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.checks.waste import first_repeat
from reference.evidence.iterates.path import Path, slopes_left
from reference.evidence.iterates.products import units
from reference.evidence.iterates.reading import call_at, path_of
from reference.evidence.trial import Trial
from reference.text import Text, say

# The cosine of two steps in H's inner product. Rounding gives under 1e-8, bare axes about 0.3.
CONJUGATE = 1e-4
PARTLY = 0.5


def in_pairs(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    paths = {t: path.first(_size(path)) for t in trials if len(path := path_of(t))}
    cosines = {trial: _cosines(path) for trial, path in paths.items()}
    worst = {trial: each.max() for trial, each in cosines.items() if len(each) > 1}
    verdict.measure("conjugacy", say("Greatest H-cosine between two steps"), worst, theory=0.0)
    # In the plane one step can reach the minimiser by chance, and two steps show little.
    telling = [trial for trial, path in paths.items() if _size(path) > 2]
    skew = [trial for trial in paths if not cosines[trial].max() <= CONJUGATE]
    leaps = [
        t for t in telling if len(paths[t]) < _size(paths[t]) - 1 and paths[t].ends_within(t.eps)
    ]
    mostly = len({*skew, *leaps} & {*telling}) <= (1 - CONFORMING) * len(telling)
    place = first_place(skew, lambda trial: _first_skew(trial, paths[trial]))
    stuck = [t for t in trials if not t.answered and len(t.log) > 1 and t not in paths]
    if 2 * len(stuck) > len(trials):
        text = say("Your code asks for the gradient at one point only.")
        verdict.fault(stuck, 1.0, "never-moves", text, first_repeat(stuck, "grad"))
    elif mostly and skew:
        text = say("In some runs a step is not conjugate to an earlier one.")
        verdict.fault(skew, PARTLY, DEPARTS, text, place)
    elif mostly:
        _require_minima(verdict, paths)
    elif len(leaps) > len(skew):
        text = say(
            "Your calls show fewer than n steps to the minimiser. The method has n, and they are "
            "read from a call to grad at each iterate."
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text, first_place(leaps, _last_step))
    elif 2 * sum(np.diag(cosines[t], -1).max() <= CONJUGATE for t in skew) > len(telling):
        text = say("Each step is conjugate to the one before it, but not to all the earlier ones.")
        verdict.fault(trials, 0.0, "last-direction-only", text, place)
    else:
        verdict.fault(trials, 0.0, WRONG_METHOD, *_first_fault(paths, place))
    return verdict


def _first_fault(paths: Mapping[Trial, Path], skew: Place | None) -> tuple[Text, Place | None]:
    """For runs whose steps are not conjugate, which may come of a fault before the second."""
    if elsewhere := other_start(paths):
        return elsewhere
    if named := neighbour(paths.values()):
        return named, skew
    # With the right α even a wrong direction ends at its minimum.
    exact = {trial: slopes_left(path)[:2] <= CONJUGATE for trial, path in paths.items()}
    if 2 * sum(not each.all() for each in exact.values()) > len(paths):
        text = say(
            "One of your steps misses the minimum along it, and the steps are not conjugate."
        )
        return text, first_departure(exact, lambda t, step: off_the_minimum(t, paths[t], step))
    return say("Your steps are not H-conjugate in pairs."), skew


def _require_minima(verdict: Verdict, paths: Mapping[Trial, Path]) -> None:
    exact = {trial: slopes_left(path) <= CONJUGATE for trial, path in paths.items()}
    inexact = [trial for trial in paths if not exact[trial].all()]
    if inexact:
        place = first_departure(exact, lambda t, step: off_the_minimum(t, paths[t], step))
        text = say("Your steps do not end at the minimum along their directions.")
        verdict.fault(inexact, 0.0, "wrong-step", text, place)
        return
    few = [
        t for t, p in paths.items() if t.answered and len(p) < _size(p) and not p.ends_within(t.eps)
    ]
    text = say(
        "Your run makes fewer than n moves: a step is missing, or has length 0, as one along an "
        "earlier direction has."
    )
    verdict.fault(few, 1.0, "too-few-steps", text, first_place(few, _last_step))


def _size(path: Path) -> int:
    return path.problem.minimiser.size


def _cosines(path: Path) -> Matrix:
    """Of each step, a row, with each earlier one."""
    steps = units(path.steps)
    products = steps @ path.problem.curvature @ steps.T
    lengths = np.sqrt(np.diag(products))
    return np.tril(np.abs(products / np.outer(lengths, lengths)), -1)


def _first_skew(trial: Trial, path: Path) -> Place:
    cosines = _cosines(path)
    k = int(np.argmin(cosines.max(axis=1) <= CONJUGATE))
    own = units(path.steps[: k + 1])
    images = own[:k] @ path.problem.curvature
    rest = own[k] - (images @ own[k] / np.sum(images * own[:k], axis=1)) @ own[:k]
    due = [*own[:k], units(rest) if np.linalg.norm(rest) > CONJUGATE else None]
    detail = say(
        "your step goes along {own}, and step {earlier} along {other}. Their cosine in the inner "
        "product of H is {cosine}, where conjugate steps have 0.",
        own=shown(own[k]),
        earlier=int(np.argmax(cosines[k])) + 1,
        other=shown(own[np.argmax(cosines[k])]),
        cosine=float(cosines[k].max()),
    )
    calls = call_at(trial, path.points[k + 1])
    return Place(trial, k + 1, detail, calls, say("Direction"), rows_to(k + 1, own, due))


def _last_step(trial: Trial) -> Place:
    path = path_of(trial)
    start, end = told_apart(*path.points[-2:])
    detail = say(
        "your last step goes from {start} to {end}, and n is {n}.",
        start=start,
        end=end,
        n=_size(path),
    )
    return Place(trial, len(path), detail, (len(trial.log) - 1,))
