"""Which point of its last interval a search returns, where any of them is within eps."""

from collections.abc import Sequence

from reference.checks.interval.showing import at_end
from reference.checks.places import Place, first_place, told_apart
from reference.checks.scales import WASTEFUL
from reference.checks.verdict import Verdict
from reference.evidence.interval.backing import shortfall
from reference.evidence.interval.probes import Probe, all_probes, misses, new_probes
from reference.evidence.interval.reading import own_search
from reference.evidence.trial import Trial
from reference.text import say

# A slip in one of two branches shows in about half of the runs.
FEWEST_RUNS = 3


def one_choice(trials: Sequence[Trial]) -> Verdict:
    """Always an end of the interval is a choice too. The best point in some runs and an old end
    in others is a slip in one branch."""
    verdict = Verdict()
    chosen = {trial: probe for trial in trials if (probe := _returned(trial))}
    best = [trial for trial, probe in chosen.items() if _is_inner_best(trial, probe)]
    worse = [trial for trial, probe in chosen.items() if probe.value > _lowest(trial).value]
    if min(len(best), len(worse)) < FEWEST_RUNS or any(misses(t) or shortfall(t) for t in trials):
        return verdict

    def place(trial: Trial) -> Place:
        answer, lowest = told_apart(trial.answer, _lowest(trial).x)
        detail = say(
            "your code returns {answer}, and has found a lower value at {lowest} since.",
            answer=answer,
            lowest=lowest,
        )
        return at_end(trial, detail)

    old = [trial for trial in worse if _is_old(trial, chosen[trial])]
    if min(len(old), sum(_won_last(trial, chosen[trial]) for trial in best)) >= FEWEST_RUNS:
        text = say(
            "In some cases you return the best point, and in others a point that an earlier "
            "comparison has ruled out."
        )
        verdict.fault(trials, WASTEFUL, "wrong-return", text, first_place(old, place))
    return verdict


def _returned(trial: Trial) -> Probe | None:
    """None for a point that is asked for again: code may end by comparing a few of its choice."""
    asked = [probe for probe in all_probes(trial) if probe.x == trial.answer]
    return asked[0] if len(asked) == 1 and asked[0] in new_probes(trial) else None


def _lowest(trial: Trial) -> Probe:
    return min(new_probes(trial), key=lambda probe: probe.value)


def _is_inner_best(trial: Trial, probe: Probe) -> bool:
    """Where the minimiser is an end, the better end of any interval is the best point."""
    xs = [each.x for each in new_probes(trial)]
    return probe == _lowest(trial) and min(xs) < probe.x < max(xs)


def _won_last(trial: Trial, probe: Probe) -> bool:
    """Code may also end by comparing the ends with a new midpoint."""
    search = own_search(trial)
    return bool(search and search.stages and probe in search.stages[-1].found)


def _is_old(trial: Trial, probe: Probe) -> bool:
    if not (search := own_search(trial)) or not search.stages:
        return False
    last, order = search.stages[-1], new_probes(trial).index
    return probe.x in last.part[:2] and order(probe) < order(_lowest(trial))
