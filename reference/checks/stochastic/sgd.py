"""Steps along the gradient of a batch of terms: the update, and how the batches are drawn."""

from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.descent.directions import CONFORMING
from reference.checks.descent.recurrence import FLAWED
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.iterates.path import SAME_STEP
from reference.evidence.stochastic.batches import steps_of
from reference.evidence.trial import Trial
from reference.text import Text, say

# Under 0.001 of honest batches equal an earlier one; one shuffle for all passes repeats over 0.7.
REPEATED_BATCHES = 0.1
# Honest runs draw over 0.95 of the terms.
LEAST_COVERAGE = 0.75
# After this many draws per term, chance has missed a given term with probability exp(−20).
DRAWS_PER_TERM = 20


def update(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    runs = {t: np.array([step.multiple for step in steps_of(t)]) for t in trials if steps_of(t)}
    if not runs:
        return verdict
    shares = {trial: float(np.mean(abs(run - 1) <= SAME_STEP)) for trial, run in runs.items()}
    verdict.measure("recurrence", say("Share of steps that follow the formula"), shares, theory=1.0)
    multiples = np.concatenate(list(runs.values()))
    sizes = np.concatenate(
        [np.full(run.size, t.case.arguments["batch"]) for t, run in runs.items()]
    )
    following = int(np.sum(abs(multiples - 1) <= SAME_STEP))
    if following == multiples.size:
        return verdict
    for code, factor, text in _scalings(sizes):
        if np.mean(abs(multiples / factor - 1) <= SAME_STEP) >= CONFORMING:
            verdict.fault(trials, FLAWED, code, text)
            return verdict
    text = say(
        "Only {following} of {steps} steps are −alpha times the gradient of their batch. Keep "
        "alpha constant, carry nothing over from earlier steps, and return the last iterate.",
        following=following,
        steps=multiples.size,
    )
    if np.isfinite(multiples).mean() >= CONFORMING:
        verdict.fault(trials, FLAWED, "wrong-step", text)
    else:
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return verdict


def _scalings(sizes: Vector) -> list[tuple[str, Vector | float, Text]]:
    scale = say(
        "Your steps differ from the method's by a factor equal to the batch size. "
        "Check whether batch_grad gives a sum or a mean."
    )
    sign = say("Your steps go along the gradient, so f grows. Check the sign of the update.")
    return [("batch-scale", sizes, scale), ("batch-scale", 1 / sizes, scale), ("uphill", -1, sign)]


def batches(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    runs = {t: [step.batch for step in steps_of(t)] for t in trials if steps_of(t)}
    if not runs:
        return verdict
    fresh = {trial: len(set(run)) / len(run) for trial, run in runs.items()}
    verdict.measure("fresh", say("Share of batches that are new"), fresh, theory=1.0)
    sized = [(len(batch), trial.case.arguments) for trial, run in runs.items() for batch in run]
    repeated = len(sized) - sum(len(set(run)) for run in runs.values())
    if all(size >= given["m"] for size, given in sized):
        text = say("Each step uses all the terms, which is gradient descent. Draw a batch of them.")
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif misfits := sum(size != given["batch"] for size, given in sized):
        text = say(
            "{misfits} of {total} batches do not have the size given by the argument batch.",
            misfits=misfits,
            total=len(sized),
        )
        verdict.fault(trials, FLAWED, "batch-size", text)
    elif repeated > REPEATED_BATCHES * len(sized):
        text = say(
            "{repeated} of {total} batches repeat an earlier one, which chance would hardly ever "
            "do. Draw inside the loop, or shuffle again before each pass.",
            repeated=repeated,
            total=len(sized),
        )
        verdict.fault(trials, FLAWED, "stale-batches", text)
    elif _terms_missed(runs):
        text = say(
            "Some terms are never drawn in any case. Check both ends of the range of indices: "
            "they run from 0 to m − 1."
        )
        verdict.fault(trials, 2 * FLAWED, "terms-missed", text)
    return verdict


def _terms_missed(runs: dict[Trial, list[tuple[int, ...]]]) -> bool:
    counts = [
        np.bincount(np.concatenate(run), minlength=trial.case.arguments["m"])
        for trial, run in runs.items()
    ]
    long_enough = [each for each in counts if each.mean() >= 3]
    if sum(each.mean() for each in long_enough) < DRAWS_PER_TERM:
        return False
    an_end = any(not any(each[end] for each in long_enough) for end in (0, -1))
    return an_end or bool(np.mean(np.concatenate(long_enough) > 0) < LEAST_COVERAGE)
