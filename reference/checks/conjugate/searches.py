"""Steps whose direction is right and whose length is not."""

from collections.abc import Mapping

from reference.checks.descent.departures import off_the_minimum, rise_at
from reference.checks.places import first_place
from reference.checks.verdict import Verdict
from reference.evidence.iterates.legible import MOST_STEPS
from reference.evidence.iterates.path import Path
from reference.evidence.iterates.reading import path_of
from reference.evidence.trial import Trial
from reference.text import say


def require_legible(verdict: Verdict, paths: Mapping[Trial, Path]) -> None:
    """Fault runs that get to eps beyond a step after which nothing can be read, if most do."""
    unread = [
        trial
        for trial, path in paths.items()
        if len(path) < MOST_STEPS
        and not path.ends_within(trial.eps)
        and path_of(trial).ends_within(trial.eps)
    ]
    if 2 * len(unread) > len(paths) and not verdict.notes:
        text = say("One of your steps is so far off that the rest of the run cannot be read.")
        place = first_place(unread, lambda t: off_the_minimum(t, paths[t], len(paths[t])))
        verdict.fault(paths, 0.0, "loose-search", text, place)


def starts_uphill(verdict: Verdict, paths: Mapping[Trial, Path]) -> bool:
    """Fault all runs if most take their first step uphill, and look only on that side."""
    uphill = [trial for trial, path in paths.items() if path.sets_out_uphill(0)]
    if 2 * len(uphill) <= len(paths):
        return False
    place = first_place(uphill, lambda t: rise_at(t, paths[t], 1))
    verdict.fault(paths, 0.0, "uphill", say("Your first step goes uphill, where f grows."), place)
    return True
