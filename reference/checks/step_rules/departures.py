"""What any search for a step can do wrong at its start and at its end, and which to report."""

from collections import Counter
from collections.abc import Mapping, Sequence

from reference.checks.course import Course
from reference.checks.places import Place, shown, told_apart
from reference.checks.step_rules.conditions import TOO_LONG, TOO_SHORT, TOO_STEEP
from reference.checks.step_rules.record import Search
from reference.checks.verdict import Rank
from reference.evidence.ray_trials import same_step, steps_of, was_called
from reference.evidence.trial import Failure
from reference.text import Text, say

# Calls to f after the last new step. Testing a step twice and printing its value makes two.
GOING_ROUND = 6
# Searches that all end at the same trial, this one or a later, have met a cap and not a test.
LEAST_CAP = 3


def departure(code: str, text: Text, place: Place) -> Course:
    return Course(code, text, place, Rank.CAUSE)


def most_telling(found: Sequence[Course]) -> Course:
    """One slip shows in several ways. This is the commonest that a public case shows, if any."""
    counts = Counter(each.text.template for each in found)

    # A wrong test also sends steps the wrong way, but no wrong move passes over a step.
    effect = "wrong-way" if any(each.code == "missed-stop" for each in found) else None

    def vagueness(each: Course) -> tuple[bool, bool, int]:
        return each.place.trial.case.hidden, each.code == effect, -counts[each.text.template]

    return min(found, key=vagueness)


def no_start(search: Search) -> Course | None:
    trial = search.trial
    missing = [oracle for oracle in ("f", "grad") if not was_called(trial, oracle, 0.0)]
    if not (missing and search.whole and search.steps and trial.failure is not Failure.OTHER):
        return None
    text = say("You never call {oracle} at x, and the rule needs it there.", oracle=missing[0])
    detail = say("your first trial is {step}.", step=shown(search.steps[0]))
    return departure("start-not-evaluated", text, search.place(0, detail))


def passed_over(search: Search, k: int) -> Course:
    """Trial `k` passes, and there is another."""
    step, following = search.steps[k : k + 2]
    if not was_called(search.trial, "f", step):
        text = say("Your search goes on from a step that passes, with no call to f there.")
    elif following < step:
        text = say("Your search goes on from a step that passes, as if it were too long.")
    else:
        text = say("Your search goes on from a step that passes, as if it were too short.")
    return departure("missed-stop", text, next_trial(search, k))


def next_trial(search: Search, k: int) -> Place:
    sequel = say("Your next trial is {step}.", step=told_apart(*search.steps[k : k + 2])[1])
    return search.place(k + 1, sequel, about=k)


def ending(search: Search, cap: int | None) -> Course | None:
    """What is wrong after the last trial of a search that was right up to it."""
    trial, last = search.trial, len(search.steps) - 1
    if last < 0 or not search.whole or trial.failure in (Failure.OTHER, Failure.ARITHMETIC):
        return None
    if going_round := _goes_round(search):
        return going_round
    if not trial.answered:
        text = say("Your search tries no further step, and does not end.")
        sequel = say("Your code neither returns it nor tries another.")
        return departure("stalls", text, search.place(last, sequel, about=last))
    sequel = say("Your code returns {step}.", step=told_apart(trial.answer, search.steps[last])[0])
    place, code = search.place(last, sequel, about=last), search.codes[last]
    if code in (None, TOO_STEEP) and search.returns(last):
        return None
    if code is None or (code == TOO_STEEP and len(search.steps) != cap):
        text = say("Your search finds a step that passes, and returns another number.")
        return departure("wrong-return", text, place)
    if len(search.steps) == cap:
        text = say("Your search gives up after {count} trials, before a step passes.", count=cap)
        return departure("stopped-early", text, place)
    if not search.returns(last):
        text = say("Your search ends before a step passes, and does not return its last trial.")
        return departure("wrong-return", text, place)
    texts: Mapping[str | None, Text] = {
        TOO_LONG: say(
            "Your search ends at a step that does not decrease f enough, and returns it."
        ),
        TOO_SHORT: say(
            "Your search ends at a step that is too short by the condition with c2, and returns it."
        ),
    }
    return departure("stopped-early", texts[code], place) if code in texts else None


def cap_of(searches: Sequence[Search]) -> int | None:
    """The length of the longest searches, if all that fail end just there."""
    lengths = [len(each.steps) for each in searches if each.failed and each.trial.answered]
    longest = max((len(each.steps) for each in searches), default=0)
    return longest if len(lengths) > 1 and min(lengths) == longest >= LEAST_CAP else None


def _goes_round(search: Search) -> Course | None:
    last = len(search.steps) - 1
    after = [step for step in steps_of(search.trial) if step.call > search.calls[last]]
    later = [step for step in after if step.alpha > 0]
    if max(Counter(step.oracle for step in later).values(), default=0) < GOING_ROUND:
        # The slope at the last trial is asked for after its value.
        at_x = len(after) - len(later)
        if at_x < 2 * GOING_ROUND or len(later) > 1 or search.codes[last] is None:
            return None
        text = say("Your search falls back to the step 0, and stays there.")
        sequel = say("Your next {count} calls are at x itself.", count=at_x)
        return departure("stalls", text, search.place(last, sequel, about=last))
    if search.codes[last] is None:
        text = say("Your search does not stop at a step that passes.")
        sequel = say("Your code makes {count} more calls.", count=len(later))
        return departure("missed-stop", text, search.place(last, sequel, about=last))
    others = [step.alpha for step in later if not same_step(step.alpha, search.steps[last])]
    if not others:
        text = say("After a step that fails, your search tries the same step again and again.")
        sequel = say("Your next {count} calls are at this step too.", count=len(later))
        return departure("stalls", text, search.place(last, sequel, about=last))
    text = say("Your search keeps returning to steps that it has already found to fail.")
    sequel = say("Your code goes back to {step}, and tries no new step.", step=shown(others[0]))
    return departure("step-cycles", text, search.place(last, sequel, about=last))
