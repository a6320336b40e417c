"""Evidence that the searches follow another rule, or none."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from reference.checks.interval.method import most
from reference.checks.places import Place, shown
from reference.checks.step_rules.conditions import TOO_LONG, TOO_SHORT
from reference.checks.step_rules.departures import next_trial
from reference.checks.step_rules.record import GAVE_UP, Search
from reference.evidence.ray_trials import first_calls, tried, was_called
from reference.text import Text, say

# Trials after one that passed. This leaves room for a search that brackets before it tests; golden
# section needs 14 for three digits of the minimum.
LINGERING = 8
# At the minimum along d, the slope is below this share of that at x.
FLAT = 0.02
# No first step passes in this many cases on each of which the reference needs three trials.
HARD_CASES = 6

Found = tuple[Text, Place] | None


def other_method(searches: Sequence[Search], *, slopes: bool) -> Found:
    return (
        _goes_on(searches)
        or (_no_slopes(searches) if slopes else _slopes(searches))
        or untested(searches, "f")
        or (untested(searches, "grad") if slopes else None)
        or _only_shrinks(searches)
        or _no_search(searches)
    )


def _most(some: Sequence[Search], among: Sequence[Search]) -> bool:
    return most([each.trial for each in some], [each.trial for each in among])


def _first(searches: Sequence[Search], place: Callable[[Search], Place]) -> Place:
    return place(min(searches, key=lambda each: each.trial.case.hidden))


def _returned(search: Search) -> Place:
    sequel = say("Your code returns {step}.", step=shown(search.trial.answer))
    if not search.steps:
        return Place(search.trial, 1, say("your code tries no step along d."))
    return search.place(len(search.steps) - 1, sequel, about=len(search.steps) - 1)


def _goes_on(searches: Sequence[Search]) -> Found:
    passing = [each for each in searches if None in each.codes]
    lingering = [
        each
        for each in passing
        if each.trial.answered and len(each.codes) - each.codes.index(None) > LINGERING
    ]
    if 2 * len(lingering) <= len(passing):
        return None
    place = _first(lingering, lambda each: next_trial(each, each.codes.index(None)))
    if _most([each for each in lingering if _at_minimum(each)], lingering):
        text = say(
            "In {count} cases the search goes on long after a step has passed, and ends at the "
            "minimum along d. The rule stops at the first step that passes.",
            count=len(lingering),
        )
        return text, place
    if not _most([each for each in lingering if not each.failed], searches):
        return None
    text = say(
        "In {count} cases the search goes on long after a step has passed.", count=len(lingering)
    )
    return text, place


def _at_minimum(search: Search) -> bool:
    ray, step = search.trial.case.problem, float(search.trial.answer)
    return step > 0 and ray.share(step) > 0 and abs(ray.steepness(step)) < FLAT


def _slopes(searches: Sequence[Search]) -> Found:
    """A gradient that is only printed, or asked for in place of that at x, tests nothing."""
    using = [each for each in searches if tried(each.trial, "grad")]
    if not (_most(using, searches) and all(was_called(each.trial, "grad", 0) for each in using)):
        return None
    if not any(each.failed for each in searches):
        return None

    def place(search: Search) -> Place:
        step = first_calls(search.trial, "grad")[0]
        detail = say("your code asks for grad at α = {step}.", step=shown(step.alpha))
        number = 1 + sum(call <= step.call for call in search.calls[1:])
        return Place(search.trial, number, detail, (step.call,))

    text = say(
        "You call grad at the trial steps, as Wolfe's rule does. This rule compares values "
        "of f, and needs the slope only at x."
    )
    return text, _first(using, place)


def _no_slopes(searches: Sequence[Search]) -> Found:
    """A search whose test for decrease passes nothing never comes to need a slope."""
    growing = [each for each in searches if _grows(each) and each.whole]
    if not growing or any(tried(each.trial, "grad") or not each.on_ray for each in searches):
        return None

    def place(search: Search) -> Place:
        return next_trial(search, [a < b for a, b in pairwise(search.steps)].index(True))

    text = say("You never call grad at a trial step, and the second condition needs it there.")
    return text, _first(growing, place)


def untested(searches: Sequence[Search], oracle: str) -> Found:
    """A search that gave up, or that returns the wrong variable, has still tested its steps."""
    answered = [each for each in searches if each.trial.answered]
    blind = [
        each
        for each in answered
        if not (each.astray or was_called(each.trial, oracle, each.trial.answer))
        and (not each.failed or _ends_untested(each, oracle))
    ]
    if not _most(blind, searches):
        return None
    text = say(
        "In {missed} of {cases} cases you did not call {oracle} at the step that you returned, "
        "so the rule was not tested there.",
        missed=len(blind),
        cases=len(searches),
        oracle=oracle,
    )
    return text, _first(blind, _returned)


def _ends_untested(search: Search, oracle: str) -> bool:
    if not search.whole or len(search.trial.log.to("f")) >= GAVE_UP:
        return False
    if search.steps and search.returns(-1):
        return True
    return oracle == "f" and search.codes[-1:] in ([], [TOO_LONG], [TOO_SHORT])


def _grows(search: Search) -> bool:
    return any(after > before for before, after in pairwise(search.steps))


def _only_shrinks(searches: Sequence[Search]) -> Found:
    short = [each for each in searches if each.codes[:1] == [TOO_SHORT]]
    kept = [each for each in short if len(each.steps) == 1 and each.returns(0)]
    backtracks = any(len(each.steps) > 1 and not each.failed for each in searches)
    if not (_most(kept, short) and backtracks) or any(map(_grows, searches)):
        return None
    # Slopes at the trial steps show a second test, however wrong.
    if any(each.codes[-1:] == [TOO_LONG] or tried(each.trial, "grad") for each in searches):
        return None
    text = say(
        "Your search accepts steps that are too short by the condition with c2, and never tries "
        "a longer one."
    )
    return text, _first(kept, _returned)


def _no_search(searches: Sequence[Search]) -> Found:
    hard = [each for each in searches if len(tried(each.trial.baseline, "f")) > 2]
    guessed = [each for each in hard if len(each.steps) == 1 and not each.failed]
    if len(guessed) < HARD_CASES or any(len(each.steps) > 1 for each in hard):
        return None
    text = say("Your code tries one step in each case, so its calls show no search.")
    return text, _first(guessed, _returned)
