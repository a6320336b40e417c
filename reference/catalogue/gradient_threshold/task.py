import numpy as np

from reference.cases import Case
from reference.catalogue.gradient_threshold.directions import (
    ALL,
    Thresholded,
    never_back,
    other_coordinates,
    staying_with_all,
)
from reference.catalogue.shared.gradient_tasks import by_direction
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.nearby import steady
from reference.problems.ravines import Ravines
from reference.problems.smooth import Smooth
from reference.task import Mistake, Task
from reference.text import say
from reference.theory import Iterates, Theory

ADVICE = say(
    "Each step goes from the current point along the antigradient, in the coordinates that the "
    "thresholds choose."
)
# The least c that the statement allows.
LEAST_C = 0.1
FORMULAS = (Thresholded(), Thresholded(never_back), Thresholded(staying_with_all))
MISTAKES = (
    Mistake(
        "signed-threshold",
        say(
            "Your steps are those of thresholds on the signed derivatives: coordinates with a "
            "large negative derivative stay in place."
        ),
        Thresholded(size=np.asarray),
    ),
    Mistake(
        "ignored-parameter",
        say("Your steps move every coordinate above low, even while some are above high."),
        Thresholded(lambda first: np.maximum(first, 1)),
    ),
    Mistake(
        "ignored-parameter",
        say(
            "Once no derivative reaches high, your steps move all coordinates, even while some "
            "are above low."
        ),
        Thresholded(lambda first: np.where(first > 0, ALL, 0)),
    ),
)


def ratio(case: Case) -> float:
    """Halving with c = ½ can end at a step of 1/(2M)."""
    least, greatest = case.problem.spectrum
    return float(1 - least / (2 * greatest))


def thresholds(problem: Smooth, rng: np.random.Generator) -> dict[str, float]:
    """Far enough apart for each of the three rules to govern several steps."""
    return {"low": rng.uniform(0.01, 0.02), "high": rng.uniform(0.4, 0.8)}


RAVINES = Ravines(eps=1e-4, dimensions=(5, 7), arguments=thresholds)
TASK = Task(
    package=__package__,
    title="Gradient descent with thresholds",
    position=14,
    public=(
        lectures.lab_case((0, 0), eps=1e-2, low=0.1, high=1.0),
        lectures.exponential_case((0.7, -0.2), eps=1e-3, low=0.02, high=0.5),
        lectures.ring_case((0.7, -0.3, 0.2), eps=1e-3, low=0.02, high=0.5),
        lectures.long_steps_case(eps=1e-3, low=0.02, high=0.5),
    ),
    hidden=steady((*RAVINES.families(), RAVINES.shallow())),
    theory=Theory(Iterates.RAYS, ratio=ratio),
    criteria=by_direction(
        FORMULAS,
        MISTAKES,
        ADVICE,
        factor=2,
        slack=0.02,
        must_search=True,
        cause=other_coordinates,
        least_gain=LEAST_C,
    ),
    limits=Limits(calls=12_000),
)
