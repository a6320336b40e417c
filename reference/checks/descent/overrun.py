"""Runs that go on far past eps. A margin such as eps/10, or a few steps more, costs nothing."""

from collections.abc import Sequence

import numpy as np

from reference.checks.descent.stopping import went_on
from reference.checks.places import first_place
from reference.checks.scales import WASTEFUL
from reference.checks.verdict import Rank, Verdict
from reference.evidence.iterates.reading import path_of, whole_path
from reference.evidence.trial import Trial
from reference.text import Text, say
from reference.theory import Iterates

# Of eps: the widest margin that careful code takes, and what no such margin explains.
MARGIN = 0.1
FAR_WITHIN = MARGIN / 2
FEW_STEPS = 5


def charge_overrun(verdict: Verdict, trials: Sequence[Trial]) -> None:
    """One run may overshoot by chance, so most of them decide for all."""
    late = [trial for trial in trials if _goes_far_past(trial)]
    if 2 * len(late) > len(trials):
        place = first_place(late, went_on)
        verdict.fault(trials, WASTEFUL, "too-many-evaluations", overrun(), place, Rank.CAUSE)


def steps_in_margin(trial: Trial) -> int:
    """From meeting eps to meeting the margin, or for as long as the run gains."""
    lengths = np.linalg.norm(whole_path(trial).gradients[len(path_of(trial)) :], axis=1)
    return int(np.argmin(np.fmax(lengths, MARGIN * trial.eps))) if lengths.size else 0


def overrun() -> Text:
    return say("Your runs meet eps, and go on to a far finer accuracy than it asks for.")


def _goes_far_past(trial: Trial) -> bool:
    whole, met = whole_path(trial), len(path_of(trial))
    untested = _steps_between_tests(trial)
    if len(whole) - met < FEW_STEPS + untested:
        return False
    # Some textbooks ask for a short step as well as a short gradient.
    sizes = np.linalg.norm([whole.gradients[met:-1], whole.steps[met:]], axis=2).max(axis=0)
    return int(np.sum(sizes <= FAR_WITHIN * trial.eps)) > untested


def _steps_between_tests(trial: Trial) -> int:
    """A loop may test once in each sweep of the axes, or with each new Hessian."""
    given = trial.case.arguments
    return int(given["x0"].size if trial.theory.iterates is Iterates.AXES else given.get("s", 1))
