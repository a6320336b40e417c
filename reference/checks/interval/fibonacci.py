"""Whether a search on an interval is Fibonacci's, with enough points."""

from collections.abc import Sequence

from reference.checks.interval.following import FLAWED, hold_to, is_exactly, most
from reference.checks.interval.showing import at_end, beside, departure_at, interval, out_of_place
from reference.checks.places import Place, first_place, told_apart
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.evidence.interval.backing import shortfall
from reference.evidence.interval.departures import keeps_to, next_point
from reference.evidence.interval.fibonacci import (
    early_delta,
    fibonacci_number,
    first_index,
    lagging_point,
    least_index,
    plan_of,
    planned_index,
)
from reference.evidence.interval.probes import misses, rounding
from reference.evidence.interval.reading import own_search
from reference.evidence.interval.replays import recognise, replay_of
from reference.evidence.trial import Trial
from reference.text import say

# In roundings. On a shorter interval the last ratios are lost, and with them all that tells a
# large N from golden section.
SHORTEST_TELLING = 100
# Code that works out N anew at each step can lag in one run, where (b − a)/F_N is just eps.
FEWEST_LAGGING = 2
# A slip in one of two branches shows in about half of the runs.
FEWEST_EARLY = 3


def spacing(trials: Sequence[Trial]) -> Verdict:
    verdict, method = Verdict(), say("the Fibonacci method")
    replays = {trial: plan_of(trial)[0] for trial in trials}
    for trial in trials:
        if not planned_index(trial) and _lost_in_rounding(trial):
            replays[trial] = replay_of(trial, "golden")
    unplanned = [
        trial
        for trial in trials
        if not (planned_index(trial) or _lost_in_rounding(trial))
        and (run := recognise(trial, "golden"))
        and run.arrived
    ]
    if most([trial for trial in unplanned if is_exactly(trial, "golden")], trials):
        text = say(
            "Your points divide the interval at about 0.618 to the end, as in golden section. "
            "The last steps of Fibonacci search divide it at 5/8, 3/5 and 2/3."
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text, first_place(unplanned, _last_steps))
    elif most(unplanned, trials) and all(keeps_to(trial, replays[trial]) for trial in unplanned):
        text = say("Your last steps do not divide the interval in ratios of Fibonacci numbers.")
        verdict.fault(trials, FLAWED, DEPARTS, text, first_place(unplanned, _last_steps))
    else:
        hold_to(verdict, replays, method)
    for trial in trials:
        if (n := planned_index(trial)) and not replays[trial].next_places:
            _enough_points(verdict, trial, n)
    lagging = {trial: place for trial in trials if (place := _lags(trial))}
    if not verdict.notes and len(lagging) >= FEWEST_LAGGING:
        text = say("Your new points divide each interval in the ratio of the interval before it.")
        if all(map(_skips, lagging)):
            text = say("After the first pair, your points skip one ratio of Fibonacci numbers.")
        verdict.fault(trials, FLAWED, DEPARTS, text, first_place(lagging, lagging.get))
    if not verdict.notes and len(early := list(filter(early_delta, trials))) >= FEWEST_EARLY:
        text = say(
            "You compare at a small distance from the kept point before it is the midpoint, in "
            "place of a step of the method."
        )
        verdict.fault(trials, FLAWED, DEPARTS, text, first_place(early, _last_steps))
    return verdict


def _skips(trial: Trial) -> bool:
    return (planned_index(trial) or 0) < (first_index(trial) or 0)


def _lags(trial: Trial) -> Place | None:
    if not (found := lagging_point(trial)) or not (n := first_index(trial)):
        return None
    probe, due = found
    own, right = told_apart(probe.x, due)
    detail = say(
        "your first two points are those of k = {first}. On {interval} your code evaluates {own}, "
        "again with k = {first}. The method has k = {second} there, and evaluates {right}.",
        first=n,
        second=n - 1,
        interval=interval(plan_of(trial)[0].parts[1]),
        own=own,
        right=right,
    )
    if _skips(trial):
        detail = say(
            "your first two points are those of k = {first}. On {interval} your code evaluates "
            "{own}, with k = {third}. The method has k = {second} there, and evaluates {right}.",
            first=n,
            second=n - 1,
            third=n - 2,
            interval=interval(plan_of(trial)[0].parts[1]),
            own=own,
            right=right,
        )
    return beside(trial, departure_at(trial, probe, due), detail)


def keeps_to_a_plan(trial: Trial) -> bool:
    """Its last steps too, which golden section's replay lets pass."""
    return bool(own_search(trial) and planned_index(trial))


def _lost_in_rounding(trial: Trial) -> bool:
    return replay_of(trial, "golden").last.length <= SHORTEST_TELLING * rounding(trial)


def _last_steps(trial: Trial) -> Place | None:
    replay = plan_of(trial)[0]
    point = next_point(trial, replay) if replay.next_places else None
    return out_of_place(trial, replay, point) if point else None


def _enough_points(verdict: Verdict, trial: Trial, n: int) -> None:
    replay = plan_of(trial)[0]
    length = replay.parts[0].length
    times = length / fibonacci_number(n) / trial.eps
    if not (times > 1 and trial.answered and (misses(trial) or shortfall(trial))):
        return
    if (first := first_index(trial)) and first > n:
        text = say("Your later steps do not carry on the count that your first point begins.")
        detail = say(
            "your first point is that of N = {first}, and your steps end here, as those of "
            "N = {own} do.",
            first=first,
            own=n,
        )
        verdict.fault(trial, FLAWED, DEPARTS, text, at_end(trial, detail))
    else:
        text = say(
            "With your N, (b − a)/F_N is {times} times eps, so the search ends too soon.",
            times=times,
        )
        detail = say(
            "your points are those of N = {own}, which ends here on {interval}. eps needs "
            "N = {needed}.",
            own=n,
            interval=interval(replay.last),
            needed=least_index(length, trial.eps),
        )
        verdict.fault(trial, FLAWED, "too-few-points", text, at_end(trial, detail))
