"""Convergence and calls, against the solver's on the same cases."""

from collections.abc import Callable, Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from reference.checks.matched.accuracy import matched
from reference.checks.places import Place, shown
from reference.checks.scales import by_excess
from reference.checks.verdict import Verdict
from reference.checks.waste import first_repeat
from reference.evidence.matched.parting import UNRESOLVED
from reference.evidence.matched.progress import Progress, progress_of
from reference.evidence.repeats import repeated_calls
from reference.evidence.trial import Trial
from reference.text import say

# A check of the start, one more turn of the loop, and a report on the answer.
SPARE = 5
# Ternary search from a length of 20 down to 1e-10, after its bracketing.
CALLS_IN_A_SEARCH = 150
# A run with more points than this for each move is made of line searches.
POINTS_IN_A_MOVE = 3
# Runs are compared one digit short of the less exact one's end, where both still gain.
SHORT_OF_THE_END = 10
# Honest forms of one method part ways, and one of them may be unlucky on a case.
FORGIVEN = 1


class Lag(NamedTuple):
    """What two runs have spent to come equally near."""

    own: int
    usual: int
    in_searches: bool


def steps(trials: Sequence[Trial]) -> Verdict:
    verdict, levels = Verdict(), {trial: _level(trial) for trial in trials}
    floors = _floors(trials, lambda trial: _spent(progress_of(trial.baseline), levels[trial]))
    lags = {trial: _lag(trial, levels[trial], floors) for trial in trials}
    allowed = {trial: matched(trial).margin * lag.usual + SPARE for trial, lag in lags.items()}
    slow = [trial for trial, lag in lags.items() if lag.own > allowed[trial]]
    for trial in slow if len(slow) > FORGIVEN else ():
        text = say(
            "Your run needs {times} times as many steps as the instructor's solver to come as "
            "near to the minimiser.",
            times=lags[trial].own / max(lags[trial].usual, 1),
        )
        mark = by_excess(lags[trial].own, allowed[trial])
        verdict.fault(trial, mark, "slow-convergence", text, falls_behind(trial, levels[trial]))
    verdict.measure(
        "steps",
        say("Steps to come near the minimiser"),
        {trial: lag.own for trial, lag in lags.items()},
        reference=(lag.usual for lag in lags.values()),
    )
    return verdict


def falls_behind(trial: Trial, level: float | None = None) -> Place | None:
    """The first digit that the run gains too late."""
    own, level = progress_of(trial), level or _level(trial)
    digits = own.distances[0] / 10.0 ** np.arange(1, 17)
    for distance in (*digits[digits > level], level):
        lag = _lag(trial, distance, (0, 0))
        if lag.own <= matched(trial).margin * lag.usual + SPARE:
            continue
        values: dict[str, str | int] = {
            "distance": shown(distance, 2),
            "own": lag.own,
            "usual": lag.usual,
        }
        if lag.in_searches:
            detail = say(
                "your run comes within {distance} of the minimiser after {own} line searches, "
                "and the solver after {usual}.",
                **values,
            )
        else:
            detail = say(
                "your run comes within {distance} of the minimiser after {own} points, and the "
                "solver after {usual}.",
                **values,
            )
        step = own.reaches(distance)
        return Place(trial, step, detail, (own.calls[step],))
    return None


def calls(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    for oracle in trials[0].log.oracles:
        _charge(verdict, trials, oracle)
    return verdict


def _charge(verdict: Verdict, trials: Sequence[Trial], oracle: str) -> None:
    spent = {trial: len(trial.log.to(oracle)) for trial in trials}
    usual = {trial: len(trial.baseline.log.to(oracle)) for trial in trials}
    floors = _floors(trials, lambda each: (usual[each], int(progress_of(each.baseline).moves[-1])))
    allowed = {trial: _allowance(trial, oracle, usual[trial], floors) for trial in trials}
    costly = [trial for trial in trials if spent[trial] > allowed[trial]]
    for trial in costly if len(costly) > FORGIVEN else ():
        text = say(
            "{calls} calls to {oracle}, where the instructor's solver makes {usual} and up to "
            "{allowed} are allowed.",
            calls=spent[trial],
            oracle=oracle,
            usual=usual[trial],
            allowed=allowed[trial],
        )
        by_repeats = spent[trial] - len(repeated_calls(trial, oracle)) <= allowed[trial]
        place = first_repeat([trial], oracle) if by_repeats else _goes_on(trial)
        mark = by_excess(spent[trial], allowed[trial])
        verdict.fault(trial, mark, "too-many-evaluations", text, place)
    label = say("Calls to {oracle}", oracle=oracle)
    verdict.measure(f"calls-{oracle}", label, spent, reference=usual.values())


def _allowance(trial: Trial, oracle: str, usual: int, floors: tuple[float, float]) -> int:
    theory, own = matched(trial), progress_of(trial)
    moves = max(progress_of(trial.baseline).moves[-1], floors[1])
    if oracle == "hess" and usual:
        return int(theory.margin * max(usual, floors[0]) + SPARE)
    # Code may note a value at each step where the solver has no use for it.
    allowed = theory.margin * max(usual, floors[0], moves) + SPARE
    if _searches(own) and not theory.same_calls:
        # How to search along a line is the student's choice.
        allowed = max(
            allowed, CALLS_IN_A_SEARCH * min(own.moves[-1], theory.margin * moves + SPARE)
        )
    return int(allowed)


def _goes_on(trial: Trial) -> Place | None:
    """Where the run was as near as the solver ends, if most of its calls come after that."""
    own, goal = progress_of(trial), progress_of(trial.baseline).nearest[-1]
    step = own.reaches(max(goal, _level(trial) / SHORT_OF_THE_END))
    if 2 * own.calls[step] > len(trial.log):
        return None
    detail = say(
        "at {point} your run has gained all that it needs. Calls after that: {count}.",
        point=shown(own.points[step].squeeze()),
        count=len(trial.log) - own.calls[step] - 1,
    )
    return Place(trial, step, detail, (own.calls[step],))


def _level(trial: Trial) -> float:
    own, usual = progress_of(trial), progress_of(trial.baseline)
    return float(SHORT_OF_THE_END * max(own.nearest[-1], usual.nearest[-1], UNRESOLVED))


def _spent(progress: Progress, level: float) -> tuple[int, int]:
    step = progress.reaches(level)
    return step, int(progress.moves[step])


def _floors(
    trials: Sequence[Trial], spent: Callable[[Trial], tuple[int, int]]
) -> tuple[float, float]:
    """The solver's usual cost, so that its luck on one case is not asked of others."""
    first, second = zip(*map(spent, trials), strict=True)
    return median(first), median(second)


def _lag(trial: Trial, level: float, floors: tuple[float, float]) -> Lag:
    """In line searches where both are made of them, or else in what is kinder to the student."""
    own, usual = progress_of(trial), progress_of(trial.baseline)
    (points, moves), theirs = _spent(own, level), _spent(usual, level)
    by_points = Lag(points, int(max(theirs[0], floors[0])), False)
    by_moves = Lag(moves, int(max(theirs[1], floors[1])), _searches(own))
    if _searches(own) and _searches(usual):
        return by_moves
    return min(by_points, by_moves, key=lambda lag: lag.own / max(lag.usual, 1))


def _searches(progress: Progress) -> bool:
    return bool(len(progress) > POINTS_IN_A_MOVE * progress.moves[-1])
