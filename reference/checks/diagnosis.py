"""Reads the log of a run that failed or missed, to say how it went and from which step."""

from collections.abc import Callable, Sequence

import numpy as np

from reference.checks.answers import course as answers
from reference.checks.conjugate import course as krylov
from reference.checks.constrained import course as constrained
from reference.checks.descent import course as descent
from reference.checks.interval import course as interval
from reference.checks.step_rules import course as step_rules
from reference.checks.stochastic import course as stochastic
from reference.checks.verdict import Verdict
from reference.evidence.iterates.reading import has_iterates
from reference.evidence.trial import Failure, Trial
from reference.problems.rays import Ray
from reference.problems.unimodal import Unimodal
from reference.text import say


def diagnose(unsolved: Sequence[Trial]) -> Verdict:
    """It explains and takes no mark. A failure that is not numerical is its own explanation."""
    verdict = Verdict()
    trials = [trial for trial in unsolved if trial.failure is not Failure.OTHER and len(trial.log)]
    if trials:
        with np.errstate(all="ignore"):
            verdict.notes += _reader(trials[0])(trials).notes
    silent = (
        t for t in unsolved if t.failure is Failure.LIMIT and t.log.oracles and not len(t.log)
    )
    text = say("Your code never gets to its first call: it is stuck in what comes before.")
    verdict.fault(silent, 1.0, "never-calls", text)
    return Verdict(notes=verdict.notes)


def _reader(trial: Trial) -> Callable[[Sequence[Trial]], Verdict]:
    if trial.theory.diagnose:
        return trial.theory.diagnose
    problem, given = trial.case.problem, trial.case.arguments
    if isinstance(problem, Unimodal):
        return interval.diagnose
    if isinstance(problem, Ray):
        return step_rules.diagnose
    if "steps" in given:
        return stochastic.diagnose
    if {"cons", "project"} & set(trial.log.oracles):
        return constrained.diagnose
    if "matvec" in trial.log.oracles:
        return krylov.diagnose
    return descent.diagnose if has_iterates(trial) and "eps" in given else answers.diagnose
