"""How many calls a search on an interval spends, and how fast they shrink it."""

from collections.abc import Callable, Sequence
from statistics import median

from reference.checks.interval.course import after_the_vertex, reaches_eps, went_on
from reference.checks.interval.showing import at_probe
from reference.checks.places import Place, shown
from reference.checks.scales import WASTEFUL, by_excess
from reference.checks.verdict import Rank, Verdict
from reference.checks.waste import first_repeat
from reference.evidence.interval.departures import FREE_REPEATS
from reference.evidence.interval.parabolas import keeps_to_the_bracket
from reference.evidence.interval.probes import all_probes, call_of, new_probes
from reference.evidence.interval.reading import own_search
from reference.evidence.interval.shrinking import shrinking_per_call, steps_to_eps
from reference.evidence.trial import Trial
from reference.text import say

__all__ = ["FREE_REPEATS", "calls", "contraction", "within_allowance"]

# A search this slow earns nothing for convergence: a grid, in effect.
NO_CONTRACTION = 0.9
# Short searches hide a habit of recomputing, so one seen in this share of the cases counts in all.
HABIT = 1 / 3


def calls(trials: Sequence[Trial], *, per_call: float, spare: int, near: float = 0.0) -> Verdict:
    """Allows the calls that shrink the interval to eps at `per_call` each, and `spare` more."""
    return within_allowance(trials, lambda trial: steps_to_eps(trial, per_call) + spare, near)


def within_allowance(
    trials: Sequence[Trial],
    allowance: Callable[[Trial], int],
    near: float = 0.0,
    free_repeats: Callable[[Trial], int] = lambda trial: FREE_REPEATS,
) -> Verdict:
    verdict = Verdict()
    for trial in trials:
        spent, free = len(trial.log), free_repeats(trial)
        allowed, new = allowance(trial), len(new_probes(trial, near))
        mark = by_excess(spent, allowed)
        # A run that goes on for long comes to repeat itself, which is not its fault.
        overrun = spent > allowed and _repeats_only_after_eps(trial, near, free)
        if spent - new > free and not overrun:
            text = say(
                "{calls} calls where {enough} suffice; {repeats} repeated a point already "
                "evaluated.",
                calls=spent,
                enough=min(new, allowed),
                repeats=spent - new,
            )
            mark = min(mark, WASTEFUL, by_excess(spent, new))
            place = first_repeat([trial], "f") or _near_repeat(trial, near)
            # A run that has left the method repeats points because it has.
            rank = Rank.CAUSE if _is_regular(trial) else Rank.SYMPTOM
            verdict.fault(trial, mark, "repeated-evaluations", text, place, rank)
        if overrun or min(new + free, spent) > allowed:
            text = say(
                "{calls} calls where at most {allowed} are needed.",
                calls=spent,
                allowed=allowed,
            )
            verdict.fault(trial, mark, "too-many-evaluations", text, _needless(trial))
    habit = [n for n in verdict.notes if (n.code, n.rank) == ("repeated-evaluations", Rank.CAUSE)]
    if len(habit) >= max(HABIT * len(trials), 1):
        unmarked = [trial for trial in trials if trial not in verdict.marks]
        note = min(habit, key=lambda each: each.trials[0].case.hidden)
        verdict.fault(unmarked, WASTEFUL, note.code, note.text, note.place)
    verdict.measure(
        "calls",
        say("Calls to f"),
        {trial: len(trial.log) for trial in trials},
        reference=(len(trial.baseline.log) for trial in trials),
    )
    return verdict


def _is_regular(trial: Trial) -> bool:
    return keeps_to_the_bracket(trial) if "x2" in trial.case.arguments else bool(own_search(trial))


def _could_stop(trial: Trial) -> Place | None:
    if "x2" in trial.case.arguments:
        return after_the_vertex(trial)
    reached = reaches_eps(trial)
    return went_on(trial, *reached) if reached else None


def _repeats_only_after_eps(trial: Trial, near: float, free: int) -> bool:
    if (stop := _could_stop(trial)) is None:
        return False
    (last,) = stop.calls
    return (
        last + 1 - sum(call_of(trial, probe) <= last for probe in new_probes(trial, near)) <= free
    )


def _near_repeat(trial: Trial, near: float) -> Place | None:
    new = set(new_probes(trial, near))
    for index, probe in enumerate(probes := all_probes(trial)):
        if probe not in new:
            old = min(probes[:index], key=lambda each: abs(each.x - probe.x))
            pair = call_of(trial, old), call_of(trial, probe)
            detail = say(
                "calls {first} and {second} both ask for {oracle} at {point}.",
                first=pair[0] + 1,
                second=pair[1] + 1,
                oracle="f",
                point=shown(old.x, 3),
            )
            return Place(trial, None, detail, pair)
    return None


def _needless(trial: Trial) -> Place | None:
    """The calls after eps is reached, or those among the steps that no step uses: the more."""
    stop = _could_stop(trial)
    if "x2" in trial.case.arguments or (search := own_search(trial)) is None:
        return stop
    used = {probe for stage in search.stages for probe in stage.found}
    ends, until = (trial.case.problem.a, trial.case.problem.b), stop.step if stop else None
    unused = [p for p in new_probes(trial)[:until] if p not in used and p.x not in ends]
    if stop and len(trial.log) - stop.calls[0] > len(unused):
        return stop
    if not unused:
        return None
    detail = say(
        "no step on the way to the answer needs the value at {point}. Such calls: {count}.",
        point=shown(unused[0].x),
        count=len(unused),
    )
    return at_probe(trial, unused[0], detail)


def contraction(trials: Sequence[Trial], *, slowest: float, method: str | None = None) -> Verdict:
    """The factor by which the interval shrinks for each call, as a median over the cases."""
    verdict = Verdict()
    theory = median(trial.theory.ratio_on(trial.case) for trial in trials)
    measured = verdict.measure(
        "contraction",
        say("Shrinking of the interval for each call"),
        {trial: shrinking_per_call(trial, method) for trial in trials},
        theory=theory,
        reference=(shrinking_per_call(trial.baseline, method) for trial in trials),
    )
    if measured is not None and measured > slowest:
        text = say(
            "Each call shrinks the interval by {measured}, where the method gives {theory}.",
            measured=measured,
            theory=theory,
        )
        mark = (NO_CONTRACTION - measured) / (NO_CONTRACTION - slowest)
        verdict.fault(trials, min(mark, 0.5), "slow-convergence", text)
    return verdict
