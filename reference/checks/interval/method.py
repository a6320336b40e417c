"""Whether a search on an interval is the one that was asked for."""

from collections.abc import Sequence
from itertools import pairwise

from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.interval import replays
from reference.evidence.interval.probes import all_probes, new_probes, rounding
from reference.evidence.interval.replays import recognise
from reference.evidence.trial import Trial
from reference.methods.golden import GOLDEN
from reference.text import Text, say

# With fewer calls than this a log cannot tell one method from another.
ENOUGH_CALLS = 6
# Brent's method follows golden section to the end on at most 4 of the 15 cases.
RECOGNISED_SHARE = 0.6
# 0.618034 is off by 1e-8 and holds to the finest eps; 0.61803, off by 4e-6, does not.
EXACT_CONSTANT = 1e-6
FLAWED = 0.5
_FIBONACCI_RATIOS = (13 / 21, 8 / 13, 5 / 8, 3 / 5)
_DICHOTOMY = {
    "dichotomy": say("dichotomy, with quarter points or two close probes about the midpoint"),
    "three-points": say("dichotomy with quarter points, the form that this assignment asks for"),
    "two-probes": say("dichotomy with two close probes, the form that this assignment asks for"),
}


def inside(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    for trial in trials:
        low, high = trial.case.problem.a - trial.eps, trial.case.problem.b + trial.eps
        if outside := sum(not low <= probe.x <= high for probe in all_probes(trial)):
            text = say(
                "{count} calls to f were outside [a, b], where it need not be unimodal. "
                "Look at how the points are computed from the ends.",
                count=outside,
            )
            verdict.fault(trial, FLAWED, "outside-interval", text)
    return verdict


def golden(trials: Sequence[Trial], *, near: float) -> Verdict:
    verdict, telling = Verdict(), telling_trials(trials)
    if most([trial for trial in telling if _ends_as_fibonacci(trial)], telling):
        text = say(
            "The last steps shrink the interval by 8/13, 5/8 and 3/5: that is Fibonacci search. "
            "Golden section keeps one ratio throughout."
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif most([trial for trial in telling if _reuses_rounded_points(trial, near)], telling):
        text = say(
            "Your ratio is a rounded 0.618…, and its error grows each time a point is reused, "
            "until the two points change places. Compute the ratio from √5."
        )
        verdict.fault(trials, FLAWED, "rounded-constant", text)
    else:
        expected = say("golden section, with points at 0.382 and 0.618 of the interval")
        _require(verdict, trials, "golden", expected)
    return verdict


def dichotomy(trials: Sequence[Trial], *, forms: frozenset[str]) -> Verdict:
    verdict, telling = Verdict(), telling_trials(trials)
    for trial in telling:
        if text := _bad_gap(trial):
            verdict.fault(trial, FLAWED, "probe-gap", text)
    if len(verdict.marks) <= (1 - RECOGNISED_SHARE) * len(telling):
        form = next(iter(forms)) if len(forms) == 1 else "dichotomy"
        _require(verdict, trials, form, _DICHOTOMY[form])
    if cut := [trial for trial in telling if _cuts_at_the_better_probe(trial)]:
        text = say(
            "After a comparison your interval ends at the better probe, and the minimiser can lie "
            "just behind it. Cut at the worse one."
        )
        verdict.fault(cut, FLAWED, "wrong-cut", text)
    return verdict


def telling_trials(trials: Sequence[Trial]) -> list[Trial]:
    return [trial for trial in trials if len(trial.log) >= ENOUGH_CALLS]


def most(some: Sequence[Trial], among: Sequence[Trial]) -> bool:
    return bool(some) and len(some) >= RECOGNISED_SHARE * len(among)


def _require(verdict: Verdict, trials: Sequence[Trial], method: str, expected: Text) -> None:
    telling = telling_trials(trials)
    found = [trial for trial in telling if recognise(trial, method)]
    if not telling or most(found, telling):
        return
    if most([trial for trial in telling if _climbs(trial, method)], telling):
        text = say(
            "Your search keeps the part with the greater value, so it climbs away from the "
            "minimum. Look at the comparison and at which end each branch moves."
        )
        verdict.fault(trials, 0.0, "comparison-reversed", text)
        return
    if most([trial for trial in telling if _bisects(trial)], telling):
        text = say(
            "You halve the interval with one call a step, as in a search for a root. One value "
            "cannot tell on which side a minimum lies: compare two."
        )
        verdict.fault(trials, 0.0, "root-finding", text)
    text = say(
        "In {missed} of {cases} cases the calls do not follow {expected}. "
        "Look at where each new point is placed and which part is kept.",
        missed=len(telling) - len(found),
        cases=len(telling),
        expected=expected,
    )
    verdict.fault(trials, 0.0, WRONG_METHOD, text)


def _golden_replay(trial: Trial) -> replays.Replay:
    problem = trial.case.problem
    return replays.golden(new_probes(trial), problem.a, problem.b, trial.eps)


def _ends_as_fibonacci(trial: Trial) -> bool:
    ratios = [after / before for before, after in pairwise(_golden_replay(trial).lengths) if before]
    return any(
        abs(first - expected_first) + abs(second - expected_second) < 5e-5
        for first, second in pairwise(ratios)
        for expected_first, expected_second in pairwise(_FIBONACCI_RATIOS)
    )


def _reuses_rounded_points(trial: Trial, near: float) -> bool:
    replay = _golden_replay(trial)
    if replay.steps < replays.LAST_STEPS:
        return False
    off = abs(replay.lengths[1] / replay.lengths[0] - GOLDEN)
    return off > EXACT_CONSTANT and len(new_probes(trial, near)) > 0.75 * len(trial.log)


def _climbs(trial: Trial, method: str) -> bool:
    """A search for a root that runs to one end looks the same, but it asks for f at an end."""
    ends = (trial.case.problem.a, trial.case.problem.b)
    for_a_root = _bisects(trial) and any(probe.x in ends for probe in all_probes(trial))
    return not for_a_root and recognise(trial, method, upside_down=True) is not None


def _bisects(trial: Trial) -> bool:
    problem = trial.case.problem
    inner = [probe.x for probe in new_probes(trial) if problem.a < probe.x < problem.b]
    moves = [abs(after - before) for before, after in pairwise(inner[:10])]
    return len(moves) > 3 and all(abs(2 * b - a) <= 1e-6 * a for a, b in pairwise(moves))


def _bad_gap(trial: Trial) -> Text | None:
    problem, probes = trial.case.problem, all_probes(trial)
    inner = [probe for probe in probes if probe.x not in (problem.a, problem.b)]
    pairs = list(zip(inner[::2], inner[1::2], strict=False))
    gaps = [abs(p.x - q.x) for p, q in pairs]
    # Bisection for a root starts from an end and also asks twice for each midpoint.
    if len(pairs) < 3 or (len(inner) < len(probes) and gaps[0] == 0):
        return None
    if abs(pairs[0][0].x + pairs[0][1].x - problem.a - problem.b) > gaps[0] + rounding(trial):
        return None
    fixed = max(gaps[:-1]) - min(gaps[:-1]) <= rounding(trial)
    missed = not trial.answered or abs(trial.answer - problem.minimiser) > trial.eps
    if fixed and missed and gaps[0] >= 0.999 * trial.eps:
        return say(
            "Your two probes stay {times} times eps apart, so the interval can never get shorter "
            "than that. Choose δ from eps.",
            times=gaps[0] / trial.eps,
        )
    if fixed and missed and gaps[0] < trial.eps and any(p.value == q.value for p, q in pairs):
        return say(
            "Your two probes are so close that f has the same value at both, and rounding "
            "decides which half is kept. Take a larger δ."
        )
    return None


def _cuts_at_the_better_probe(trial: Trial) -> bool:
    """Told by where the second pair lies; harmless, and let pass, while the gap is below eps."""
    problem = trial.case.problem
    inner = [probe for probe in new_probes(trial) if problem.a < probe.x < problem.b]
    if len(inner) < 4:
        return False
    better, worse = sorted(inner[:2], key=lambda probe: probe.value)
    gap, kept_end = abs(better.x - worse.x), problem.a if better.x < worse.x else problem.b
    centred = abs(better.x + worse.x - problem.a - problem.b) < 1e-3 * gap
    moved = abs(inner[2].x + inner[3].x - kept_end - better.x) < 1e-3 * gap
    return centred and moved and trial.eps < gap <= replays.WIDEST_GAP * (problem.b - problem.a)
