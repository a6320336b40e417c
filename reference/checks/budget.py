"""Calls against an allowance that follows from the case alone."""

from collections.abc import Callable, Sequence

from reference.cases import Case
from reference.checks.places import Place, shown
from reference.checks.scales import by_excess
from reference.checks.verdict import Verdict
from reference.checks.waste import first_repeat
from reference.evidence.repeats import repeated_calls
from reference.evidence.trial import Trial
from reference.text import Text, say


def calls(
    trials: Sequence[Trial], *, allowed: Callable[[Case], int], advice: Text, oracle: str = "f"
) -> Verdict:
    verdict = Verdict()
    spent = {trial: len(trial.log.to(oracle)) for trial in trials}
    for trial in trials:
        if spent[trial] > (allowance := allowed(trial.case)):
            text = say(
                "{calls} calls to {oracle} where {allowed} are ample. {advice}",
                calls=spent[trial],
                oracle=oracle,
                allowed=allowance,
                advice=advice,
            )
            place = _excess(trial, oracle, allowance)
            mark = by_excess(spent[trial], allowance)
            verdict.fault(trial, mark, "too-many-evaluations", text, place)
    verdict.measure(
        f"calls-{oracle}",
        say("Calls to {oracle}", oracle=oracle),
        spent,
        reference=(len(trial.baseline.log.to(oracle)) for trial in trials),
    )
    return verdict


def _excess(trial: Trial, oracle: str, allowance: int) -> Place | None:
    """A repeated call if repeats make the whole excess, or else the first call too many."""
    calls = [index for index, call in enumerate(trial.log.calls) if call.oracle == oracle]
    if len(calls) - len(repeated_calls(trial, oracle)) <= allowance:
        return first_repeat([trial], oracle)
    detail = say(
        "the first call too many asks for {oracle} at {point}.",
        oracle=oracle,
        point=shown(trial.log.calls[calls[allowance]].point),
    )
    return Place(trial, None, detail, (calls[allowance],))
