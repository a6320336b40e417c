"""Steps along the gradient of a batch of terms: the update, and how the batches are drawn."""

from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.descent.directions import CONFORMING
from reference.checks.descent.recurrence import EVERY_STEP, FLAWED
from reference.checks.places import Place, first_place, rows_to, shown, told_apart
from reference.checks.stochastic.moments import UPHILL
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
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
# Two runs share a first batch with a chance under 1e-5.
SHARED_STARTS = 3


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
    place = first_place(runs, _departure)
    for code, factor, text in _scalings(sizes):
        if np.mean(abs(multiples / factor - 1) <= SAME_STEP) >= CONFORMING:
            verdict.fault(trials, FLAWED, code, text, place)
            return verdict
    counts = {"following": following, "steps": multiples.size}
    if (
        all(t.answered and np.all(abs(run[:-1] - 1) <= SAME_STEP) for t, run in runs.items())
        and following
    ):
        text = say("Your run follows the method up to its last step, and returns another point.")
        verdict.fault(trials, 2 * FLAWED, "wrong-return", text, place)
    elif np.mean(multiples < 0) >= CONFORMING:
        verdict.fault(trials, FLAWED, "uphill", UPHILL, place)
    elif np.isfinite(multiples).mean() >= EVERY_STEP:
        text = say(
            "Your steps go against the gradient of their batch, but only {following} of {steps} "
            "are alpha times as long as it.",
            **counts,
        )
        verdict.fault(trials, FLAWED, "wrong-step", text, place)
    else:
        text = say(
            "Only {following} of {steps} steps are −alpha times the gradient of their batch at "
            "the current point.",
            **counts,
        )
        mostly = np.isfinite(multiples).mean() >= CONFORMING
        verdict.fault(trials, FLAWED * mostly, DEPARTS if mostly else WRONG_METHOD, text, place)
    return verdict


def _departure(trial: Trial) -> Place | None:
    steps, alpha = steps_of(trial), trial.case.arguments["alpha"]
    k = next((k for k, step in enumerate(steps) if not abs(step.multiple - 1) <= SAME_STEP), None)
    if k is None:
        return None
    due = [step.start - alpha * step.gradient for step in steps[: k + 1]]
    start, own, right = told_apart(steps[k].start, steps[k].end, due[k])
    detail = say(
        "from {start} your code goes to {own}. From that same point the method goes to {right}.",
        start=start,
        own=own,
        right=right,
    )
    if np.isfinite(multiple := steps[k].multiple):
        detail = say(
            "{detail} Your step is {multiple} times the method's.",
            detail=detail,
            multiple=told_apart(multiple, 1)[0],
        )
    rows = rows_to(k + 1, [step.end for step in steps], due)
    return Place(trial, k + 1, detail, (steps[k].call,), say("Point"), rows)


def _scalings(sizes: Vector) -> list[tuple[str, Vector | float, Text]]:
    scale = say(
        "Your steps differ from the method's by a factor equal to the batch size. What batch_grad "
        "gives is the mean over the batch already."
    )
    return [("batch-scale", sizes, scale), ("batch-scale", 1 / sizes, scale)]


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
        text = say("Each step uses all the terms, as in gradient descent, and not a batch of them.")
        verdict.fault(trials, 0.0, WRONG_METHOD, text, first_place(runs, _wrong_size))
    elif misfits := sum(size != given["batch"] for size, given in sized):
        text = say(
            "{misfits} of {total} batches do not have the size given by the argument batch.",
            misfits=misfits,
            total=len(sized),
        )
        verdict.fault(trials, FLAWED, "batch-size", text, first_place(runs, _wrong_size))
    elif repeated > REPEATED_BATCHES * len(sized):
        text = say(
            "{repeated} of {total} batches repeat an earlier one, which chance would hardly ever "
            "do.",
            repeated=repeated,
            total=len(sized),
        )
        verdict.fault(trials, FLAWED, "stale-batches", text, first_place(runs, _drawn_again))
    elif len(runs) - len({run[0] for run in runs.values()}) >= SHARED_STARTS:
        text = say(
            "The runs start with the same batch, as they would with a seed of your own or a fixed "
            "order. Draws from the given rng differ from run to run."
        )
        verdict.fault(trials, 2 * FLAWED, "fixed-seed", text)
    elif _terms_missed(runs):
        text = say("Some terms are never drawn in any case. The indices run from 0 to m − 1.")
        verdict.fault(trials, 2 * FLAWED, "terms-missed", text, first_place(runs, _range_drawn))
    return verdict


def _wrong_size(trial: Trial) -> Place | None:
    size = trial.case.arguments["batch"]
    for number, step in enumerate(steps_of(trial), start=1):
        if len(step.batch) != size:
            detail = say(
                "the size of your batch is {size}, and batch is {batch}.",
                size=len(step.batch),
                batch=size,
            )
            return Place(trial, number, detail, (step.call,))
    return None


def _drawn_again(trial: Trial) -> Place | None:
    first: dict[tuple[int, ...], int] = {}
    for number, step in enumerate(steps_of(trial), start=1):
        if (earlier := first.setdefault(step.batch, number)) != number:
            detail = say(
                "the batch {batch} is that of step {earlier}.",
                batch=shown(step.batch),
                earlier=earlier,
            )
            return Place(trial, number, detail, (step.call,))
    return None


def _range_drawn(trial: Trial) -> Place:
    steps = steps_of(trial)
    drawn = {index for step in steps for index in step.batch}
    detail = say(
        "your batches hold {count} different indices, from {least} to {most}, and m is {m}.",
        count=len(drawn),
        least=min(drawn),
        most=max(drawn),
        m=trial.case.arguments["m"],
    )
    return Place(trial, None, detail, (steps[0].call,))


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
