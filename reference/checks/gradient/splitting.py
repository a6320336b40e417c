"""Says what a splitting search did at the step where it leaves its rule."""

from dataclasses import dataclass

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case
from reference.checks.course import Course
from reference.checks.descent.directions import ALIGNED
from reference.checks.descent.recurrence import same_steps
from reference.checks.places import Place, rows_to, shown, told_apart
from reference.checks.verdict import WRONG_METHOD, Rank
from reference.evidence.iterates.moves import CALLS_AT_AN_ITERATE
from reference.evidence.iterates.path import SAME_STEP, Path, cosines
from reference.evidence.iterates.searches import calls_in_step, new_points
from reference.evidence.trial import Trial
from reference.methods.splitting import Splitting
from reference.text import Text, say

# Later trials are so short that rounding blurs their direction and their length.
FIRST_TRIALS = 12
# A run that never splits a step may be a constant step that only reports f.
_WITHOUT_SPLITS = ("off-the-ray", "wrong-condition", "repeated-trial")

Slip = tuple[str, Text, Text, int]
"""The code, the finding, its detail, and the call that shows it."""


@dataclass(frozen=True)
class SearchSlip:
    """A `Cause` for `recurrence.replay`. It has none for a search of another kind."""

    rule: Splitting

    def __call__(self, trial: Trial, path: Path, step: int, predicted: Matrix) -> Course | None:
        first_steps = range(1, min(len(path), FIRST_TRIALS) + 1)
        splits = any(len(_trials(trial, path, k)[0]) > 1 for k in first_steps)
        # An earlier slip may have ended where the rule's other form does.
        for k in (step, *range(1, step)):
            if search := _Search.of(trial, path, k):
                slip = (
                    search.off_the_ray()
                    or search.stands_still(trial)
                    or search.by_the_rule(self.rule)
                )
                if slip and (splits or slip[0] in _WITHOUT_SPLITS):
                    code, text, detail, call = slip
                    taken = _multipliers(path.steps, path.gradients[:-1])
                    rows = rows_to(k, taken, [*taken[: k - 1], search.due(self.rule)])
                    place = Place(trial, k, detail, (call,), say("Multiplier"), rows)
                    return Course(code, text, place, Rank.CAUSE)
        return None


@dataclass(frozen=True)
class _Search:
    """The trials of one step."""

    case: Case
    path: Path
    step: int
    calls: list[int]
    points: Matrix

    @classmethod
    def of(cls, trial: Trial, path: Path, step: int) -> "_Search | None":
        calls, points = _trials(trial, path, step)
        return cls(trial.case, path, step, calls, points) if calls else None

    @property
    def x(self) -> Vector:
        return np.asarray(self.path.points[self.step - 1])

    @property
    def g(self) -> Vector:
        return np.asarray(self.path.gradients[self.step - 1])

    @property
    def tried(self) -> Vector:
        return _multipliers(self.points - self.x, self.g)

    @property
    def first(self) -> float:
        """The multiplier to start from, in the form of the rule that the first trial shows."""
        if self.step > 1:
            last = _multipliers(self.path.steps[self.step - 2], self.path.gradients[self.step - 2])
            if _same(self.tried[0], last):
                return float(last)
        return float(self.case.arguments["alpha0"])

    def due(self, rule: Splitting) -> float:
        return rule.multiplier(self.case, self.x, self.g, self.first)

    def off_the_ray(self) -> Slip | None:
        off = ~(cosines(self.points - self.x, -self.g[None]) >= ALIGNED)[:FIRST_TRIALS]
        # The last new point may be the next iterate, at which f is asked for first.
        if not (off[0] or off[:-1].any()):
            return None
        k = int(np.argmax(off))
        detail = say(
            "from {start}, where the gradient is {gradient}, your search tries {point}.",
            start=shown(self.x),
            gradient=shown(self.g),
            point=shown(self.points[k]),
        )
        text = say("Your code asks for f at a point that is not on the ray along the antigradient.")
        return "off-the-ray", text, detail, self.calls[k]

    def stands_still(self, trial: Trial) -> Slip | None:
        """Such a search ends when its condition has shrunk, which is no fault of the condition."""
        calls = [trial.log.calls[k] for k in calls_in_step(trial, self.path, self.step)]
        count = sum(c.oracle == "f" and np.array_equal(c.point, self.points[0]) for c in calls)
        if len(self.points) > 1 or count <= CALLS_AT_AN_ITERATE:
            return None
        detail = say("all {count} calls are at {point}.", count=count, point=shown(self.points[0]))
        text = say("Your search asks for f at one trial point again and again, and at no other.")
        return "repeated-trial", text, detail, self.calls[0]

    def by_the_rule(self, rule: Splitting) -> Slip | None:
        """None also for trials that do not shrink by one factor: they are another search."""
        factors = (self.tried[1:] / self.tried[:-1])[:FIRST_TRIALS]
        if factors.size and np.ptp(factors) > SAME_STEP:
            return None
        return self._out_of_sequence() or self._ends_elsewhere() or self._misjudges(rule)

    def _out_of_sequence(self) -> Slip | None:
        tried = self.tried[:FIRST_TRIALS]
        sequence = self.first * self.case.arguments["beta"] ** np.arange(tried.size)
        if (same := _same(tried, sequence)).all():
            return None
        k = int(np.argmin(same))
        own, right = told_apart(tried[k], sequence[k])
        detail = say(
            "trial {count} has the multiplier {own}, where the method's has {right}.",
            count=k + 1,
            own=own,
            right=right,
        )
        text = say("Your calls to f do not follow the steps alpha0, alpha0·beta, … in turn.")
        return "wrong-sequence", text, detail, self.calls[k]

    def _ends_elsewhere(self) -> Slip | None:
        if same_steps(self.path.steps[self.step - 1 : self.step], self.points[-1:] - self.x)[0]:
            return None
        last, end = told_apart(self.points[-1], self.path.points[self.step])
        detail = say("your search ends at {last}, and your code goes to {end}.", last=last, end=end)
        text = say("Your step does not go to the point at which your search ends.")
        return "untried-step", text, detail, self.calls[-1]

    def _misjudges(self, rule: Splitting) -> Slip | None:
        tried, due = self.tried, self.due(rule)
        if _same(due, tried[-1]):
            return None
        k = int(np.argmin(np.abs(tried - max(due, tried[-1]))))
        required = rule.required(self.case, tried[k], float(np.linalg.norm(self.g)))
        here = self.path.values[self.step - 1]
        before, after, bound = told_apart(
            here, self.case.problem.f(self.points[k]), here - required
        )
        detail = say(
            "the multiplier {alpha} takes f from {before} to {after}, and the condition asks for "
            "less than {bound}.",
            alpha=shown(tried[k]),
            before=before,
            after=after,
            bound=bound,
        )
        code = "wrong-condition"
        if tried[-1] > due:
            text = say("Your search ends at a step that fails the condition.")
        elif required or (np.diff(self.path.values) >= 0).any():
            text = say("Your search refuses a step that meets the condition.")
        else:
            code = WRONG_METHOD
            text = say("Your search refuses a step that lowers f.")
        return code, text, detail, self.calls[k]


def _trials(trial: Trial, path: Path, step: int) -> tuple[list[int], Matrix]:
    """The step's calls to f at points that are not earlier iterates."""
    earlier = {x.tobytes() for x in path.points[:step]}
    calls = [
        index
        for index in calls_in_step(trial, path, step)
        if (call := trial.log.calls[index]).oracle == "f"
        and np.asarray(call.point).tobytes() not in earlier
    ]
    return new_points(trial, calls, path.points[step - 1])


def _multipliers(moves: Matrix, gradients: Matrix) -> Vector:
    return np.asarray(-np.sum(moves * gradients, axis=-1) / np.sum(gradients**2, axis=-1))


def _same(first: Vector | float, second: Vector | float) -> np.ndarray:
    return np.isclose(first, second, rtol=SAME_STEP, atol=0)
