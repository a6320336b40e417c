"""Whether a method that may refuse a step ever accepts a rise in f."""

from collections.abc import Sequence

from reference.checks.places import Place, told_apart
from reference.checks.second_order.trial_steps import Breach, at_point
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.model_steps import Proposal, rounds_of
from reference.evidence.trial import Trial
from reference.text import say


def accepts_rises(verdict: Verdict, trials: Sequence[Trial]) -> Breach:
    steps = {
        trial: [p for each in rounds_of(trial) if (p := each.taken) and p.telling and p.failed]
        for trial in trials
    }
    rises = {trial: len(each) for trial, each in steps.items()}
    verdict.measure("rises", say("Steps that raised f"), rises, theory=0.0)
    text = say("Your run moves to a point where f is higher.")
    return Breach("uphill-accepted", text, steps, _place)


def _place(trial: Trial, tried: Proposal) -> Place:
    start, end = told_apart(tried.base, tried.point)
    low, high = told_apart(tried.model.value, tried.value)
    detail = say(
        "your code moves from {start} to {end}, which takes f from {low} up to {high}. The method "
        "refuses such a step.",
        start=start,
        end=end,
        low=low,
        high=high,
    )
    return at_point(trial, tried, detail, tried.base)


def downhill(trials: Sequence[Trial]) -> Verdict:
    """No iterate is higher than the one before it."""
    verdict = Verdict()
    if (breach := accepts_rises(verdict, trials)).first:
        breach.charge(verdict, trials)
    return verdict


def searched_downhill(trials: Sequence[Trial]) -> Verdict:
    """As `downhill`; and code that climbs without ever trying a second step has no search."""
    verdict = Verdict()
    if not (breach := accepts_rises(verdict, trials)).first:
        return verdict
    if all(len(each.tried) == 1 for trial in trials for each in rounds_of(trial)):
        text = say(
            "Your run never tries a second step from a point, even where the first raises f."
        )
        if all(len(rounds_of(trial)) <= 1 for trial in trials):
            text = say("Every run ends after its first step, even where that step raises f.")
        breach = breach._replace(code=WRONG_METHOD, text=text)
    breach.charge(verdict, trials)
    return verdict
