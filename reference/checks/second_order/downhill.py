"""Whether a method that may refuse a step ever accepts a rise in f."""

from collections.abc import Sequence

import numpy as np

from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.iterates.reading import path_of
from reference.evidence.model_steps import MOST_PROPOSALS, RISE, SHORTEST
from reference.evidence.trial import Trial
from reference.text import say


def downhill(trials: Sequence[Trial]) -> Verdict:
    """No iterate is higher than the one before it."""
    verdict, rises = Verdict(), {}
    for trial in trials:
        route = path_of(trial)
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


def searched_downhill(trials: Sequence[Trial]) -> Verdict:
    """As `downhill`; and code that climbs without ever trying a second step has no search."""

    def never_looked(trial: Trial) -> bool:
        visited = {np.asarray(call.point).tobytes() for call in trial.log.calls}
        return len(visited) <= len(path_of(trial).points) + 1

    verdict = downhill(trials)
    rises = verdict.readings.get("rises", {})
    climbed = [trial for trial in trials if rises.get(trial)]
    if 2 * sum(map(never_looked, climbed)) > len(climbed):
        text = say("You take every step as it comes. This method searches for its length.")
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return verdict
