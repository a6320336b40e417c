"""A contest as a task: its function, its problems and its statement."""

import zlib
from dataclasses import replace

import numpy as np

from reference.cases import Case
from reference.contests.baselines import EPS
from reference.contests.rules import FUNCTION, TITLE, Contest
from reference.contests.statement import statement
from reference.limits import Limits
from reference.task import Authored, Signature, Task
from reference.translation import LANGUAGES


def contest_task(slug: str, contest: Contest) -> Task:
    costs = ", ".join(f"{name} costs {cost}" for name, cost in contest.costs.items())
    summary = f"Come as close to the minimum as the budget allows: {costs}."
    signature = Signature(FUNCTION, contest.parameters, summary)
    statements = {language: statement(contest, language) for language in LANGUAGES}
    weights = {"accuracy": contest.accuracy_marks, "baselines": 100 - contest.accuracy_marks}
    return Task(
        package="",
        title=TITLE,
        position=0,
        public=tuple(public_problems(contest)),
        hidden=(),
        criteria={name: () for name in weights if name == "accuracy" or contest.baselines},
        weighting=weights,
        limits=Limits(calls=contest.budget),
        authored=Authored(slug, (signature,), statements),
        contest=contest,
    )


def public_problems(contest: Contest) -> list[Case]:
    cases = (contest.offer.families[name].public(EPS)[0] for name in contest.families)
    return [_priced(contest, case) for case in cases]


def hidden_problems(contest: Contest, seed: int) -> list[Case]:
    """Each is drawn afresh, and does not depend on which other families are chosen."""
    drawn = [
        contest.offer.families[name].draw(
            EPS, number, np.random.default_rng([zlib.crc32(name.encode()), number + 1, seed])
        )
        for name in contest.families
        for number in range(contest.problems)
    ]
    return [
        replace(_priced(contest, case), name=f"hidden-{number}", hidden=True)
        for number, case in enumerate(drawn, start=1)
    ]


def _priced(contest: Contest, case: Case) -> Case:
    given = case.arguments
    oracles = {name: replace(given[name], cost=cost) for name, cost in contest.costs.items()}
    place = {name: given[name] for name in contest.offer.place}
    return replace(case, arguments={**oracles, **place, "budget": contest.budget})
