"""Simulated annealing: it must find the global basin, and be a Metropolis chain that cools.

The runs on terraces show its decisions. Among basins only the proposals are seen. Each is the state
plus independent noise, so the covariance of successive ones is the variance of the state.
"""

import math
from collections.abc import Sequence

import numpy as np

from reference.arrays import Matrix, Vector
from reference.checks.places import Place, first_place, shown
from reference.checks.stochastic import cooling
from reference.checks.stochastic.chance import FLAWED
from reference.checks.stochastic.progress import SAME_POINT, working
from reference.checks.stochastic.randomness import dots, require_random, seeded_alike
from reference.checks.stochastic.walk_places import at_proposal, lost_lowest
from reference.checks.verdict import WRONG_METHOD, Rank, Verdict
from reference.evidence.stochastic.proposals import Draws, proposals_of
from reference.evidence.trial import Trial
from reference.problems.terraces import WALL, Terraces
from reference.text import say

FOUND_SHARE = 1 / 3
# The lowest point of any walk is a matter of luck, so how low it is counts for little. One run
# more or fewer in the global basin is luck too, so the first miss costs under 10 points.
LOWEST_SEEN = (0.8, 0.9)
# For answers that are not the chain's states, which are low by chance alone.
STRAY = 0.3
# A chain that refuses lower points still ends on a seeming last state in half of its runs or so.
OWN_STATES = 0.2
HOT_PART = 1 / 10
COLD_PART = 1 / 6
# Calibrated on 12 runs at the corners of the ranges that the statement allows.
# Annealing gives at least 0.81 ± 0.03, and random descent 0.5 ± 0.025.
LEAST_CLIMBING = 0.62
# Annealing gives at least 0.56 ± 0.05, and independent points 0.
LEAST_MEMORY = 0.2
# A frozen chain gives 0 ± 0.07, and one at a temperature of 2 over 1.4.
MOST_ROAMING = 0.45
# A figure from fewer runs is too noisy to fault.
LEAST_RUNS = 8
SHORTEST_RUN = 12


def global_basin(trials: Sequence[Trial]) -> Verdict:
    """Enough runs must end in the global basin. Then the unlucky ones lose nothing.

    Otherwise all runs share one mark, by how low they got.
    """
    verdict = Verdict()
    # From the floor, x0 is a right answer.
    worked = working(verdict, [trial for trial in trials if not _has_stayed_lowest(trial)])
    worked, among_basins = [*worked, *filter(_has_stayed_lowest, trials)], _among_basins(trials)
    found = {trial: _in_global_basin(trial) for trial in _among_basins(worked)}
    hits, needed = sum(found.values()), math.ceil(FOUND_SHARE * len(among_basins))
    if found:
        verdict.measure(
            "found",
            say("Share of runs that found the global basin"),
            dict.fromkeys(found, hits / len(among_basins)),
        )
    if hits >= needed:
        # A chain may come back to its start: that is bad luck too.
        return Verdict(figures=verdict.figures) if _all_ran(trials) and hits else verdict
    text = say(
        "{hits} of {runs} runs ended in the global basin, where at least {needed} were expected.",
        hits=hits,
        runs=len(among_basins),
        needed=needed,
    )
    verdict.fault(worked, _short_of_the_basin(list(found), len(among_basins)), "inaccurate", text)
    return verdict


def _short_of_the_basin(runs: Sequence[Trial], cases: int) -> float:
    """A chain is marked by the lowest points that it saw, whichever of its states it returns:
    how high a chain ends that is still hot is luck."""
    if sum(map(_lowest_or_last, runs)) <= OWN_STATES * len(runs):
        return STRAY * sum(_descended(trial, trial.answer) for trial in runs) / cases
    needed = math.ceil(FOUND_SHARE * cases)
    best = sorted((_descended(trial, _lowest_point(trial)) for trial in runs), reverse=True)
    return float(np.interp(sum(best[:needed]) / needed, (0, 1), LOWEST_SEEN))


def _lowest_point(trial: Trial) -> Vector:
    lowest = min(trial.log.calls, key=lambda call: (math.isnan(call.value), call.value))
    return np.asarray(lowest.point)


def _among_basins(trials: Sequence[Trial]) -> list[Trial]:
    return [trial for trial in trials if not isinstance(trial.case.problem, Terraces)]


def _starts_on_a_ledge(trial: Trial) -> bool:
    return bool(trial.case.problem.minimum < proposals_of(trial).start_value < WALL / 2)


def _has_stayed_lowest(trial: Trial) -> bool:
    problem, x0 = trial.case.problem, trial.case.arguments["x0"]
    on_the_floor = isinstance(problem, Terraces) and problem.f(x0) == problem.minimum
    return on_the_floor and _all_ran([trial]) and np.array_equal(trial.answer, x0)


def _descended(trial: Trial, point: Vector) -> float:
    """The share of the way from the start down to the second lowest minimum."""
    problem = trial.case.problem
    if not np.abs(point).max() < WALL:
        return 0.0
    start = problem.f(trial.case.arguments["x0"])
    return float(np.clip((start - problem.f(point)) / (start - problem.runner_up), 0, 1))


def _all_ran(trials: Sequence[Trial]) -> bool:
    return all(2 * len(trial.log) >= trial.case.arguments["steps"] for trial in trials)


def _in_global_basin(trial: Trial) -> bool:
    problem = trial.case.problem
    near = np.abs(trial.answer - problem.minimiser).max() < problem.spacing
    return bool(near and problem.f(trial.answer) < problem.runner_up)


def roams_then_settles(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    runs = [trial for trial in trials if len(proposals_of(trial).values) >= SHORTEST_RUN]
    text = say("Your code tried too few different points to make a chain. Use all the steps.")
    short = [trial for trial in trials if trial.answered and trial not in runs]
    verdict.fault(short, 0.0, "no-work", text, rank=Rank.SYMPTOM)
    basins = _among_basins(runs)
    # The rules that a chain is set against take it to start on a ledge.
    terraces = [t for t in runs if t not in basins and _starts_on_a_ledge(t)]
    _measure(verdict, basins)
    moves = [
        Draws.of_every_step(t, np.diff([t.case.arguments["x0"], *proposals_of(t).points], axis=0))
        for t in runs
    ]
    if seeded_alike([run.offsets for run in moves]):
        # Only the first move is an offset. The others tell a fixed seed from a fixed direction.
        require_random(verdict, trials, moves)
    elif not cooling.readable(terraces):
        if not _charge_other_method(verdict, trials, basins):
            _charge_roaming(verdict, trials, basins)
    elif not cooling.refuses(terraces) > 1:
        cooling.judge_chain(verdict, trials, terraces)
    elif not _charge_other_method(verdict, trials, basins):
        cooling.charge_refusals(verdict, trials, terraces)
    _judge_answers(verdict, trials, [trial for trial in runs if trial.answered])
    return verdict


def _measure(verdict: Verdict, runs: Sequence[Trial]) -> None:
    verdict.measure(
        "climbing",
        say("Early proposals that follow the last one away from the lowest point"),
        {trial: _climbing(trial) for trial in runs},
        reference=(_climbing(trial.baseline) for trial in runs),
    )
    verdict.measure(
        "roaming",
        say("Variance of the state in the last sixth of the run"),
        {trial: _covariance(_cold(trial)) for trial in runs},
        theory=0.0,
        reference=(_covariance(_cold(trial.baseline)) for trial in runs),
    )


def _charge_other_method(verdict: Verdict, trials: Sequence[Trial], runs: Sequence[Trial]) -> bool:
    if len(runs) < LEAST_RUNS:
        return False
    climbed = float(np.mean([_climbing(trial) for trial in runs]))
    memory = float(np.mean([_covariance(p) / p.var(axis=0).sum() for p in map(_hot, runs)]))
    if not climbed >= LEAST_CLIMBING:
        text = say(
            "Even in the first tenth of the run your proposals surround the lowest point so far, "
            "as in random descent: {share} of them follow the previous one, where chance gives "
            "0.5.",
            share=climbed,
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text, first_place(runs, _end_of_heat))
    elif not memory >= LEAST_MEMORY:
        text = say(
            "Your proposals do not follow a chain: they stay around one place, wherever the "
            "lower points are. Successive ones have a correlation of only {memory}.",
            memory=memory,
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text, first_place(runs, _end_of_heat))
    else:
        return False
    return True


def _end_of_heat(trial: Trial) -> Place:
    run, hot = proposals_of(trial), _hot(trial)
    detail = say(
        "your proposals so far have their centre at {centre}. The lowest point so far is "
        "{lowest}, and x0 is {start}.",
        centre=shown(hot.mean(axis=0), 3),
        lowest=shown(run.states(run.records())[0][len(hot)], 3),
        start=shown(run.start, 3),
    )
    return at_proposal(trial, len(hot), detail)


def _charge_roaming(verdict: Verdict, trials: Sequence[Trial], runs: Sequence[Trial]) -> None:
    if len(runs) < LEAST_RUNS:
        return
    roamed = float(np.median([_covariance(_cold(trial)) for trial in runs]))
    if not roamed <= MOST_ROAMING:
        text = say(
            "In the last sixth of the run your chain still roams, with a variance of {variance} "
            "where at most {allowed} was expected. The calls do not show whether its test of "
            "acceptance or its temperature lets it.",
            variance=roamed,
            allowed=MOST_ROAMING,
        )
        verdict.fault(trials, FLAWED, "never-cools", text, first_place(runs, _end), Rank.COURSE)


def _end(trial: Trial) -> Place:
    cold = _cold(trial)
    detail = say(
        "from here on your proposals range from {least} to {most}.",
        least=shown(cold.min(axis=0), 3),
        most=shown(cold.max(axis=0), 3),
    )
    return at_proposal(trial, len(proposals_of(trial).values) - len(cold) + 1, detail)


def _judge_answers(verdict: Verdict, trials: Sequence[Trial], runs: Sequence[Trial]) -> None:
    """The last state is not known. But it was evaluated, and no later proposal is lower.

    Those tests hold only for a chain that is right otherwise.
    """
    if verdict.notes:
        return
    if len(runs) >= LEAST_RUNS and all(map(_is_last_proposal, runs)):
        text = say("In every case the answer is the last proposal, whether it was accepted or not.")
        verdict.fault(trials, 2 * FLAWED, "wrong-return", text, first_place(runs, lost_lowest))
    elif astray := [trial for trial in runs if not _lowest_or_last(trial)]:
        text = say("The answer is neither the lowest point seen nor the last state of the chain.")
        verdict.fault(trials, 2 * FLAWED, "wrong-return", text, first_place(astray, lost_lowest))
    elif not (all(map(_is_lowest, runs)) or all(map(_may_be_last, runs))):
        text = say(
            "In some cases the answer is not the lowest point seen, and in others it is not the "
            "last state of the chain."
        )
        higher = [trial for trial in runs if not _is_lowest(trial)]
        verdict.fault(trials, 2 * FLAWED, "wrong-return", text, first_place(higher, lost_lowest))


def _is_last_proposal(trial: Trial) -> bool:
    return bool(np.abs(proposals_of(trial).points[-1] - trial.answer).max() <= SAME_POINT)


def _from_answer_on(trial: Trial) -> Vector:
    """The value at the answer and those of the later proposals; none if it was never evaluated."""
    run = proposals_of(trial)
    points, values = np.vstack([run.start, run.points]), np.append(run.start_value, run.values)
    (same,) = np.nonzero(np.abs(points - trial.answer).max(axis=1) <= SAME_POINT)
    return values[same[-1] :] if same.size else np.empty(0)


def _lowest_or_last(trial: Trial) -> bool:
    values = _from_answer_on(trial)
    return bool(values.size and values[0] <= values.min())


def _is_lowest(trial: Trial) -> bool:
    return bool(_from_answer_on(trial)[0] <= proposals_of(trial).values.min(initial=np.inf))


def _may_be_last(trial: Trial) -> bool:
    """A level move is accepted too."""
    values = _from_answer_on(trial)
    return bool(np.all(values[1:] > values[0]))


def _hot(trial: Trial) -> Matrix:
    return proposals_of(trial).points[: math.ceil(HOT_PART * trial.case.arguments["steps"])]


def _cold(trial: Trial) -> Matrix:
    points = proposals_of(trial).points
    return points[-math.ceil(COLD_PART * len(points)) :]


def _covariance(points: Matrix) -> float:
    centred = points - points.mean(axis=0)
    return float(dots(centred[:-1], centred[1:]).mean())


def _climbing(trial: Trial) -> float:
    """Seen from the lowest point so far, how often a proposal is on the side of the one before.
    For a search that only descends it is a fair coin."""
    run = proposals_of(trial)
    records = run.records()
    offsets = run.offsets(records)[: len(_hot(trial))]
    along: Vector = dots(offsets[:-1], offsets[1:])[~records[: len(offsets) - 1]]
    return float(np.mean(along > 0)) if along.size else 0.5
