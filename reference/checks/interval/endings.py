"""Why the answer of a search on an interval is not within eps: it stopped early, or returned
something other than what it had found."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from reference.checks.course import Course
from reference.checks.interval.following import most
from reference.checks.interval.showing import at_end, interval
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.verdict import Rank, Verdict
from reference.evidence.interval.probes import Probe, brackets, new_probes, rounding
from reference.evidence.interval.reading import own_search
from reference.evidence.interval.walk import NEAR_EPS, Part, Replay
from reference.evidence.trial import Trial
from reference.text import Text, say

# The calls that show where a search ended: a pair and the point before it.
LAST_PROBES = 3
# So many runs end on the same side by chance about once in a hundred times.
ENOUGH_RUNS = 8
FEWEST_RUNS = 3
# As a share of the interval: far above rounding, and above a cut made between two close probes.
SAME_PLACE = 1e-3

Reading = Callable[[Trial], object]


def explain_answers(
    verdict: Verdict, missed: Sequence[Trial], trials: Sequence[Trial], reading: Reading
) -> None:
    if not missed:
        return
    named = _name_the_quantity(verdict, missed)
    regular = all(map(reading, trials))
    # In one run another formula for the answer can give that middle by chance.
    uncompared = all(
        _is_middle(trial, search.parts[-2:][0])
        for trial in trials
        if (search := own_search(trial)) and not _ends_in_ties(trial, search)
    )
    courses = {t: course for t in missed if t not in named and (course := _ending(t, uncompared))}
    early = [trial for trial in courses if courses[trial].code == "stopped-early"]
    side = _last_side(early)
    # One run can end by chance just where its values draw level.
    level = len(early) >= FEWEST_RUNS and most(list(filter(_ends_as_values_meet, early)), early)
    for trial, (code, text, place, rank) in courses.items():
        if side and trial in early:
            text = say("{problem} {advice}", problem=text, advice=side)
        if level and trial in early and _ends_as_values_meet(trial):
            remark = say("The values compared there differ by less than eps for the first time.")
            detail = say("{problem} {advice}", problem=place.detail, advice=remark)
            place = replace(place, detail=detail)
        # Where runs leave the method, one that just ends may well have the same cause.
        sure = regular or code == "wrong-return"
        verdict.fault(trial, 1.0, code, text, place, rank if sure else Rank.COURSE)


def _last_side(trials: Sequence[Trial]) -> Text | None:
    """A stop that follows one branch only is no matter of the stopping test alone."""
    cuts = [s.parts[-2:] for trial in trials if (s := own_search(trial)) and s.stages]
    if len(cuts) >= ENOUGH_RUNS:
        if all(abs(last.low - before.low) < SAME_PLACE * last.length for before, last in cuts):
            return say("Each such run ends just after the left part is kept.")
        if all(abs(last.high - before.high) < SAME_PLACE * last.length for before, last in cuts):
            return say("Each such run ends just after the right part is kept.")
        if all(
            abs(last.middle - before.middle) < SAME_PLACE * last.length for before, last in cuts
        ):
            return say("Each such run ends just after the middle part is kept.")
    return None


def _name_the_quantity(verdict: Verdict, missed: Sequence[Trial]) -> list[Trial]:
    """One case can fit by chance, so most must."""
    far = list(filter(_is_far_from_its_calls, missed))
    if most(found := list(filter(_is_value, far)), missed):
        name_the_value(verdict, found)
        return found
    if most(found := [trial for trial in far if 0 < abs(trial.answer) <= 2 * trial.eps], missed):
        text = say(
            "Your answer is not where your search ended: it is as small as the last interval."
        )
        verdict.fault(found, 0.0, "returned-length", text, first_place(found, _beside_the_best))
        return found
    return []


def name_the_value(verdict: Verdict, trials: Sequence[Trial]) -> None:
    text = say("Your answer is the value of f where your search ended, and not the point.")
    verdict.fault(trials, 0.0, "returned-value", text, first_place(trials, _beside_the_best))


def _last_probes(trial: Trial) -> list[Probe]:
    return [probe for probe in new_probes(trial) if probe.x != trial.answer][-LAST_PROBES:]


def _is_far_from_its_calls(trial: Trial) -> bool:
    xs = [probe.x for probe in _last_probes(trial)]
    return bool(xs) and abs(trial.answer - xs[-1]) > 2 * (max(xs) - min(xs))


def _is_value(trial: Trial) -> bool:
    """A value that was asked for, or one between the last few."""
    values = [probe.value for probe in _last_probes(trial)]
    spread = max(values) - min(values)
    near = abs(trial.answer - min(values)) <= spread <= 1e-2 * abs(trial.answer)
    return near or any(float(call.value) == trial.answer for call in trial.log.calls)


def _beside_the_best(trial: Trial) -> Place | None:
    if not _last_probes(trial):
        return None
    best = min(_last_probes(trial), key=lambda probe: probe.value)
    detail = say(
        "your search is at {point}, where f is {value}, and your code returns {answer}.",
        point=shown(best.x),
        value=shown(best.value),
        answer=shown(trial.answer),
    )
    return at_end(trial, detail)


def _returns_from(trial: Trial, part: Part) -> Place:
    low, high, answer = told_apart(part.low, part.high, trial.answer)
    detail = say(
        "your calls leave the interval {interval}, and your code returns {answer}.",
        interval=f"[{low}, {high}]",
        answer=answer,
    )
    return at_end(trial, detail)


def _wrong_return(trial: Trial, part: Part) -> Course:
    if part.distance(trial.answer) <= rounding(trial):
        # The last probes may be at fault as well as what is returned.
        text = say(
            "Your answer lies in the interval that your calls leave, but over eps from one of its "
            "ends."
        )
    else:
        text = say("Your run finds the minimiser, and returns another point.")
    return Course("wrong-return", text, _returns_from(trial, part), Rank.CAUSE)


def _ending(trial: Trial, uncompared: bool) -> Course | None:
    """`uncompared` says that the code evaluates a last pair and stops before comparing it."""
    if (search := own_search(trial)) is None:
        return _return_by_the_values(trial)
    part, before = search.last, search.parts[-2:][0]
    if part.distance(trial.case.problem.minimiser) > 0 or _ends_in_ties(trial, search):
        return None
    # The best point with or without the last comparison, or the only one so far.
    best = [p for stage in search.stages[-1:] for p in (stage.best, stage.part.kept) if p]
    evaluated = any(
        abs(trial.answer - probe.x) <= SAME_PLACE * part.length
        for probe in best or search.probes[:1]
    )
    if not evaluated and (uncompared or not search.arrived) and _is_middle(trial, before):
        part = before
    if part.length > 2 * trial.eps and (evaluated or _is_middle(trial, part)):
        return _stopped_early(trial, search, part)
    if search.arrived:
        return _wrong_return(trial, part)
    text = say(
        "Your calls end too soon, and your answer is neither the middle nor the best point of "
        "the interval that they leave."
    )
    return Course("lost-interval", text, _never_asks(trial, search), Rank.CAUSE)


def _return_by_the_values(trial: Trial) -> Course | None:
    """Of a run that keeps to no method, whose own fault may be why its answer is elsewhere."""
    for ends in brackets(trial, new_probes(trial))[-1:]:
        part = Part(*ends)
        if part.length <= NEAR_EPS * trial.eps and part.distance(trial.answer) > trial.eps:
            return _wrong_return(trial, part)._replace(rank=Rank.COURSE)
    return None


def _ends_in_ties(trial: Trial, search: Replay) -> bool:
    """Equal values leave the code's own interval unknown."""
    return any(
        len({probe.value for probe in stage.points}) == 1 and not stage.part.distance(trial.answer)
        for stage in search.stages
    )


def _never_asks(trial: Trial, search: Replay) -> Place:
    kept = search.last.kept
    places = [
        x for x in search.next_places if not kept or abs(x - kept.x) > 0.01 * search.last.length
    ]
    if not places:
        return _returns_from(trial, search.last)
    detail = say(
        "the method now has the interval {interval} and goes on at {point}. Your code makes no "
        "call there and returns {answer}.",
        interval=interval(search.last),
        point=shown(places[0]),
        answer=shown(trial.answer),
    )
    return at_end(trial, detail)


def _is_middle(trial: Trial, part: Part) -> bool:
    return bool(abs(trial.answer - part.middle) <= SAME_PLACE * part.length)


def _stopped_early(trial: Trial, search: Replay, part: Part) -> Course:
    text = say(
        "Your search ends while its calls still leave an interval {times} times longer than eps.",
        times=part.length / trial.eps,
    )
    place = _returns_from(trial, part)
    # A Fibonacci search that has made all its steps was planned too short.
    return Course("stopped-early", text, place, Rank.CAUSE if search.next_places else Rank.COURSE)


def _ends_as_values_meet(trial: Trial) -> bool:
    stages = search.stages if (search := own_search(trial)) else []
    rises = [max(p.value for p in stage.points) - stage.best.value for stage in stages]
    return len(rises) > 1 and rises[-1] <= trial.eps < min(rises[:-1])
