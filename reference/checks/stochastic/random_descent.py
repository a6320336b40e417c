"""A random search that proposes within a radius and moves only downhill."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.stochastic.chance import BARELY_PROVEN, FLAWED, lopsided
from reference.checks.stochastic.randomness import (
    LEAST_OFFSETS,
    NEARER,
    ONE_SIDED,
    SHORTEST,
    dots,
    pooled,
    require_random,
)
from reference.checks.stochastic.shrinking import FAILURES_TO_SHRINK, judge_shrinking
from reference.checks.stochastic.walk_places import at_proposal, first_offset, lost_lowest
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Rank, Verdict, typical
from reference.evidence.stochastic.proposals import Draws, Proposals, proposals_of
from reference.evidence.trial import Trial
from reference.task import Mistake
from reference.text import say

Rule = Callable[[Proposals], NDArray[np.bool_]]

ROUNDING = 1e-6
# The median offset, in radii and allowing for shrinking. The statement asks for a third.
LEAST_LENGTH = 0.22
# The accuracy that a search which does not descend may keep: what it gets in its worse cases.
BY_CHANCE = 0.2

_MISTAKES = (
    Mistake(
        "comparison-reversed",
        say("Your trial points surround the highest point so far, not the lowest."),
        lambda run: run.records(-1),
    ),
    Mistake(
        "stale-value",
        say(
            "Your trial points surround the latest point that is lower than x0, even where an "
            "earlier one is lower still."
        ),
        lambda run: run.values < run.start_value,
    ),
    Mistake(
        WRONG_METHOD,
        say(
            "Each trial point lies around the one before, as in a random walk, even where that "
            "one is higher."
        ),
        lambda run: np.ones(run.values.size, dtype=bool),
    ),
    Mistake(
        "never-moves",
        say("Your trial points stay around x0, even after a lower point is found."),
        lambda run: np.zeros(run.values.size, dtype=bool),
    ),
    Mistake(
        "stale-value",
        say(
            "Your trial points surround the latest point that is lower than the trial before it, "
            "not the lowest so far."
        ),
        lambda run: run.values < np.append(run.start_value, run.values[:-1]),
    ),
)


def random_search(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    tried = [trial for trial in trials if len(proposals_of(trial).values)]
    if not tried:
        return verdict
    lengths = {trial: _lengths(trial, Proposals.records) for trial in tried}
    inside = {trial: float(np.mean(each <= 1 + ROUNDING)) for trial, each in lengths.items()}
    verdict.measure("inside", say("Share of trial points within the radius"), inside, theory=1.0)
    outside = int(np.sum(pooled(lengths.values()) > 1 + ROUNDING))
    if nearest := _other_centre(tried, bool(outside)):
        _charge_centre(verdict, trials, tried, nearest)
        return verdict
    draws = [_draws(trial, Proposals.records) for trial in tried]
    aimed = lopsided(pooled(map(_towards_minimiser, tried)))
    fair = Verdict()
    random = require_random(fair, trials, draws)
    if outside and (aimed or not random) and all(n.code == WRONG_METHOD for n in fair.notes):
        text = say("Your trial points are not random draws around the lowest point so far.")
        verdict.fault(trials, 0.0, WRONG_METHOD, text, first_place(tried, _outside))
        return verdict
    if not random:
        if outside and _surround_the_origin(tried):
            # Seen from the lowest point, fair draws around the origin lean to one side.
            text = say("Your trial points surround the origin, not the lowest point so far.")
            place = first_place(tried, _outside)
            fair.notes = [
                replace(note, text=text, place=place) if note.code == "biased-proposals" else note
                for note in fair.notes
            ]
        return Verdict.joined([verdict, fair])
    if aimed:
        text = say(
            "Your trial points are aimed: they lie towards the minimiser more or less often than "
            "chance allows."
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif outside:
        text = say(
            "{outside} of {total} trial points lie farther than radius from the lowest point so "
            "far.",
            outside=outside,
            total=sum(map(len, lengths.values())),
        )
        verdict.fault(trials, FLAWED, "outside-radius", text, first_place(tried, _outside))
    _judge_length(verdict, trials, lengths)
    return verdict


def by_descent(trials: Sequence[Trial]) -> Verdict:
    """Nothing draws a walk that keeps another point to the minimiser: how near it gets is luck."""
    verdict = Verdict()
    tried = [trial for trial in trials if len(proposals_of(trial).values)]
    outside = any(_lengths(trial, Proposals.records).max() > 1 + ROUNDING for trial in tried)
    if outside and _other_centre(tried, outside):
        text = say("Your search does not descend, so only chance brings it near the minimiser.")
        verdict.fault(tried, BY_CHANCE, "inaccurate", text)
    return verdict


def _other_centre(trials: Sequence[Trial], outside: bool) -> Mistake | None:
    """The mistake whose current points the trial points surround, at any distance."""

    def spread(rule: Rule) -> float:
        return float(np.mean(pooled(_lengths(trial, rule) for trial in trials) ** 2))

    nearest = min(_MISTAKES, key=lambda mistake: spread(mistake.formula))
    if outside and all(_lengths(t, nearest.formula).max() <= 1 + ROUNDING for t in trials):
        return nearest
    runs = [_draws(trial, nearest.formula).offsets for trial in trials]
    if sum(map(len, runs)) < LEAST_OFFSETS or not (
        spread(nearest.formula) < NEARER * spread(Proposals.records)
    ):
        return None
    # A second slip may widen the offsets, but a run that only resembles the rule has far ones.
    if any(_lengths(t, nearest.formula).max() ** 2 > t.case.arguments["x0"].size for t in trials):
        return None
    centred = [run - np.median(run, axis=0) for run in runs]
    return None if lopsided(pooled(dots(run[:-1], run[1:]) for run in centred)) else nearest


def _charge_centre(
    verdict: Verdict, trials: Sequence[Trial], tried: Sequence[Trial], nearest: Mistake
) -> None:
    """Offsets that lean to one side lie nearer to earlier trials than to their own centre. So the
    words go by the scatter about their mean, and only the cap by the `nearest` mistake."""

    def scatter(rule: Rule) -> float:
        runs = (_draws(t, rule).offsets / t.case.arguments["radius"] for t in tried)
        return float(sum(run.var(axis=0).sum() for run in runs))

    found = min(_MISTAKES, key=lambda mistake: scatter(mistake.formula))
    if scatter(found.formula) <= scatter(Proposals.records):
        code, text = found.code, found.text
        place = first_place(tried, lambda trial: _parting(trial, found.formula))
    else:
        code, text = "biased-proposals", ONE_SIDED
        draws = [_draws(trial, Proposals.records) for trial in tried]
        place = first_offset(draws, lambda offsets: np.asarray(offsets.any(axis=1)))
    if nearest.code == WRONG_METHOD:
        code = WRONG_METHOD
    elif code == WRONG_METHOD:
        code = DEPARTS
    verdict.fault(trials, FLAWED, code, text, place)


def _surround_the_origin(trials: Sequence[Trial]) -> bool:
    from_origin = pooled(
        np.linalg.norm(proposals_of(t).points, axis=1) / t.case.arguments["radius"] for t in trials
    )
    from_lowest = pooled(_lengths(trial, Proposals.records) for trial in trials)
    return bool(np.median(from_origin**2) < NEARER * np.median(from_lowest**2))


def _parting(trial: Trial, rule: Rule) -> Place | None:
    """The first decision in which a rule differs from the method."""
    run = proposals_of(trial)
    differing = np.flatnonzero(rule(run) != run.records())
    if not differing.size:
        return None
    k, (states, values) = int(differing[0]), run.states(run.records())
    old, new = told_apart(values[k], run.values[k])
    own = run.states(rule(run))[0]
    detail = say(
        "f is {old} at the current point and {new} at the trial point, so the method goes on from "
        "{right}. Your calls go on around {own}.",
        old=old,
        new=new,
        right=shown(states[k + 1]),
        own=shown(own[k + 1]),
    )
    return at_proposal(trial, k + 1, detail, own[1:], states[1:])


def _outside(trial: Trial) -> Place | None:
    run, radius = proposals_of(trial), trial.case.arguments["radius"]
    lengths = _lengths(trial, Proposals.records)
    if not (far := np.flatnonzero(lengths > 1 + ROUNDING)).size:
        return None
    k = int(far[0])
    distance, allowed = told_apart(lengths[k] * radius, radius)
    detail = say(
        "the trial point {point} lies {distance} from the lowest point so far, {lowest}, and "
        "radius is {radius}.",
        point=shown(run.points[k]),
        distance=distance,
        lowest=shown(run.states(run.records())[0][k]),
        radius=allowed,
    )
    return at_proposal(trial, k + 1, detail)


def _judge_length(
    verdict: Verdict, trials: Sequence[Trial], lengths: dict[Trial, NDArray[np.float64]]
) -> None:
    """Before any shrinking is allowed, and over the whole run."""
    scales = {trial: _least_scale(trial) for trial in lengths}
    early = pooled(lengths[trial][scale == 1] for trial, scale in scales.items())
    every = pooled(lengths[trial] / scale for trial, scale in scales.items())
    length = min(typical(early) or 0.0, typical(every) or 0.0)
    if length >= LEAST_LENGTH:
        judge_shrinking(verdict, trials, lengths)
        return
    text = say(
        "Your offsets are typically {length} of radius long, allowing for the shrinking after "
        "failures, where at least a third was expected.",
        length=length,
    )
    run = min(lengths, key=lambda trial: trial.case.hidden)
    short = lengths[run] < LEAST_LENGTH * scales[run]
    place = first_offset([_draws(run, Proposals.records)], lambda _: short)
    mark = max(FLAWED, BARELY_PROVEN * length / LEAST_LENGTH)
    verdict.fault(trials, mark, "proposal-size", text, place)


def _least_scale(trial: Trial) -> NDArray[np.float64]:
    """For each step, the share of radius that is left if it was halved whenever that is allowed."""
    scale, failures, scales = 1.0, 0, []
    for lower in proposals_of(trial).records().tolist():
        scales.append(scale)
        failures = 0 if lower else failures + 1
        if failures == FAILURES_TO_SHRINK:
            scale, failures = scale / 2, 0
    return np.array(scales)


def lowest_returned(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    answered = [trial for trial in trials if trial.answered and len(proposals_of(trial).values)]
    others = [trial for trial in answered if not _returned_lowest(trial)]
    # A search that keeps another current point returns that one: it is the same fault.
    rank = Rank.SYMPTOM if others and random_search(trials).notes else Rank.CAUSE
    text = say("The answer is not the lowest point that you evaluated.")
    verdict.fault(others, 2 * FLAWED, "not-lowest", text, first_place(others, lost_lowest), rank)
    return verdict


def _returned_lowest(trial: Trial) -> bool:
    run = proposals_of(trial)
    lowest = run.states(run.records())[0][-1]
    return bool(np.abs(trial.answer - lowest).max() <= SHORTEST)


def _draws(trial: Trial, rule: Rule) -> Draws:
    run = proposals_of(trial)
    return Draws.of_every_step(trial, run.offsets(rule(run)))


def _lengths(trial: Trial, rule: Rule) -> NDArray[np.float64]:
    run = proposals_of(trial)
    radius = trial.case.arguments["radius"]
    return np.asarray(np.linalg.norm(run.offsets(rule(run)), axis=1) / radius)


def _towards_minimiser(trial: Trial) -> NDArray[np.float64]:
    run = proposals_of(trial)
    centres = run.states(run.records())[0][:-1]
    offsets = run.points - centres
    along = dots(offsets, trial.case.problem.minimiser - centres)
    return along[np.linalg.norm(offsets, axis=1) > SHORTEST]
