"""Where a search first leaves the sequence alpha0, alpha0·beta, … of Armijo's rule."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from reference.checks.course import Course
from reference.checks.places import told_apart
from reference.checks.step_rules.conditions import sufficient_decrease
from reference.checks.step_rules.departures import departure, ending, no_start, passed_over
from reference.checks.step_rules.record import Search
from reference.checks.verdict import DEPARTS
from reference.evidence.ray_trials import same_step, was_called
from reference.evidence.trial import Trial
from reference.text import Text, say

# Far below the first step, rounding of x + α·d blurs the ratio.
SHARP_ABOVE, SAME_RATIO = 1e-6, 1e-4


class Backtracking(Search):
    quantity = say("Trial step")

    def __init__(self, trial: Trial) -> None:
        super().__init__(trial, sufficient_decrease)
        self.ratios = [
            after / before
            for before, after in pairwise(self.steps)
            if after > SHARP_ABOVE * self.steps[0]
        ]
        # A task of an instructor's own may leave the constants to the student.
        given = trial.case.arguments
        self.first = given.get("alpha0", next(iter(self.steps), 1.0))
        self.factor = given.get("beta", next(iter(self.ratios), 0.5))

    @cached_property
    def failed(self) -> bool:
        if not {"alpha0", "beta"} <= set(self.trial.case.arguments):
            return super().failed
        trial = self.trial
        return not (trial.answered and same_step(trial.answer, trial.baseline.answer))

    @property
    def even(self) -> bool:
        return all(math.isclose(each, self.ratios[0], rel_tol=SAME_RATIO) for each in self.ratios)

    @property
    def skips(self) -> bool:
        """Whether a right answer came without the trials that show it to be the first to pass."""
        if self.failed:
            return False
        step = self.first
        while step > self.trial.answer or same_step(step, self.trial.answer):
            if not was_called(self.trial, "f", step) or not self.factor < 1:
                return True
            step *= self.factor
        return False

    def method_steps(self) -> list[float | None]:
        before = zip(self.steps, self.codes, strict=True)
        return [self.first, *(step * self.factor if code else None for step, code in before)]


def first_departure(
    search: Backtracking, every: Sequence[Backtracking], cap: int | None
) -> Course | None:
    if found := no_start(search):
        return found
    for k, right in enumerate(search.method_steps()[: search.on_ray]):
        if right is None:
            return passed_over(search, k - 1)
        if not math.isclose(search.steps[k], right, rel_tol=SAME_RATIO):
            own, method = told_apart(search.steps[k], right)
            detail = say(
                "your trial is {own}, and the method's is {method}.", own=own, method=method
            )
            if not k:
                return departure(*_first_step(every), search.place(k, detail))
            detail = say(
                "your next trial is {own}, {ratio} times the last. With beta = {beta} it is "
                "{method}.",
                own=own,
                ratio=search.steps[k] / search.steps[k - 1],
                beta=search.factor,
                method=method,
            )
            return departure(*_factor(search, k, every), search.place(k, detail))
    found = ending(search, cap)
    if found is None or found.code != "wrong-return" or search.codes[-1]:
        return found
    if not same_step(search.trial.answer, search.steps[-1] * search.factor):
        return found
    text = say("The answer is the step after the first one that passes.")
    return found._replace(code="one-step-late", text=text)


def _constant(values: Sequence[float]) -> bool:
    return len(values) > 2 and all(math.isclose(x, values[0], rel_tol=SAME_RATIO) for x in values)


def _first_step(every: Sequence[Backtracking]) -> tuple[str, Text]:
    begun = [each for each in every if each.steps]
    if _constant([each.steps[0] for each in begun]):
        step = begun[0].steps[0]
        # The step may be right, and the point built without it.
        if any(len(each.steps) > 1 for each in begun):
            text = say("Your first trial point is x + {step}·d whatever alpha0 is.", step=step)
        else:
            text = say("The only trial point that you ever ask for is x + {step}·d.", step=step)
        return "constant-ignored", text
    if all(same_step(each.steps[0], each.first * each.factor) for each in begun):
        return "first-step-skipped", say("Your first trial step is alpha0·beta, and not alpha0.")
    return DEPARTS, say("Your first trial step is not alpha0.")


def _factor(search: Backtracking, k: int, every: Sequence[Backtracking]) -> tuple[str, Text]:
    ratio = search.steps[k] / search.steps[k - 1]
    if _constant([each.ratios[0] for each in every if each.ratios]) and search.even:
        text = say("You multiply the step by {ratio} whatever beta is.", ratio=ratio)
        return "constant-ignored", text
    if ratio > 1:
        return "wrong-way", say("After a step that is too long you try a longer one.")
    return DEPARTS, say("Your step does not shrink by the factor beta.")
