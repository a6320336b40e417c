"""Which trace a public case has, and what the theory expects of it."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from reference.arrays import Matrix
from reference.cases import Case, Numbers
from reference.problems.energies import Energy
from reference.problems.rays import Ray
from reference.problems.unimodal import Unimodal
from reference.task import Check, Task
from worker.call_log import CallLog
from worker.checks.descent_rate import SINGULAR, steepest_ratio
from worker.checks.iterates import path_of
from worker.checks.proposals import proposals_of
from worker.plots import series
from worker.report import CaseResult, Series, Trace, TraceKind
from worker.trial import Trial

logger = logging.getLogger(__name__)

# No check has read the log of a run that never answered, and it may be as long as the limit.
MOST_CALLS_READ = 600


def with_traces(
    task: Task, trials: Sequence[Trial], results: Sequence[CaseResult]
) -> tuple[CaseResult, ...]:
    traced = []
    for trial, result in zip(trials, results, strict=True):
        try:
            trace = trace_of(task, trial)
        except Exception:
            # A missing picture must not cost a grade.
            logger.exception("No trace of %s in %s", trial.case.name, task.slug)
            trace = None
        traced.append(result.model_copy(update={"trace": trace}))
    return tuple(traced)


def trace_of(task: Task, trial: Trial) -> Trace | None:
    """None for a hidden or skipped case, and for a task whose calls show no progress."""
    if trial.case.hidden or trial.execution is None or (kind := _kind(trial)) is None:
        return None
    ratio = _ratio(task, trial.case)
    with np.errstate(all="ignore"):
        read = _reader(task, trial, kind, energy=ratio is not None)
        beginning = _beginning(trial)
        own = read(beginning).model_copy(update={"cut": beginning is not trial})
        reference = read(trial.baseline)
    order = 2.0 if _check(task, "descent_rate.quadratic") else None
    return Trace(kind=kind, own=own, reference=reference, ratio=ratio, order=order)


def _kind(trial: Trial) -> TraceKind | None:
    case, oracles = trial.case, set(trial.log.oracles)
    if isinstance(case.problem, Unimodal):
        return "interval"
    if isinstance(case.problem, Ray):
        return "step"
    if isinstance(case.problem, Energy):
        return "chain"
    minimiser = getattr(case.problem, "minimiser", None)
    if minimiser is None or case.answer != Numbers(minimiser.shape):
        return None
    if oracles & {"grad", "jac", "batch_grad"}:
        return "iterates"
    return "records" if "f" in oracles else None


def _reader(
    task: Task, trial: Trial, kind: TraceKind, *, energy: bool
) -> Callable[[Trial], Series]:
    if kind == "interval":
        return series.of_interval
    if kind == "step":
        return series.of_step
    if kind == "chain":
        return lambda each: series.of_points(each, _chain(each), None)
    problem = trial.case.problem
    metric = problem.curvature if energy else np.eye(problem.minimiser.size)
    if kind == "records":
        return lambda each: series.of_points(each, _records(each), metric)
    return lambda each: series.of_points(each, _iterates(task, each), metric)


def _beginning(trial: Trial) -> Trial:
    if trial.answered or len(trial.log) <= MOST_CALLS_READ:
        return trial
    log = CallLog(trial.log.oracles)
    log.calls = trial.log.calls[:MOST_CALLS_READ]
    return replace(trial, log=log, derived={})


def _iterates(task: Task, trial: Trial) -> Matrix:
    """By the rule that the task's checks use, so that the picture shows what was judged."""
    if "batch_grad" in trial.log.oracles:
        asked = trial.log.points("batch_grad").reshape(-1, trial.case.problem.minimiser.size)
        points = np.vstack([asked, trial.answer]) if trial.answered else asked
        return points[np.diff(points, axis=0, prepend=np.nan).any(axis=1)]
    checks = (each for group in task.criteria.values() for each in group)
    usual = "jacobians" if "jac" in trial.log.oracles else "gradients"
    rule = next((each.options["path"] for each in checks if "path" in each.options), usual)
    return path_of(trial, rule).points


def _records(trial: Trial) -> Matrix:
    proposals = proposals_of(trial)
    return proposals.states(proposals.records())[0]


def _chain(trial: Trial) -> Matrix:
    states = trial.answer if trial.answered else []
    return np.reshape(states, (-1, trial.case.problem.minimiser.size))


def _ratio(task: Task, case: Case) -> float | None:
    if contraction := _check(task, "interval_cost.contraction"):
        return float(contraction.options["theory"])
    linear = _check(task, "descent_rate.linear")
    if linear is None or case.problem.spectrum[0] <= SINGULAR:
        return None
    ratio = float(linear.options.get("q", steepest_ratio)(case))
    return ratio if 0 < ratio < 1 else None


def _check(task: Task, name: str) -> Check | None:
    return next((each for each in task.criteria.get("convergence", ()) if each.name == name), None)
