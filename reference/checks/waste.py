"""Calls that were not needed: the same one twice, and differences in place of a derivative."""

from collections.abc import Sequence

from reference.checks.places import Place, first_place, shown
from reference.checks.verdict import Verdict
from reference.evidence.differences import DERIVATIVES, stencils_of
from reference.evidence.repeats import repeated_calls
from reference.evidence.trial import Trial
from reference.text import say

# Differences take 2n calls for one, so they cost more than a call made twice.
BY_DIFFERENCES = 0.4


def first_repeat(trials: Sequence[Trial], *oracles: str) -> Place | None:
    """The pair of lines that repeats a call most often, at the first time that it does."""

    def find(trial: Trial) -> Place | None:
        if not (pairs := repeated_calls(trial, *oracles)):
            return None
        lines = [tuple(map(trial.log.lines.get, pair)) for pair in pairs[:50]]
        pair = pairs[lines.index(max(lines, key=lines.count))]
        call = trial.log.calls[pair[0]]
        detail = say(
            "calls {first} and {second} both ask for {oracle} at {point}.",
            first=pair[0] + 1,
            second=pair[1] + 1,
            oracle=call.oracle,
            point=shown(call.point) + ("" if call.second is None else f", {shown(call.second)}"),
        )
        return Place(trial, None, detail, pair)

    return first_place(trials, find)


def charge_differences(verdict: Verdict, trials: Sequence[Trial]) -> None:
    def find(trial: Trial) -> Place:
        stencil = stencils_of(trial)[0]
        detail = say(
            "{count} calls surround {point}, each a small move along one axis.",
            count=len(stencil.calls),
            point=shown(stencil.centre),
        )
        return Place(trial, None, detail, (stencil.calls[0],))

    if 2 * len(using := [trial for trial in trials if stencils_of(trial)]) > len(trials):
        oracle = using[0].log.calls[stencils_of(using[0])[0].calls[0]].oracle
        text = say(
            "You work out the derivative from differences of {oracle}, although {given} is given.",
            oracle=oracle,
            given=DERIVATIVES[oracle],
        )
        verdict.fault(trials, BY_DIFFERENCES, "own-differences", text, first_place(using, find))
