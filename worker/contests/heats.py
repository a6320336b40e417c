"""A contest's problems, each with the baselines' runs on it. They are the same for all entrants."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from statistics import fmean
from typing import NamedTuple

from reference.cases import Case
from reference.catalogue import get_task
from reference.contests.baselines import settings_of
from reference.contests.progress import Progress, progress_of
from reference.contests.rules import PREFIX, Contest
from reference.contests.task import contest_task, hidden_problems
from reference.evidence.call_log import CallLog
from reference.evidence.trial import Trial
from reference.limits import Limits
from reference.task import Task
from worker.report import BaselineResult, Performance, Profile
from worker.running.variant import public_cases, reference_trial


class Heat(NamedTuple):
    case: Case
    baselines: dict[str, Progress]


def rules_of(task: Task) -> Contest:
    if task.contest is None:
        raise ValueError(f"{task.slug} is no contest.")
    return task.contest


def heats_of(contest: Contest, seed: int | None) -> list[Heat]:
    """The public problems, and with a seed the hidden ones after them."""
    rules = contest.model_dump_json()
    return [*_heats(rules, None), *(() if seed is None else _heats(rules, seed))]


def problems_of(task: Task, seed: int | None) -> list[Trial]:
    """As `run_cases` takes them. A contest has no reference solver, so their logs are empty."""
    contest = rules_of(task)
    return [Trial(heat.case, CallLog(contest.oracles)) for heat in heats_of(contest, seed)]


def baseline_results(contest: Contest, seed: int | None) -> list[BaselineResult]:
    """The strongest first."""
    heats = _heats(contest.model_dump_json(), seed)
    results = (
        BaselineResult(
            task=slug, marks=marks, **dict(performance(contest, [x.baselines[slug] for x in heats]))
        )
        for slug, marks in contest.baselines.items()
    )
    return sorted(results, key=lambda each: -each.digits)


def performance(contest: Contest, runs: Sequence[Progress]) -> Performance:
    def profile(digits: int) -> Profile:
        costs = (run.cost_of(digits) for run in runs)
        return Profile(digits=digits, costs=tuple(sorted(x for x in costs if x is not None)))

    mean = round(fmean(run.digits for run in runs), 2)
    return Performance(digits=mean, profiles=tuple(map(profile, contest.profile_digits)))


@lru_cache(maxsize=16)
def _heats(rules: str, seed: int | None) -> list[Heat]:
    contest = Contest.model_validate_json(rules)
    if seed is None:
        cases = public_cases(contest_task(PREFIX, contest))
    else:
        cases = hidden_problems(contest, seed)
    return [Heat(case, {s: _run(contest, s, case) for s in contest.baselines}) for case in cases]


def _run(contest: Contest, slug: str, case: Case) -> Progress:
    task = replace(get_task(slug), limits=Limits(calls=contest.budget))
    given = replace(case, arguments={**settings_of(task, contest.budget), **case.arguments})
    return progress_of(contest, reference_trial(task, given))
