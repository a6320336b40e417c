"""An annealer's runs on terraces: its offsets, its rule of acceptance and its schedule."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.checks.places import Place, first_place, shown
from reference.checks.stochastic import schedules
from reference.checks.stochastic.chance import by_strength, drifts, strength
from reference.checks.stochastic.offset_sizes import judge_size
from reference.checks.stochastic.randomness import dots, pooled, require_random
from reference.checks.stochastic.walk_places import at_proposal
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.stochastic.decisions import (
    OffsetLaw,
    Walk,
    draws_after,
    first_decisions,
    law_of,
    log_likelihoods,
    walk_of,
)
from reference.evidence.stochastic.proposals import Draws, proposals_of
from reference.evidence.trial import Trial
from reference.problems.terraces import HEIGHTS
from reference.text import Text, say

# Fewer known offsets do not show their size.
LEAST_DRAWS = 40
OPENING = 30
# Enough to choose the words for a run that is proven faulty: odds of about 1,000 to 1.
NAMES_A_FAULT = 1 / 3
# Odds at which one decision is worth showing.
TELLING = 1.25
WALL_LEVEL = len(HEIGHTS) - 1


class Fault(NamedTuple):
    code: str
    text: Text
    evidence: float
    place: Place | None
    climbs_walls: bool


def readable(trials: Sequence[Trial], until: int | None = None) -> bool:
    return sum(len(draws_after(trial, until=until).steps) for trial in trials) >= LEAST_DRAWS


def refuses(
    trials: Sequence[Trial], levels: Sequence[int] = (0,), until: int | None = None
) -> float:
    """Evidence that the chain does not go on from proposals at these levels: the next one then
    leans back towards the one before, or towards x0."""
    draws = [draws_after(trial, level, until) for trial in trials for level in levels]
    leans = (pooled(_leans(each, to_start=way)[1] for each in draws) for way in (False, True))
    return max(drifts(each) if each.sum() < 0 else 0.0 for each in leans)


def _leans(draws: Draws, *, to_start: bool = False) -> tuple[Draws, Vector]:
    """The cosine of each offset with the way that led to its origin."""
    draws, run = draws.where(draws.steps > 2), proposals_of(draws.trial)
    way = run.points[draws.steps - 2] - (run.start if to_start else run.points[draws.steps - 3])
    lengths = np.linalg.norm(way, axis=1) * np.linalg.norm(draws.offsets, axis=1)
    return draws, np.nan_to_num(dots(way, draws.offsets) / lengths)


def charge_refusals(verdict: Verdict, trials: Sequence[Trial], runs: Sequence[Trial]) -> None:
    """For runs on terraces that refuse proposals on the floor."""
    if readable(runs, OPENING) and refuses(runs, range(len(HEIGHTS)), OPENING) < NAMES_A_FAULT:
        # The refusals may begin later, when a blind walk turns into a descent.
        law = law_of([draws_after(trial, until=OPENING) for trial in runs])
        fault = _likeliest_fault(runs, law, OPENING)
        if fault.climbs_walls and fault.evidence > NAMES_A_FAULT:
            verdict.fault(trials, 0.0, WRONG_METHOD, schedules.BLIND, fault.place)
            return
    # The floor is four times as common as a wall, so equal rates of refusal give a quarter.
    if refuses(runs) > 3 and refuses(runs, [WALL_LEVEL]) < refuses(runs) / 20:
        code = "comparison-reversed"
        text = say("Your chain moves to higher points and refuses lower ones.")
    else:
        code = "refuses-downhill"
        text = say(
            "After a proposal that is no higher than the state, your chain does not always go on "
            "from it."
        )
    verdict.fault(trials, by_strength(refuses(runs)), code, text, first_place(runs, _refusal))


def _refusal(trial: Trial) -> Place | None:
    draws, leans = _leans(draws_after(trial))
    if not leans.size:
        return None
    lengths = np.linalg.norm(draws.offsets, axis=1)
    step, points = int(draws.steps[np.argmin(leans * lengths)]) - 1, proposals_of(trial).points
    detail = say(
        "the proposal {point} has the lowest value that f takes, so the method moves there. Your "
        "next proposal is {next}, {distance} away from it.",
        point=shown(points[step - 1]),
        next=shown(points[step]),
        distance=float(np.linalg.norm(points[step] - points[step - 1])),
    )
    return at_proposal(trial, step, detail)


def judge_chain(verdict: Verdict, trials: Sequence[Trial], runs: Sequence[Trial]) -> None:
    """For runs on terraces that accept the proposals on the floor."""
    draws = [draws_after(trial) for trial in runs]
    if require_random(verdict, trials, draws):
        law = law_of(draws)
        judge_size(verdict, trials, draws, law)
        if (fault := _likeliest_fault(runs, law)).evidence > 1:
            mark = 0.0 if fault.code == WRONG_METHOD else by_strength(fault.evidence)
            verdict.fault(trials, mark, fault.code, fault.text, fault.place)


def _likeliest_fault(runs: Sequence[Trial], law: OffsetLaw, until: int | None = None) -> Fault:
    """Its evidence says how much better it explains the proposals than any way of cooling."""
    floors = sorted({trial.case.problem.minimum for trial in runs})
    scores = np.sum(
        [
            log_likelihoods(
                [walk_of(trial, until) for trial in runs if trial.case.problem.minimum == floor],
                law,
                schedules.rules_on(floor).chances,
            )
            for floor in floors
        ],
        axis=0,
    )
    faults = schedules.rules_on(floors[0]).faults
    passing = len(scores) - len(faults)
    cooling, rival = int(np.argmax(scores[:passing])), int(np.argmax(scores[passing:]))
    evidence = strength(float(scores[passing + rival] - scores[cooling]), len(faults))
    frozen = faults.index((WRONG_METHOD, schedules.FROZEN))
    lead = strength(float(scores[passing + rival] - scores[passing + frozen]), len(faults))
    # Otherwise a few hot steps would lift the cap on some seeds and not on others.
    if faults[rival][0] == "cools-too-fast" and lead < 1 < evidence - lead:
        rival = frozen
    code, text = faults[rival]
    # The cooling that fits such a run best is itself hot for so long that few steps tell.
    hot = code == "never-cools"

    def find(trial: Trial) -> Place | None:
        chances = schedules.rules_on(trial.case.problem.minimum).chances[:, 0].astype(float)
        due, found = chances[..., 0 if hot else cooling], chances[..., passing + rival]
        return _telling(trial, walk_of(trial, until), law, due, found, hot=hot)

    wall = schedules.rules_on(floors[0]).chances[0, 0, WALL_LEVEL, passing + rival]
    return Fault(code, text, evidence, first_place(runs, find), bool(wall > 1 / 2))


def _telling(
    trial: Trial, walk: Walk, law: OffsetLaw, due: Matrix, found: Matrix, *, hot: bool
) -> Place | None:
    """The decision from the floor that speaks most for the chances `found`. Of a chain that is
    too hot it is a move."""
    at, odds = first_decisions(walk, law)
    right, own = (table[walk.phases[at], walk.levels[at]] for table in (due, found))
    gains = (own * odds + 1 - own) / (right * odds + 1 - right)
    if hot:
        gains = gains * (odds > 1)
    if not np.any(gains > TELLING):
        return None
    best = int(np.argmax(gains))
    index = int(at[best])
    state, proposal, following = walk.points[index - 1 : index + 2]
    detail = say(
        "the proposal is {rise} higher than the state. The next one lies {near} from it and {far} "
        "from the state, so it was most likely {fate}. A chain that cools accepts it here with "
        "a chance of about {chance}.",
        rise=HEIGHTS[walk.levels[index]],
        near=float(np.linalg.norm(following - proposal)),
        far=float(np.linalg.norm(following - state)),
        fate=say("accepted") if odds[best] > 1 else say("refused"),
        chance=round(float(right[best]), 2),
    )
    return at_proposal(trial, index + 1, detail)
