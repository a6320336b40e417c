"""A search for Frank–Wolfe's γ that does not backtrack must find the least f on the segment."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reference.checks.nonsmooth.faults import FLAWED
from reference.checks.nonsmooth.step_shares import best_share, share_at
from reference.checks.places import Place, first_place, shown
from reference.checks.verdict import Verdict
from reference.checks.whole_runs import several
from reference.evidence.nonsmooth.searches import FEWEST_POINTS, Search, missed_searches
from reference.evidence.trial import Trial
from reference.text import say


def charge_misses(verdict: Verdict, trials: Sequence[Trial]) -> bool:
    missed = {trial: found[0] for trial in trials if (found := missed_searches(trial))}
    if not several(missed, trials):
        return False
    text = say(
        "Your search for γ does not backtrack, and does not end near the least f on the segment "
        "either."
    )
    place = first_place(missed, lambda trial: _place(trial, missed[trial]))
    verdict.fault(trials, FLAWED, "loose-search", text, place)
    return True


def _place(trial: Trial, search: Search) -> Place:
    place = share_at(trial, search.k, best_share(trial, search.k))
    if (astray := np.flatnonzero(np.isnan(search.shares))).size:
        call = search.calls[astray[0]]
        seen = say(
            "Your search asks at {point}, which is off the line of this step.",
            point=shown(trial.log.calls[call].point),
        )
    elif len(search.calls) < FEWEST_POINTS:
        call = search.calls[-1]
        seen = say("Your search tries no γ but {shares}.", shares=shown(search.shares))
    else:
        call = search.calls[-1]
        seen = say(
            "Your search tries γ = {first}, {second} and {third} first, and {last} last.",
            first=shown(search.shares[0]),
            second=shown(search.shares[1]),
            third=shown(search.shares[2]),
            last=shown(search.shares[-1]),
        )
    detail = say("{problem} {advice}", problem=place.detail, advice=seen)
    return replace(place, detail=detail, calls=(call,))
