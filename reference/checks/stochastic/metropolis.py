"""The Metropolis algorithm: a faithful chain, symmetric proposals and the rule of acceptance."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Vector
from reference.cases import Case
from reference.checks.places import Place, first_place, rows_to, shown, told_apart
from reference.checks.stochastic import chain_offsets, chance
from reference.checks.stochastic.chance import FLAWED, by_strength
from reference.checks.stochastic.progress import EARLY_SHARE, MISCOUNTED, working
from reference.checks.stochastic.randomness import pooled
from reference.checks.stochastic.walk_places import at_proposal
from reference.checks.verdict import WRONG_METHOD, Rank, Verdict
from reference.evidence.stochastic.chains import Chain, chain_of, faithful_rows, rows_after_steps
from reference.evidence.stochastic.proposals import proposals_of
from reference.evidence.trial import Trial
from reference.task import Mistake
from reference.text import say

Chance = Callable[[Case, Vector, Vector], Vector]
"""From the case and the energies of the states and their proposals, the chance of each move."""

# The mean energy over its exact value. On 2,400 samples each allowed proposal gives a
# standard deviation under 0.06; fewer samples than LEAST_SAMPLES are not tested.
ENERGY_BAND = (0.5, 1.8)
LEAST_SAMPLES = 2000
# The mark at the edge of that band, and its fall for each factor of e beyond. The ratio of one
# faulty chain differs between seeds by up to a factor of 2, which then costs under 10 points.
NEAR_BAND, ENERGY_FALL = 0.95, 0.18
LEAST_DECISIONS = 500
# A decision that is this many times likelier under another rule speaks for itself.
TELLING = 100


def faithful(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    chains = {trial: chain_of(trial) for trial in working(verdict, trials)}
    broken = [trial for trial, chain in chains.items() if not chain]
    if all(
        len(trial.answer) > 2 and not np.ptp(trial.answer[1:], axis=0).any() for trial in broken
    ):
        text = say("The rows are all one and the same point, not the state after each step.")
    else:
        text = say(
            "The rows are not the chain of your calls: each must be the previous state or that "
            "step's proposal."
        )
    # A chain that proposes the same points again cannot be read, whatever it records.
    few = [
        t for t in broken if len(proposals_of(t).values) < EARLY_SHARE * t.case.arguments["steps"]
    ]
    rank = Rank.SYMPTOM if 2 * len(few) > len(broken) else Rank.CAUSE
    verdict.fault(broken, 0.0, "broken-chain", text, first_place(broken, _wrong_row), rank)
    stayed = [t for t, chain in chains.items() if chain and not chain.accepted.any()]
    if 2 * len(stayed) > len(chains):
        text = say("Your code returned the starting point.")
        verdict.fault(stayed, 0.0, "no-work", text, rank=Rank.SYMPTOM)
    text = say(
        "The rows are the accepted points only, which have another distribution. The method has a "
        "row for each step, also where the proposal is refused."
    )
    short = [trial for trial, chain in chains.items() if chain and not chain.complete]
    verdict.fault(short, FLAWED, "rejections-dropped", text, first_place(short, _wrong_row))
    return verdict


def _wrong_row(trial: Trial) -> Place:
    run, rows = proposals_of(trial), rows_after_steps(trial)
    good = faithful_rows(trial, rows)
    if good == min(len(rows), len(run.points)):
        detail = say(
            "the answer has {rows} rows for {count} different proposals.",
            rows=len(trial.answer),
            count=len(run.points),
        )
        return at_proposal(trial, good + 1, detail)
    row, state, proposal = told_apart(rows[good], [run.start, *rows][good], run.points[good])
    detail = say(
        "your row is {row}. The state before it is {state}, and the proposal is {proposal}.",
        row=row,
        state=state,
        proposal=proposal,
    )
    return at_proposal(trial, good + 1, detail, rows, np.vstack([rows[:good], run.points[good]]))


def row_count(trials: Sequence[Trial]) -> Verdict:
    """For a chain whose count of proposals is within the one that x0 as a row accounts for."""
    verdict = Verdict()
    for trial, chain in _chains(trials).items():
        rows, asked = len(trial.answer), trial.case.arguments["steps"]
        with_start = np.array_equal(trial.answer[0], trial.case.arguments["x0"])
        near = chain.complete and abs(len(proposals_of(trial).values) - asked) <= 1
        if near and not asked <= rows <= asked + with_start:
            text = say("Your chain must have steps rows, or one more with x0 first.")
            detail = say("it has {rows} rows, and steps is {asked}.", rows=rows, asked=asked)
            place = Place(trial, min(rows, asked + 1), detail)
            verdict.fault(trials, MISCOUNTED, "wrong-return", text, place)
            break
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
            "distribution.",
            ratio=float(every.mean()),
        )
        beyond = np.log(max(ENERGY_BAND[0] / every.mean(), every.mean() / ENERGY_BAND[1]))
        mark = max(FLAWED, NEAR_BAND - ENERGY_FALL * float(beyond))
        verdict.fault(trials, mark, "wrong-distribution", text, rank=Rank.SYMPTOM)
    return verdict


def _energy_ratios(trial: Trial) -> Vector:
    chain, problem = chain_of(trial), trial.case.problem
    energies = chain.energies[1:] if chain else np.empty(0)
    return np.asarray((energies - problem.minimum) / problem.mean_excess)


def _chains(trials: Sequence[Trial]) -> dict[Trial, Chain]:
    return {trial: chain for trial in trials if (chain := chain_of(trial))}


def symmetric_proposals(trials: Sequence[Trial]) -> Verdict:
    verdict, chains = Verdict(), _chains(trials)
    if chains:
        chain_offsets.judge_offsets(verdict, trials, chains)
    return verdict


def acceptance(trials: Sequence[Trial], *, rule: Chance, rivals: Sequence[Mistake]) -> Verdict:
    """The decisions must not be far likelier under any other chances than under the `rule`.

    One of the `rivals` is named only if the decisions fit it in turn.
    """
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
    claimed, groups = pooled(due), _groups(chains, pooled(due))
    others = [pooled(chances(rival.formula)) for rival in rivals] + chance.tilted(claimed, groups)
    found, evidence = chance.likeliest(accepted, claimed, others)
    by_threshold = _by_threshold(list(chains.values()))
    if not (by_threshold or evidence > 1):
        return verdict
    gains = chance.log_chances(accepted, others[found]) - chance.log_chances(accepted, claimed)
    parts = np.split(gains, np.cumsum([each.size for each in due])[:-1])
    telling = dict(zip(chains, zip(parts, due, strict=True), strict=True))
    place = first_place(chains, lambda trial: _decision(trial, *telling[trial]))
    if by_threshold:
        text = say(
            "In every case the moves that you accept are all those below a fixed rise in energy, "
            "so chance plays no part."
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text, place)
        return verdict
    code, advice = "wrong-acceptance", say("They fit no rule that is a common slip.")
    if found < len(rivals):
        near = chance.tilted(np.nan_to_num(others[found]), groups)
        if chance.better_explanation(accepted, others[found], near) is None:
            code, advice = rivals[found].code, rivals[found].text
    if code == "never-moves":
        # The rows do not show whether a move is refused, or accepted and then not made.
        verdict.fault(trials, by_strength(evidence), code, advice, first_place(chains, _left_out))
        return verdict
    text = say(
        "Your chains accepted {accepted} of {total} proposals. The formula accepts about "
        "{expected}, and your decisions do not fit it. {advice}",
        accepted=int(accepted.sum()),
        total=accepted.size,
        expected=round(float(np.nansum(claimed))),
        advice=advice,
    )
    verdict.fault(trials, 0.0 if code == WRONG_METHOD else by_strength(evidence), code, text, place)
    return verdict


def _groups(chains: dict[Trial, Chain], due: Vector) -> list[NDArray[np.bool_]]:
    """Kinds of decision in which a wrong rule may show. Each is known before the decision."""
    halves = (
        np.concatenate([np.arange(c.accepted.size) * 2 > c.accepted.size for c in chains.values()]),
        pooled(c.proposed for c in chains.values()) > 0,
        pooled(np.full(c.accepted.size, t.case.arguments["theta"] > 1) for t, c in chains.items()),
        pooled(np.append(True, c.accepted[:-1]) for c in chains.values()),
    )
    by_rise = np.digitize(due, (0.02, 0.2, 0.6, 1.0))
    uphill = [(half == side) & (due < 1) for half in halves for side in (0, 1)]
    return [due < 1, *(by_rise == k for k in range(5)), *uphill]


def _decision(trial: Trial, gains: Vector, due: Vector) -> Place | None:
    """The first decision that speaks for itself, or else the most telling one."""
    if not gains.max() > 0:
        return None
    chain, k = _chains([trial])[trial], int(np.argmax(np.minimum(gains, math.log(TELLING))))
    detail = say(
        "the state has the energy {old} and the proposal {new}. At theta = {theta} the formula "
        "accepts it with a chance of {chance}, and it was {fate}.",
        old=shown(chain.energies[k]),
        new=shown(chain.proposed[k]),
        theta=shown(trial.case.arguments["theta"]),
        chance=float(due[k]),
        fate=say("accepted") if chain.accepted[k] else say("refused"),
    )
    likely = chain.states[k] + chain.offsets[k] * (due[k] > 1 / 2)
    rows = rows_to(k + 1, chain.states[1:], [*chain.states[1 : k + 1], likely])
    return Place(trial, k + 1, detail, proposals_of(trial).calls[k : k + 1], say("Point"), rows)


def _left_out(trial: Trial) -> Place | None:
    """The first proposal that is lower than the state, and no row."""
    chain = _chains([trial])[trial]
    if not (lower := (chain.proposed < chain.energies[:-1]) & ~chain.accepted).any():
        return None
    k = int(np.argmax(lower))
    proposal = chain.states[k] + chain.offsets[k]
    detail = say(
        "the state has the energy {old} and the proposal {new}, so the method moves to {point}. "
        "Your row is still {row}.",
        old=shown(chain.energies[k]),
        new=shown(chain.proposed[k]),
        point=shown(proposal),
        row=shown(chain.states[k]),
    )
    due = np.vstack([chain.states[1 : k + 1], proposal])
    return at_proposal(trial, k + 1, detail, chain.states[1:], due)


def _by_threshold(chains: Sequence[Chain]) -> bool:
    rises = [(chain.proposed - chain.energies[:-1], chain.accepted) for chain in chains]
    if not any(np.any(rise[accepted] > 0) for rise, accepted in rises):
        return False
    return sum(int(np.sum(~accepted)) for _, accepted in rises) >= LEAST_DECISIONS and all(
        rise[accepted].max(initial=-np.inf) < rise[~accepted].min(initial=np.inf)
        for rise, accepted in rises
    )
