"""Calls against an allowance that follows from the case alone."""

from collections.abc import Callable, Sequence

from reference.cases import Case
from reference.checks.scales import by_excess
from reference.checks.verdict import Verdict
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
            verdict.fault(trial, by_excess(spent[trial], allowance), "too-many-evaluations", text)
    verdict.measure(
        f"calls-{oracle}",
        say("Calls to {oracle}", oracle=oracle),
        spent,
        reference=(len(trial.baseline.log.to(oracle)) for trial in trials),
    )
    return verdict
