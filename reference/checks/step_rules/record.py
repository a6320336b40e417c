"""One search: its trial steps, each with what the rule makes of it."""

import math
from collections.abc import Sequence
from functools import cached_property

from reference.checks.places import Place, rows_to
from reference.checks.step_rules.conditions import TOO_LONG, TOO_SHORT, TOO_STEEP, Rule, standing
from reference.evidence.ray_trials import first_calls, same_step, steps_of
from reference.evidence.trial import Trial
from reference.text import Text, say

# No honest search is longer, and a runaway need not be read to its end.
READ_TRIALS = 60
# A wrong test may pass no step at all. A search this long is taken to have ended at its own cap.
GAVE_UP = 20
# One case can agree with a wrong test by chance.
TELLING_CASES = 2
# The steps that pass span over 1% in every case, so no search needs two trials this close, so many
# trials after one that passed.
SETTLED, LONG_AFTER = 1e-3, 16


class Search:
    """Trials are indexed from 0 here, and numbered from 1 in a `Place`."""

    quantity = say("Trial step, beside the bounds that the method has for it")

    def __init__(self, trial: Trial, rule: Rule) -> None:
        self.trial, self.rule = trial, rule
        firsts = first_calls(trial, "f", "grad")
        stray = next((step.call for step in steps_of(trial) if not step.alpha >= 0), math.inf)
        self.calls = [step.call for step in firsts[:READ_TRIALS]]
        self.steps = [step.alpha for step in firsts[:READ_TRIALS]]
        self.on_ray = sum(call < stray for call in self.calls)
        """How many trials come before any call off the ray, which spoils what follows."""
        self.astray = stray < math.inf
        self.whole = len(firsts) <= READ_TRIALS and not self.astray
        self.objections = [rule(trial.case, step) for step in self.steps]
        self.codes = [found and found.code for found in self.objections]

    @cached_property
    def failed(self) -> bool:
        """A steep rise is no failure here: only some assignments refuse it."""
        if not self.trial.answered:
            return True
        found = self.rule(self.trial.case, float(self.trial.answer))
        return found is not None and found.code != TOO_STEEP

    @cached_property
    def bounds(self) -> list[tuple[float, float]]:
        """Before each trial and after the last: the longest short step, and the shortest long."""
        bounds = [(0.0, math.inf)]
        for step, code in zip(self.steps, self.codes, strict=True):
            short, long = bounds[-1]
            if code == TOO_SHORT:
                short = max(short, step)
            elif code in (TOO_LONG, TOO_STEEP):
                long = min(long, step)
            bounds.append((short, long))
        return bounds

    @property
    def never_settles(self) -> bool:
        """Whether it ran on to a cap of its own, so that an answer which passes is chance."""
        passing = [k for k, code in enumerate(self.codes) if code not in (TOO_LONG, TOO_SHORT)]
        later = self.steps[passing[0] :] if passing else []
        return len(later) > LONG_AFTER and math.isclose(later[-2], later[-1], rel_tol=SETTLED)

    def returns(self, k: int) -> bool:
        return self.trial.answered and same_step(self.steps[k], self.trial.answer)

    def method_steps(self) -> Sequence[object]:
        """What the method does at each trial from the state before it: nothing after a pass."""
        before = zip([TOO_LONG, *self.codes], self.bounds, strict=True)
        return [bounds if code else None for code, bounds in before]

    def place(self, k: int, sequel: Text, *, about: int | None = None) -> Place:
        """At trial `k`. It begins with what the rule makes of trial `about`."""
        if about is not None:
            facts = standing(self.trial.case, self.steps[about], self.objections[about])
            sequel = say("{problem} {advice}", problem=facts, advice=sequel)
        rows = rows_to(k + 1, self.steps, self.method_steps())
        return Place(self.trial, k + 1, sequel, tuple(self.calls[k : k + 1]), self.quantity, rows)
