"""Methods that try a step and then take or refuse it: what they tried, and from where."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reference.arrays import Vector
from reference.text import say
from worker.checks.iterates import FARTHEST, Rule, path_of
from worker.checks.verdict import WRONG_METHOD, Verdict
from worker.trial import Trial

# A run that never stops would otherwise outvote all the others.
MOST_PROPOSALS = 80
# Below this length rounding decides both the direction of a step and the sign of its gain.
SHORTEST = 1e-7
# A rise in f by less than this share may be rounding.
RISE = 1e-9


@dataclass(frozen=True)
class Proposal:
    base: Vector
    step: Vector
    gain: float
    """How much lower f is at the end of the step."""
    failed: bool

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.step))


def proposals(trial: Trial, value: str, model: str) -> list[Proposal]:
    """Each new point given to the oracle `value` is tried from the last one given to `model`."""
    key = ("proposed steps", value, model)
    if key not in trial.derived:
        trial.derived[key] = _read(trial, value, model)
    found: list[Proposal] = trial.derived[key]
    return found


def _read(trial: Trial, value: str, model: str) -> list[Proposal]:
    f, base = trial.case.problem.f, trial.case.arguments["x0"]
    found: list[Proposal] = []
    seen, height = {base.tobytes()}, f(base)
    for call in trial.log.to(value, model):
        point = np.asarray(call.point)
        if len(found) == MOST_PROPOSALS or not np.abs(point).max() < FARTHEST:
            break
        if point.tobytes() not in seen and np.linalg.norm(point - base) > SHORTEST:
            gain = height - f(point)
            found.append(Proposal(base, point - base, gain, not gain >= -RISE * abs(height)))
        seen.add(point.tobytes())
        if call.oracle == model:
            base, height = point, f(point)
    return found


def downhill(trials: Sequence[Trial], *, path: Rule) -> Verdict:
    """No iterate is higher than the one before it."""
    verdict, rises = Verdict(), {}
    for trial in trials:
        route = path_of(trial, path)
        points = route.points[: MOST_PROPOSALS + 1]
        heights = np.array([route.problem.f(x) for x in points])
        long = np.linalg.norm(np.diff(points, axis=0), axis=1) > SHORTEST
        rises[trial] = int(np.sum(long & ~(np.diff(heights) <= RISE * np.abs(heights[:-1]))))
    verdict.measure("rises", say("Steps that raised f"), rises, theory=0.0)
    if total := sum(rises.values()):
        text = say(
            "{rises} steps moved to a point where f is higher. "
            "Compare the values before you move, and try a shorter step if f has not fallen.",
            rises=total,
        )
        # The test is missing from the code, also in the cases that never needed it.
        verdict.fault(trials, 0.0, "uphill-accepted", text)
    return verdict


def searched_downhill(trials: Sequence[Trial], *, path: Rule) -> Verdict:
    """As `downhill`; and code that climbs without ever trying a second step has no search."""

    def never_looked(trial: Trial) -> bool:
        visited = {np.asarray(call.point).tobytes() for call in trial.log.calls}
        return len(visited) <= len(path_of(trial, path).points) + 1

    verdict = downhill(trials, path=path)
    rises = verdict.readings.get("rises", {})
    climbed = [trial for trial in trials if rises.get(trial)]
    if 2 * sum(map(never_looked, climbed)) > len(climbed):
        text = say("You take every step as it comes. This method searches for its length.")
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return verdict
