"""The proposals of a chain whose states are known: their centre, symmetry and size."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from reference.arrays import Matrix, Vector
from reference.checks.places import Place, first_place, shown
from reference.checks.stochastic import chance
from reference.checks.stochastic.chance import BARELY_PROVEN, FLAWED, by_strength
from reference.checks.stochastic.randomness import (
    LEAST_OFFSETS,
    NEARER,
    dots,
    pooled,
    require_random,
)
from reference.checks.stochastic.walk_places import at_proposal
from reference.checks.verdict import Verdict
from reference.evidence.stochastic.chains import Chain, chain_of
from reference.evidence.stochastic.proposals import Draws
from reference.evidence.trial import Trial
from reference.text import Text, say

# Root mean square of a coordinate of the offset, in radii: 0.45 for a ball, 1 for a normal draw.
SIZE_BAND = (0.35, 1.25)

Centre = Callable[[Chain], Matrix]
_CENTRES: tuple[tuple[Centre, Text], ...] = (
    (lambda c: c.states[:1], say("x0")),
    (lambda c: np.zeros_like(c.states[:1]), say("the origin")),
    (
        lambda c: np.vstack([c.states[:1], c.states[:-1] + c.offsets])[:-1],
        say("the previous proposal"),
    ),
)


def judge_offsets(verdict: Verdict, trials: Sequence[Trial], chains: dict[Trial, Chain]) -> None:
    if _charge_centre(verdict, trials, chains):
        return
    draws = [Draws.of_every_step(trial, chain.offsets) for trial, chain in chains.items()]
    if require_random(verdict, trials, draws) and not _charge_lean(verdict, trials, chains):
        _judge_size(verdict, trials, chains)


def _charge_centre(verdict: Verdict, trials: Sequence[Trial], chains: dict[Trial, Chain]) -> bool:
    """Proposals that are drawn around the state lie farther from any other point."""
    if all(chain.accepted.all() for chain in chains.values()):
        backwards = pooled(dots(c.offsets[:-1], c.offsets[1:]) for c in chains.values())
        if not (chance.lopsided(backwards) and np.median(backwards) < 0):
            return False
        text = say("Every proposal is a row, although your chain does not go on from each of them.")
        verdict.fault(trials, FLAWED, "proposals-recorded", text, first_place(chains, _longest))
        return True

    def scatter(centre: Centre) -> float:
        offsets = (
            (c.states[:-1] + c.offsets - centre(c)).ravel() / t.case.arguments["radius"]
            for t, c in chains.items()
        )
        return float(pooled(offsets).var())

    centre, name = min(_CENTRES, key=lambda each: scatter(each[0]))
    enough = sum(chain.accepted.size for chain in chains.values()) >= LEAST_OFFSETS
    if not (enough and scatter(centre) < NEARER * scatter(lambda c: c.states[:-1])):
        return False
    if centre is _CENTRES[-1][0] and not any(chain.accepted.any() for chain in chains.values()):
        text = say("Your rows never leave x0, although your proposals move on from it.")
    else:
        text = say("Your proposals surround {centre}, not the state in your rows.", centre=name)
    verdict.fault(trials, FLAWED, "biased-proposals", text, first_place(chains, _longest))
    return True


def _charge_lean(verdict: Verdict, trials: Sequence[Trial], chains: dict[Trial, Chain]) -> bool:
    def evidence(centre: Centre) -> float:
        along = (np.sign(dots(c.offsets, centre(c) - c.states[:-1])) for c in chains.values())
        return chance.drifts(pooled(along))

    centre, name = max(_CENTRES, key=lambda each: evidence(each[0]))
    if not evidence(centre) > 1:
        return False
    text = say(
        "Your offsets depend on where the state is: they lean towards {centre} or away from it.",
        centre=name,
    )
    place = first_place(chains, _longest)
    verdict.fault(trials, by_strength(evidence(centre)), "biased-proposals", text, place)
    return True


def _longest(trial: Trial) -> Place | None:
    if (chain := chain_of(trial)) is None:
        return None
    step = int(np.argmax(np.abs(chain.offsets).max(axis=1)))
    detail = say(
        "the state is {state} and the proposal {proposal}, with a radius of {radius}. That is "
        "the longest offset of this run.",
        state=shown(chain.states[step]),
        proposal=shown(chain.states[step] + chain.offsets[step]),
        radius=shown(trial.case.arguments["radius"]),
    )
    return at_proposal(trial, step + 1, detail)


def _judge_size(verdict: Verdict, trials: Sequence[Trial], chains: dict[Trial, Chain]) -> None:
    """The lengths must fit one of the three laws that the statement allows."""
    scaled = [chain.offsets / trial.case.arguments["radius"] for trial, chain in chains.items()]
    erf = np.vectorize(math.erf, otypes=[float])
    laws: tuple[Callable[[Matrix], Vector], ...] = (
        lambda run: np.abs(run).max(axis=1),
        lambda run: np.linalg.norm(run, axis=1),
        lambda run: erf(np.abs(run).max(axis=1) / math.sqrt(2)),
    )
    if not all(
        chance.not_uniform(pooled(np.minimum(law(run), 1) ** run.shape[1] for run in scaled))
        for law in laws
    ):
        return
    size = float(np.sqrt(np.mean(pooled(run.ravel() for run in scaled) ** 2)))
    text = say(
        "The lengths of your offsets fit none of the allowed draws. A coordinate has a root mean "
        "square of {size} radii, where uniform draws give 0.58 and normal ones 1.",
        size=size,
    )
    mark = BARELY_PROVEN if SIZE_BAND[0] <= size <= SIZE_BAND[1] else 2 * FLAWED
    verdict.fault(trials, mark, "proposal-size", text, first_place(chains, _longest))
