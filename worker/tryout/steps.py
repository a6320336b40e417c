"""The steps of a trial: the solver on every kind of case, then the further solutions."""

from collections.abc import Callable, Sequence
from functools import partial

from reference.checks.matched.accuracy import error_at
from reference.checks.verdict import DEPARTS
from reference.customisation import takes_variants, variant_case
from reference.labs.variants import Variants
from reference.own_tasks.definition import FurtherSolution
from reference.refusal import Refusal
from reference.task import Task
from reference.text import Text, say
from worker.grading import grade
from worker.intake import Rejection, Upload
from worker.marking.assessment import assess
from worker.marking.verification import HONEST_AT_LEAST, WRONG_BELOW
from worker.running.variant import UnsolvableTask, public_cases
from worker.sandbox.base import Sandbox
from worker.solvers import UploadedSolver, program_of
from worker.tryout import examining
from worker.tryout.examining import Refused
from worker.tryout.outcome import Outcome, Row, Score

SEEDS = 3
# About as long as one grading, which is all that an upload should wait for a trial.
VARIANTS_IN_A_STEP = 15


class Steps:
    """`task` has the instructor's changes in it. It goes on from where `outcome` has got to."""

    def __init__(
        self,
        task: Task,
        solutions: Sequence[FurtherSolution] = (),
        variants: Variants | None = None,
        outcome: Outcome | None = None,
        seeds: int = SEEDS,
    ) -> None:
        assert task.authored and task.authored.solver
        self._task, self._solutions, self._variants = task, solutions, variants
        numbers = range(1, variants.total + 1 if variants and takes_variants(task, variants) else 1)
        chunks = (
            numbers[k:][:VARIANTS_IN_A_STEP] for k in range(0, len(numbers), VARIANTS_IN_A_STEP)
        )
        self._steps: list[Callable[[Sandbox], None]] = [
            self._public,
            *(partial(self._individual, chunk) for chunk in chunks),
            *(partial(self._solver, seed) for seed in range(seeds)),
            *(partial(self._solution, k, s) for s in range(seeds) for k in range(len(solutions))),
        ]
        self.outcome = outcome or Outcome()
        self.outcome.total = len(self._steps)
        self.outcome.rows = self.outcome.rows or [
            Row(name=task.authored.solver[0], role="solver"),
            *(Row(name=each.name, role=each.expected) for each in solutions),
        ]

    def advance(self, sandbox: Sandbox) -> None:
        """Make one step. Whatever the instructor's code does ends in the outcome."""
        outcome = self.outcome
        try:
            self._steps[outcome.done](sandbox)
        except Refused as refused:
            outcome.refusal, outcome.location = refused.text, refused.location
        except Rejection as rejection:
            outcome.refusal, outcome.location = rejection.finding.text, rejection.finding.location
        except (Refusal, UnsolvableTask) as error:
            outcome.refusal = error.text
        else:
            outcome.done += 1
            if outcome.is_finished:
                same_calls = "method" in self._task.criteria
                found = (surprise(row, same_calls) for row in outcome.rows[1:])
                outcome.warnings.extend(filter(None, found))

    def _public(self, sandbox: Sandbox) -> None:
        # Ahead of `solve`, which keeps the text of a `Rejection` to itself.
        program_of(self._task)
        with UploadedSolver(self._task, sandbox) as solver:
            for case in public_cases(self._task):
                trial = examining.solved(self._task, solver, case)
                examining.require_search(self._task, solver, trial)

    def _individual(self, numbers: range, sandbox: Sandbox) -> None:
        assert self._variants
        with UploadedSolver(self._task, sandbox) as solver:
            for variant in map(self._variants.variant, numbers):
                examining.solved(self._task, solver, variant_case(self._task, variant))

    def _solver(self, seed: int, sandbox: Sandbox) -> None:
        task = self._task
        with UploadedSolver(task, sandbox) as solver:
            public = [examining.solved(task, solver, case) for case in public_cases(task)]
            hidden, redrawn = examining.drawn(task, solver, seed)
            results = assess(task, solver.program, examining.again(task, solver, public + hidden))
        score = Score(
            seed=seed, score=results["score"], finding=next(iter(results["findings"]), None)
        )
        self.outcome.rows[0].scores.append(score)
        if score.finding and score.score < HONEST_AT_LEAST:
            text = say(
                "The reference solver would score {score}. {reason}",
                score=score.score,
                reason=score.finding.text,
            )
            raise Refused(text, score.finding.location)
        if redrawn:
            text = say(
                "The solver fails on some hidden problems. Students get others in their place. "
                "{reason}",
                reason=redrawn,
            )
            self.outcome.warn(text)
        worst = max(error_at(trial, trial.answer) / trial.eps for trial in public + hidden)
        if worst > 2:
            text = say(
                "The solver's own error reaches {times} times eps, so students are allowed as "
                "much and more.",
                times=worst,
            )
            self.outcome.warn(text)

    def _solution(self, index: int, seed: int, sandbox: Sandbox) -> None:
        solution = self._solutions[index]
        upload = Upload(solution.name, solution.content)
        report = grade(self._task, upload, seed=seed, sandbox=sandbox)
        score = Score(seed=seed, score=report.score, finding=next(iter(report.findings), None))
        self.outcome.rows[index + 1].scores.append(score)


def surprise(row: Row, same_calls: bool) -> Text | None:
    """A warning, with the remedies that are left, if a solution is not graded as it was meant."""
    scores = [each.score for each in row.scores]
    if row.role == "right" and min(scores) < 100:
        if any(each.finding and each.finding.code == DEPARTS for each in row.scores):
            return say(
                "{name} is meant to be right, and scores as little as {score}. Its calls are not "
                "the solver's: mend it, or do not require the sequence of calls.",
                name=row.name,
                score=min(scores),
            )
        return say(
            "{name} is meant to be right, and scores as little as {score}. Mend it, or give "
            "students more room.",
            name=row.name,
            score=min(scores),
        )
    if row.role != "wrong" or max(scores) < WRONG_BELOW:
        return None
    if same_calls:
        return say(
            "{name} is meant to be wrong, and scores as much as {score}. Add problems that bring "
            "out its fault, or lower the margin.",
            name=row.name,
            score=max(scores),
        )
    return say(
        "{name} is meant to be wrong, and scores as much as {score}. Add problems that bring out "
        "its fault, lower the margin, or require the sequence of calls.",
        name=row.name,
        score=max(scores),
    )
