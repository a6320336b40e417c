"""Which trace a public case has, and what the theory expects of it."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from reference.arrays import Matrix
from reference.cases import Numbers
from reference.evidence.call_log import CallLog
from reference.evidence.iterates.reading import whole_path
from reference.evidence.matched.progress import progress_of
from reference.evidence.stochastic.proposals import proposals_of
from reference.evidence.trial import Trial, per_trial
from reference.problems.energies import Energy
from reference.problems.rays import Ray
from reference.problems.terraces import Terraces
from reference.problems.unimodal import Unimodal
from reference.task import Task
from reference.theory import SINGULAR, Matched
from worker.plots import series
from worker.report import CaseResult, Finding, Series, Trace, TraceKind
from worker.running.trials import ExecutedTrial
from worker.showing.causes import marked_steps

logger = logging.getLogger(__name__)

# No check has read the log of a run that never answered, and it may be as long as the limit.
MOST_CALLS_READ = 600


def with_traces(
    task: Task,
    trials: Sequence[ExecutedTrial],
    results: Sequence[CaseResult],
    findings: Sequence[Finding] = (),
) -> tuple[CaseResult, ...]:
    traced, steps = [], marked_steps(findings)
    for trial, result in zip(trials, results, strict=True):
        try:
            trace = trace_of(task, trial, steps.get(trial.case.name))
        except Exception:
            # A missing picture must not cost a grade.
            logger.exception("No trace of %s in %s", trial.case.name, task.slug)
            trace = None
        traced.append(result.model_copy(update={"trace": trace}))
    return tuple(traced)


def trace_of(task: Task, trial: ExecutedTrial, marked: int | None = None) -> Trace | None:
    """None for a hidden or skipped case, and for a task whose calls show no progress.

    Thinning spares the `marked` step.
    """
    if trial.case.hidden or trial.execution is None or (kind := _kind(trial)) is None:
        return None
    with np.errstate(all="ignore"):
        beginning = _beginning(trial)
        own = _reader(trial)(beginning, marked).model_copy(update={"cut": beginning is not trial})
        reference = _whole_series(trial.baseline)
    order = task.theory.order
    return Trace(kind=kind, own=own, reference=reference, ratio=_ratio(trial), order=order)


@per_trial
def _whole_series(trial: Trial) -> Series:
    return _reader(trial)(trial, None)


def _kind(trial: Trial) -> TraceKind | None:
    case, oracles = trial.case, set(trial.log.oracles)
    if isinstance(case.problem, Unimodal):
        # A secant's interval need not shrink, so it says nothing of the error.
        return "iterates" if "df" in oracles else "interval"
    if isinstance(case.problem, Ray):
        return "step"
    if isinstance(case.problem, Energy):
        return "chain"
    minimiser = getattr(case.problem, "minimiser", None)
    # On a mosaic of tiles no point is nearer to the minimum than another.
    if isinstance(case.problem, Terraces):
        return None
    if minimiser is None or case.answer != Numbers(minimiser.shape):
        return None
    # Which of an unknown method's values are at iterates, nobody can tell.
    if isinstance(trial.theory, Matched) and not oracles <= {"grad", "hess"}:
        return "records"
    if oracles & {"grad", "jac", "batch_grad", "subgrad"}:
        return "iterates"
    return "records" if "f" in oracles else None


def _reader(trial: Trial) -> Callable[[Trial, int | None], Series]:
    kind = _kind(trial)
    if kind == "interval":
        return series.of_interval
    if "df" in trial.log.oracles:
        return series.of_slopes
    if kind == "step":
        return series.of_step
    if kind == "chain":
        return lambda each, marked: series.of_points(each, _chain(each), None, marked)
    problem = trial.case.problem
    metric = np.eye(problem.minimiser.size) if _ratio(trial) is None else problem.curvature
    if kind == "records":
        return lambda each, marked: series.of_points(each, _records(each), metric, marked)
    return lambda each, marked: series.of_points(each, whole_path(each).points, metric, marked)


def _beginning(trial: Trial) -> Trial:
    if trial.answered or len(trial.log) <= MOST_CALLS_READ:
        return trial
    log = CallLog(trial.log.oracles)
    log.calls = trial.log.calls[:MOST_CALLS_READ]
    return replace(trial, log=log, derived={})


def _records(trial: Trial) -> Matrix:
    if isinstance(trial.theory, Matched):
        progress = progress_of(trial)
        return progress.points[progress.leaders]
    proposals = proposals_of(trial)
    return proposals.states(proposals.records())[0]


def _chain(trial: Trial) -> Matrix:
    """From x0, so that row k is the state after step k."""
    given = trial.case.arguments
    states = np.reshape(trial.answer if trial.answered else [], (-1, given["x0"].size))
    has_start = len(states) > given.get("steps", 0) and np.array_equal(states[0], given["x0"])
    return states if has_start or not len(states) else np.vstack([given["x0"], states])


def _ratio(trial: Trial) -> float | None:
    problem = trial.case.problem
    if trial.theory.ratio is None or (
        hasattr(problem, "spectrum") and problem.spectrum[0] <= SINGULAR
    ):
        return None
    ratio = trial.theory.ratio_on(trial.case)
    return ratio if 0 < ratio < 1 else None
