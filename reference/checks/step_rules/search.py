"""Whether one step passes its rule, and whether it was found by that rule's search."""

from collections.abc import Mapping, Sequence

from reference.checks.answer import refuse_one_answer
from reference.checks.course import Course
from reference.checks.interval.method import FLAWED
from reference.checks.places import Place
from reference.checks.step_rules import backtracking, bracketing
from reference.checks.step_rules.backtracking import Backtracking
from reference.checks.step_rules.conditions import Rule, standing
from reference.checks.step_rules.departures import cap_of, most_telling
from reference.checks.step_rules.miswritings import recognised
from reference.checks.step_rules.other_methods import other_method, untested
from reference.checks.step_rules.record import TELLING_CASES, Search
from reference.checks.verdict import WRONG_METHOD, Rank, Verdict
from reference.evidence.ray_trials import at_origin, leaves_the_line
from reference.evidence.trial import Trial
from reference.task import Mistake
from reference.text import say


def passes(trials: Sequence[Trial], *, objection: Rule) -> Verdict:
    verdict = Verdict()
    for trial in trials:
        if found := objection(trial.case, step := float(trial.answer)):
            place = Place(trial, None, standing(trial.case, step, found))
            verdict.fault(trial, 0.0, found.code, found.text, place, Rank.SYMPTOM)
    refuse_one_answer(verdict, trials)
    return verdict


def passes_a_form(
    trials: Sequence[Trial], *, objections: Mapping[str, Rule], forms: frozenset[str]
) -> Verdict:
    """`objections` runs from the weakest form to the strongest; the weakest accepted one counts."""
    accepted = [rule for form, rule in objections.items() if form in forms]
    return passes(trials, objection=accepted[0] if accepted else [*objections.values()][-1])


def backtracks(trials: Sequence[Trial], *, mistakes: Sequence[Mistake] = ()) -> Verdict:
    """A mistake's formula is a test of (case, step)."""
    verdict, searches = Verdict(), list(map(Backtracking, _readable(trials)))
    cap = cap_of(searches)
    skipping = [each for each in searches if each.skips]
    found = {
        each: departure
        for each in searches
        if (each.failed or each in skipping)
        and (departure := backtracking.first_departure(each, searches, cap))
    }
    long = [each for each in searches if len(each.steps) > 2 and not each.astray]
    uneven = [found[each] for each in long if not each.even and each in found]
    if 2 * len(uneven) > len(long):
        place = most_telling(uneven).place
        if place.step == 1:
            text = say("Your trial points are not x + α·d for α = alpha0, alpha0·beta, and so on.")
        else:
            text = say("Your trial steps do not shrink by a constant factor.")
        verdict.fault(trials, 0.0, WRONG_METHOD, text, place)
    elif blind := untested(searches, "f"):
        verdict.fault(trials, 0.0, WRONG_METHOD, *blind)
    elif found and 2 * sum(len(each.steps) == 1 for each in skipping) > len(searches):
        text = say("You return steps without trying those that come before them in the sequence.")
        verdict.fault(trials, 0.0, WRONG_METHOD, text, most_telling([*found.values()]).place)
    elif found:
        departure = most_telling([*found.values()])
        if departure.code in ("stopped-early", "missed-stop", "start-not-evaluated"):
            departure = _named(departure, recognised(mistakes, searches))
        _report(verdict, [*found], departure)
    return verdict


def brackets(
    trials: Sequence[Trial], *, objection: Rule, slopes: bool, mistakes: Sequence[Mistake] = ()
) -> Verdict:
    """`slopes` says whether the rule needs the gradient at its trial steps. A mistake's formula
    is a test of (case, step)."""
    verdict, searches = Verdict(), [Search(trial, objection) for trial in _readable(trials)]
    mistake = recognised(mistakes, searches)
    found: dict[Search, Course] = {}
    habits = bracketing.habits_of(searches, slopes=slopes)
    if mistake:
        habits = habits._replace(brackets_first=False)
    for each in searches:
        strict = bool(mistake) or each.failed or each.never_settles
        if departure := bracketing.first_departure(each, habits, strict=strict):
            found[each] = departure
    if mistake and found:
        verdict.fault(trials, FLAWED, *_named(most_telling([*found.values()]), mistake))
    elif other := other_method(searches, slopes=slopes):
        verdict.fault(trials, 0.0, WRONG_METHOD, *other)
    elif len(found) >= TELLING_CASES or any(each.failed for each in found):
        _report(verdict, [*found], most_telling([*found.values()]))
    return verdict


def _readable(trials: Sequence[Trial]) -> Sequence[Trial]:
    """Code that builds its points wrongly seems, at x = 0, only to choose odd steps."""
    if any(map(leaves_the_line, trials)):
        return [trial for trial in trials if not at_origin(trial)]
    return trials


def _named(departure: Course, mistake: Mistake | None) -> Course:
    return departure._replace(code=mistake.code, text=mistake.text) if mistake else departure


def _report(verdict: Verdict, departing: Sequence[Search], departure: Course) -> None:
    """A search that failed has paid in accuracy. The others pay here, if it is a habit."""
    lucky = [each.trial for each in departing if not each.failed]
    verdict.fault([each.trial for each in departing], 1.0, *departure)
    if len(lucky) >= TELLING_CASES:
        verdict.fault(lucky, FLAWED, *departure)
