"""A last inner solve that goes on for long and then gives up, far from any minimiser."""

from collections.abc import Sequence

from reference.checks.constrained.growth import LOOSE_SOLVES
from reference.checks.constrained.stage_places import unsolved_at
from reference.checks.places import first_place
from reference.checks.verdict import Verdict
from reference.evidence.constrained.searches import gradient_points
from reference.evidence.constrained.stages import Stage, answer_stage, ends_of
from reference.evidence.trial import Trial
from reference.methods.constraint_terms import Weights
from reference.text import say

# Gradient calls. A solver that ends by a looser test of its own does so far sooner.
LONG_SOLVE = 900
# In units of eps, for the inner gradient at the t that suits the answer best.
FAR_OFF = 15.0


def judge_last_solves(
    verdict: Verdict, trials: Sequence[Trial], weights: Sequence[Weights]
) -> None:
    ends = {trial: end for trial in trials if (end := _given_up(trial, weights))}
    text = say(
        "Your inner solver asks for over {count} gradients, and ends at no minimiser.",
        count=LONG_SOLVE,
    )
    place = first_place(ends, lambda trial: unsolved_at(trial, ends[trial]))
    verdict.fault(ends, LOOSE_SOLVES, "inner-unsolved", text, place)


def _given_up(trial: Trial, weights: Sequence[Weights]) -> Stage | None:
    calls = gradient_points(trial)[0]
    if len(calls) <= LONG_SOLVE:
        return None
    last, term = min(((answer_stage(trial, w), w) for w in weights), key=lambda each: each[0].slope)
    if last.solved or not last.slope > FAR_OFF * trial.eps:
        return None
    # Code that keeps its gradients shows no ends, and then the last solve cannot be told.
    begun = max((end.call for end in ends_of(trial, term)), default=len(trial.log))
    return last if sum(call > begun for call in calls) > LONG_SOLVE else None
