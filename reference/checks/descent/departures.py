"""The first step at which a run in n dimensions leaves its method, with its numbers."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from reference.arrays import Matrix, Vector
from reference.checks.places import MOST_ROWS, Place, first_place, rows_to, shown, told_apart
from reference.evidence.iterates.path import OFF_RAY, Path
from reference.evidence.iterates.products import units
from reference.evidence.iterates.reading import call_at, path_of
from reference.evidence.iterates.searches import (
    MOST_TRIALS_READ,
    calls_in_step,
    new_points,
    uphill_trial,
)
from reference.evidence.trial import Trial
from reference.methods.exact_step import exact_step
from reference.text import Text, say

# Of a step's distance from the minimum. A search that ends there by chance has no two such trials.
FAR_NEARER = 0.05
# A departure up to this step is shown on the first case that has it, which is the simplest.
EARLY = 3
# In degrees. Directions that are nearer look like one direction, rounded in two ways.
CLEAR_ANGLE = 1.0


def first_departure(
    following: Mapping[Trial, np.ndarray], place: Callable[[Trial, int], Place | None]
) -> Place | None:
    """`following` tells of each step whether it conforms. `place` takes a step's number."""
    steps = {trial: int(np.argmin(each)) + 1 for trial, each in following.items() if not each.all()}
    return earliest(steps, place)


def earliest(
    steps: Mapping[Trial, int],
    place: Callable[[Trial, int], Place | None],
    *,
    alike: int = EARLY,
) -> Place | None:
    """Of each run's first departure, the earliest clear one, on a public case if any shows it.
    Those up to step `alike` count as equally early."""
    faint = None
    for trial in sorted(steps, key=lambda t: (t.case.hidden, max(steps[t], alike))):
        if faint and trial.case.hidden:
            break
        if (found := place(trial, steps[trial])) and not found.faint:
            return found
        faint = faint or found
    return faint


def pooled(following: Mapping[Trial, np.ndarray]) -> float:
    """The share of conforming steps over all the runs."""
    return float(np.concatenate(list(following.values())).mean())


def other_start(paths: Mapping[Trial, Path]) -> tuple[Text, Place | None] | None:
    """For runs that have left the method, if most of them do not start at x0."""

    def place(trial: Trial) -> Place:
        first = paths[trial].points[0]
        own, start = told_apart(first, trial.case.arguments["x0"])
        detail = say("it is at {own}, and x0 is {start}.", own=own, start=start)
        return Place(trial, 1, detail, call_at(trial, first))

    elsewhere = [
        t
        for t, p in paths.items()
        if len(p) and not np.allclose(p.points[0], t.case.arguments["x0"])
    ]
    if 2 * len(elsewhere) <= len(paths):
        return None
    text = say("Your steps are read from the calls to grad, and the first is not at x0.")
    return text, first_place(elsewhere, place)


def wrong_point(trial: Trial, path: Path, step: int, predicted: Matrix) -> Place:
    """`predicted` holds the method's step from each of the student's iterates."""
    due = path.points[:step] + predicted[:step]
    start, own, right = told_apart(path.points[step - 1], path.points[step], due[-1])
    detail = say(
        "from {start} your code goes to {own}. From that same point the method goes to {right}.",
        start=start,
        own=own,
        right=right,
    )
    rows = rows_to(step, path.points[1:], due)
    return Place(trial, step, detail, call_at(trial, path.points[step]), say("Point"), rows)


def wrong_multiplier(trial: Trial, path: Path, step: int, multipliers: Vector) -> Place:
    """For a method whose steps all have the multiplier that it starts with."""
    start, end = told_apart(path.points[step - 1], path.points[step])
    own, first = told_apart(multipliers[step - 1], multipliers[0])
    detail = say(
        "the step from {start} to {end} has the multiplier {own}.", start=start, end=end, own=own
    )
    calls = call_at(trial, path.points[step])
    if step == 1:
        return Place(trial, step, detail, calls)
    earlier = say("The first step has {first}.", first=first)
    detail = say("{problem} {advice}", problem=detail, advice=earlier)
    rows = rows_to(step, multipliers, np.full(step, multipliers[0]))
    return Place(trial, step, detail, calls, say("Multiplier"), rows)


def off_the_minimum(trial: Trial, path: Path, step: int) -> Place:
    due: list[Vector | None] = [None] * step
    for k in range(max(step - MOST_ROWS, 0), step):
        x, s = path.points[k], path.steps[k]
        # Newton's step along the line: it points downhill, and is exact on a quadratic.
        d = -s * (path.gradients[k] @ s) / (s @ path.problem.curvature @ s)
        due[k] = x + _to_the_minimum(path, x, d) * d
    start, own, right = told_apart(path.points[step - 1], path.points[step], due[-1])
    detail = say(
        "from {start} your step ends at {own}. The minimum along its line is at {right}.",
        start=start,
        own=own,
        right=right,
    )
    if (found := _found_by_search(trial, path, step, due[-1])) is not None:
        sound = say(
            "Your search had come much nearer to it: its last trial point is {last}.",
            last=shown(found),
        )
        detail = say("{problem} {advice}", problem=detail, advice=sound)
    rows = rows_to(step, path.points[1:], due)
    return Place(trial, step, detail, call_at(trial, path.points[step]), say("Point"), rows)


def _found_by_search(trial: Trial, path: Path, step: int, minimum: Vector | None) -> Vector | None:
    """The last trial point of a search that closes in on the minimum, if the step misses it."""
    start, end = path.points[step - 1 : step + 1]
    if minimum is None or not call_at(trial, end):
        return None
    tried = new_points(trial, calls_in_step(trial, path, step), start)[1]
    last = tried[(tried != end).any(axis=1)][-2:]
    gaps = np.linalg.norm(last - minimum, axis=1)
    closes_in = len(last) > 1 and gaps.max() < FAR_NEARER * math.dist(end, minimum)
    return last[-1] if closes_in else None


def _to_the_minimum(path: Path, x: Vector, d: Vector) -> float:
    try:
        if abs(path.problem.grad(x + d) @ d) <= 1e-9 * abs(path.problem.grad(x) @ d):
            return 1.0
        return exact_step(path.problem.f, x, d)
    except (ArithmeticError, ValueError):
        return np.nan


def rise_at(trial: Trial, path: Path, step: int) -> Place:
    """A lower point among the step's calls shows that its direction alone is not at fault."""
    end = path.points[step]
    detail = _rise(path, step - 1, end)
    calls = calls_in_step(trial, path, step)[:MOST_TRIALS_READ]
    tried = Path(path.problem, new_points(trial, calls, path.points[step - 1])[1], [])
    if (lower := np.flatnonzero(tried.values < path.values[step - 1])).size:
        k = lower[np.argmin(tried.values[lower])]
        seen = say(
            "Before that your code had tried {point}, where f is {value}.",
            point=shown(tried.points[k]),
            value=shown(tried.values[k]),
        )
        detail = say("{problem} {advice}", problem=detail, advice=seen)
    elif path.slopes[step - 1] > 0 and (
        (other := _tried_along(trial, path, step, -units(path.steps)[step - 1])) is not None
    ):
        seen = say(
            "Before that your code had also tried {point}, on the downhill side.",
            point=shown(other),
        )
        detail = say("{problem} {advice}", problem=detail, advice=seen)
    return Place(trial, step, detail, call_at(trial, end))


def first_uphill(paths: Mapping[Trial, Path]) -> Place | None:
    """The first step that sets out on the rising side and ends higher; None if there is none."""

    def falls(path: Path) -> np.ndarray:
        return np.asarray(~((path.slopes > 0) & (np.diff(path.values) > 0)))

    following = {trial: falls(path) for trial, path in paths.items()}
    return first_departure(following, lambda trial, step: rise_at(trial, paths[trial], step))


def uphill_search(trial: Trial) -> Place | None:
    """For a run whose first search looks only at the side on which f rises."""
    path = path_of(trial)
    if (call := uphill_trial(trial, path)) is None:
        return None
    return Place(trial, 1, _rise(path, 0, np.asarray(trial.log.calls[call].point)), (call,))


def uphill_search_text() -> Text:
    return say("Your trial points lie only uphill, on the side where f grows.")


def _rise(path: Path, k: int, end: Vector) -> Text:
    move = Path(path.problem, np.array([path.points[k], end]), [])
    (start, point), (low, high) = told_apart(*move.points), told_apart(*move.values)
    return say(
        "at {start} the gradient is {gradient}. The move from there to {end} takes f from {low} "
        "to {high}.",
        start=start,
        gradient=shown(move.gradients[0]),
        end=point,
        low=low,
        high=high,
    )


def wrong_direction(trial: Trial, path: Path, step: int, predicted: Matrix) -> Place:
    """As `wrong_point`, for a method that leaves the length of the step open."""
    own, due = (rows / np.linalg.norm(rows, axis=1)[:, None] for rows in (path.steps, predicted))
    taken, right = told_apart(own[step - 1], due[step - 1])
    angle = math.degrees(2 * math.asin(min(math.dist(own[step - 1], due[step - 1]) / 2, 1)))
    detail = say(
        "from {start} your step goes along {own}. The method's direction from that point is "
        "{right}, at {angle}° to it.",
        start=shown(path.points[step - 1]),
        own=taken,
        right=right,
        angle=angle,
    )
    if (tried := _tried_along(trial, path, step, due[step - 1])) is not None:
        sound = say(
            "Before that your code had tried {point}, which does lie in the method's direction.",
            point=shown(tried),
        )
        detail = say("{problem} {advice}", problem=detail, advice=sound)
    rows, calls = rows_to(step, own, due), call_at(trial, path.points[step])
    return Place(trial, step, detail, calls, say("Direction"), rows, faint=angle < CLEAR_ANGLE)


def _tried_along(trial: Trial, path: Path, step: int, unit: Vector) -> Vector | None:
    """The step's last trial point in this direction: it shows that the code has the direction."""
    start, end = path.points[step - 1 : step + 1]
    if not call_at(trial, end):
        return None
    tried = new_points(trial, calls_in_step(trial, path, step)[:MOST_TRIALS_READ], start)[1]
    ahead = np.linalg.norm(units(tried - start) - unit, axis=1) <= OFF_RAY
    return tried[ahead][-1] if ahead.any() else None
