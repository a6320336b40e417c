"""The Metropolis algorithm: a faithful chain, symmetric proposals and the rule of acceptance."""

from collections.abc import Callable, Sequence

import numpy as np

from reference.arrays import Vector
from reference.cases import Case
from reference.checks.stochastic.chance import better_explanation, lopsided
from reference.checks.stochastic.progress import working
from reference.checks.stochastic.randomness import FLAWED, dots, pooled, require_random
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.stochastic.chains import Chain, chain_of
from reference.evidence.trial import Trial
from reference.task import Mistake
from reference.text import say

Chance = Callable[[Case, Vector, Vector], Vector]
"""From the case and the energies of the states and their proposals, the chance of each move."""

# The mean energy over its exact value. On 2,400 samples each allowed proposal gives a
# standard deviation under 0.06; fewer samples than LEAST_SAMPLES are not tested.
ENERGY_BAND = (0.5, 1.8)
LEAST_SAMPLES = 2000
# Root mean square of a coordinate of the offset, in radii: 0.45 for a ball, 1 for a normal draw.
SIZE_BAND = (0.35, 1.25)
LEAST_DECISIONS = 500


def faithful(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    chains = {trial: chain_of(trial) for trial in working(verdict, trials)}
    text = say(
        "The rows are not the chain of your calls: each must be the previous state or that "
        "step's proposal. Record a copy of the state once in every step, and drop none."
    )
    verdict.fault([t for t, chain in chains.items() if not chain], 0.0, "broken-chain", text)
    text = say(
        "The rows are the accepted points only, which have another distribution. "
        "Look at what is recorded when a proposal is rejected."
    )
    short = [trial for trial, chain in chains.items() if chain and not chain.complete]
    verdict.fault(short, FLAWED, "rejections-dropped", text)
    return verdict


def mean_energy(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    ratios = {trial: _energy_ratios(trial) for trial in trials if chain_of(trial)}
    verdict.measure(
        "energy",
        say("Mean energy above the minimum, over its exact value"),
        {trial: float(each.mean()) for trial, each in ratios.items()},
        theory=1.0,
        reference=(float(_energy_ratios(trial.baseline).mean()) for trial in ratios),
    )
    every = pooled(ratios.values())
    if every.size >= LEAST_SAMPLES and not ENERGY_BAND[0] <= every.mean() <= ENERGY_BAND[1]:
        text = say(
            "The mean energy of your samples above the minimum is {ratio} times that of the "
            "distribution. Check the proposals and the probability of accepting them.",
            ratio=float(every.mean()),
        )
        verdict.fault(trials, FLAWED, "wrong-distribution", text)
    return verdict


def _energy_ratios(trial: Trial) -> Vector:
    chain, problem = chain_of(trial), trial.case.problem
    energies = chain.energies[1:] if chain else np.empty(0)
    return np.asarray((energies - problem.minimum) / problem.mean_excess)


def _chains(trials: Sequence[Trial]) -> dict[Trial, Chain]:
    return {trial: chain for trial in trials if (chain := chain_of(trial))}


def symmetric_proposals(trials: Sequence[Trial]) -> Verdict:
    verdict, chains = Verdict(), _chains(trials)
    if not chains or not require_random(verdict, trials, [c.offsets for c in chains.values()]):
        return verdict
    scaled = pooled(c.offsets.ravel() / t.case.arguments["radius"] for t, c in chains.items())
    size = float(np.sqrt(np.mean(scaled**2)))
    if lopsided(pooled(dots(c.offsets, c.states[:-1] - c.states[0]) for c in chains.values())):
        text = say(
            "Your proposals are not centred on the current state: they lean towards x0 or away "
            "from it. Check which point you add the offset to."
        )
        verdict.fault(trials, FLAWED, "biased-proposals", text)
    elif scaled.size >= LEAST_SAMPLES and not SIZE_BAND[0] <= size <= SIZE_BAND[1]:
        text = say(
            "A coordinate of your offsets has a root mean square of {size} radii, where uniform "
            "draws give 0.58 and normal ones 1. Check how you use radius.",
            size=size,
        )
        verdict.fault(trials, 2 * FLAWED, "proposal-size", text)
    return verdict


def acceptance(trials: Sequence[Trial], *, rule: Chance, rivals: Sequence[Mistake]) -> Verdict:
    """The decisions must not be far likelier under one of the `rivals` than under the `rule`."""
    verdict, chains = Verdict(), _chains(trials)
    if not chains:
        return verdict

    def chances(formula: Chance) -> list[Vector]:
        return [formula(t.case, c.energies[:-1], c.proposed) for t, c in chains.items()]

    due = chances(rule)
    taken = {trial: float(chain.accepted.mean()) for trial, chain in chains.items()}
    expected = float(np.median([each.mean() for each in due]))
    label = say("Share of proposals accepted")
    verdict.measure("accepted", label, taken, theory=expected if np.isfinite(expected) else None)
    accepted = np.concatenate([chain.accepted for chain in chains.values()])
    found = better_explanation(accepted, pooled(due), [pooled(chances(r.formula)) for r in rivals])
    if _by_threshold(list(chains.values())):
        text = say(
            "In every case the moves that you accept are all those below a fixed rise in energy, "
            "so chance plays no part. Draw a new number to decide on each uphill move."
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif found is not None:
        rival = rivals[found]
        text = say(
            "Your chains accepted {accepted} of {total} proposals. The formula accepts about "
            "{expected}, and your decisions do not fit it. {advice}",
            accepted=int(accepted.sum()),
            total=accepted.size,
            expected=round(float(np.nansum(pooled(due)))),
            advice=rival.text,
        )
        verdict.fault(trials, 0.0 if rival.code == WRONG_METHOD else FLAWED, rival.code, text)
    return verdict


def _by_threshold(chains: Sequence[Chain]) -> bool:
    rises = [(chain.proposed - chain.energies[:-1], chain.accepted) for chain in chains]
    return sum(int(np.sum(~accepted)) for _, accepted in rises) >= LEAST_DECISIONS and all(
        rise[accepted].max(initial=-np.inf) < rise[~accepted].min(initial=np.inf)
        for rise, accepted in rises
    )
