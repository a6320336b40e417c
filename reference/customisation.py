"""An instructor's changes to a task. They are stored as JSON, so fields may only be added."""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from reference.cases import Case, Family
from reference.checks.descent.accuracy import small_gradient
from reference.contests.rules import Contest
from reference.formulas.own_functions import OwnFunction, checked_tree, domain_of, own_case
from reference.labs.variants import Variant, Variants, about_variant
from reference.limits import Limits
from reference.refusal import Refusal
from reference.task import Task
from reference.text import say
from reference.theory import StoppingRule

MAX_OWN_FUNCTIONS = 20
MAX_CALLS = 300_000
MAX_WALL_SECONDS = 30
VARIANT_KIND = say("individual variant").template
Module = Annotated[str, Field(pattern=r"^[A-Za-z_][A-Za-z0-9_.]{0,99}$")]


class LimitChanges(BaseModel):
    """The upper bounds keep one submission from holding a worker for long."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    cpu_seconds: Annotated[float, Field(ge=0.5, le=20)] | None = None
    wall_seconds: Annotated[float, Field(ge=1, le=MAX_WALL_SECONDS)] | None = None
    calls: Annotated[int, Field(ge=10, le=MAX_CALLS)] | None = None
    memory_mb: Annotated[int, Field(ge=32, le=1024)] | None = None


class Customisation(BaseModel):
    """The default changes nothing."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    contest: Contest | None = None
    """The rules, if the task is a contest."""
    weights: dict[str, Annotated[float, Field(ge=0, le=1000)]] = {}
    """By criterion; all of them together are scaled to 100."""
    eps_factor: Annotated[float, Field(ge=1e-4, le=1e4)] = 1.0
    """Multiplies `eps` in the catalogue's cases."""
    limits: LimitChanges = LimitChanges()
    refused_forms: tuple[str, ...] = ()
    stopping_rules: tuple[StoppingRule, ...] = ()
    """Accepted besides the test on the gradient."""
    allowed_imports: Annotated[tuple[Module, ...], Field(max_length=30)] = ()
    forbidden_imports: Annotated[tuple[Module, ...], Field(max_length=30)] = ()
    own_functions: Annotated[tuple[OwnFunction, ...], Field(max_length=MAX_OWN_FUNCTIONS)] = ()
    variants: Variants | None = None
    """Those of the lab that the task is a part of."""

    def with_limits(self, offer: Mapping[str, float]) -> "Customisation":
        limits = LimitChanges.model_validate({**dict(self.limits), **offer})
        return self.model_copy(update={"limits": limits})


def has_eps(task: Task) -> bool:
    return "eps" in task.signatures[0].parameters


def stops_on_the_gradient(task: Task) -> bool:
    """Whether other stopping rules can be accepted in its place."""
    checks = (inspect.unwrap(each.function) for each in task.criteria["accuracy"])
    given = set(task.signatures[0].parameters)
    return small_gradient in checks and "eps" in given and bool(given & {"grad", "jac"})


def customise(task: Task, changes: Customisation, variant: int | None = None) -> Task:
    """Raises `Refusal` for changes that do not fit the task."""
    _check(task, changes)
    public, hidden = _own_cases(task, changes.own_functions)
    scaled = partial(_with_eps_times, changes.eps_factor)
    families = (replace(each, draw=partial(_drawn, scaled, each)) for each in task.hidden)
    forbidden = dict.fromkeys([*task.forbidden_imports, *changes.forbidden_imports])
    changed = replace(
        task,
        public=(*map(scaled, task.public), *public),
        # Own functions come last, so that the other hidden cases keep their draws.
        hidden=(*families, *hidden),
        weighting=task.weights | changes.weights,
        limits=_limits(task.limits, changes.limits),
        forbidden_imports=tuple(name for name in forbidden if name not in changes.allowed_imports),
        refused_forms=frozenset(changes.refused_forms),
        theory=replace(task.theory, stopping_rules=frozenset(changes.stopping_rules)),
    )
    return with_variant(changed, changes.variants, variant)


def takes_variants(task: Task, variants: Variants | None) -> bool:
    return variants is not None and domain_of(task) == variants.variant(1).domain


def with_variant(task: Task, variants: Variants | None, variant: int | None) -> Task:
    """With that variant as its last public case; unchanged if it takes no such function."""
    if variants is None or variant is None or not takes_variants(task, variants):
        return task
    return replace(task, public=(*task.public, variant_case(task, variants.variant(variant))))


def variant_case(task: Task, variant: Variant) -> Case:
    function = OwnFunction(
        formula=variant.formula, start=variant.start, interval=variant.interval, eps=variant.eps
    )
    with about_variant(variant.number):
        case = own_case(task, function)
    return replace(case, name=variant.case_name, kind=VARIANT_KIND, description=variant.plain)


def _limits(usual: Limits, changes: LimitChanges) -> Limits:
    """Code that prints each step prints more in a longer run, so its output grows with calls."""
    changed = usual.model_dump() | changes.model_dump(exclude_none=True)
    growth = max(changed["calls"] / max(usual.calls, Limits().calls), 1)
    return Limits(**changed | {"output_bytes": round(growth * usual.output_bytes)})


def _check(task: Task, changes: Customisation) -> None:
    if task.contest:
        _check_contest(changes)
    elif changes.contest:
        raise Refusal(say("This task is no contest."), "contest")
    _only("weights", changes.weights, task.weights)
    _only("refused_forms", changes.refused_forms, task.forms)
    _only("allowed_imports", changes.allowed_imports, task.forbidden_imports)
    if not sum((task.weights | changes.weights).values()) > 0:
        raise Refusal(say("At least one criterion must have a weight."), "weights")
    if task.forms and set(changes.refused_forms) == set(task.forms):
        raise Refusal(say("At least one form of the method must be accepted."), "refused_forms")
    if changes.eps_factor != 1 and not has_eps(task):
        raise Refusal(say("This task has no eps."), "eps_factor")
    if changes.stopping_rules and not stops_on_the_gradient(task):
        raise Refusal(say("This task has no other stopping rules."), "stopping_rules")
    if "numpy" in changes.forbidden_imports:
        raise Refusal(
            say("NumPy cannot be forbidden: the starter imports it."), "forbidden_imports"
        )


def _check_contest(changes: Customisation) -> None:
    misfits = {
        "weights": changes.weights,
        "own_functions": changes.own_functions,
        "limits": changes.limits.calls,
    }
    for field in filter(misfits.get, misfits):
        raise Refusal(say("A contest's marks, problems and calls are set by its rules."), field)


def _only(field: str, given: Iterable[str], known: Iterable[str]) -> None:
    if unknown := sorted(set(given) - set(known)):
        text = say(
            "This task has no {name}; it has: {known}.",
            name=repr(unknown[0][:100]),
            known=", ".join(known) or "–",
        )
        raise Refusal(text, field)


def _own_cases(task: Task, functions: Iterable[OwnFunction]) -> tuple[list[Case], list[Family]]:
    public, hidden = [], []
    for number, function in enumerate(functions, start=1):
        try:
            checked_tree(task, function)
            if function.hidden:
                hidden.append(Family(partial(own_case, task, function)))
            else:
                public.append(own_case(task, function))
        except Refusal as refusal:
            raise about_function(number, refusal) from None
    return public, hidden


def about_function(number: int, refusal: Refusal) -> Refusal:
    text = say("Function {number}: {reason}", number=number, reason=refusal.text)
    return Refusal(text, "own_functions")


def _drawn(change: "partial[Case]", family: Family, rng: np.random.Generator) -> Case:
    return change(family.draw(rng))


def _with_eps_times(factor: float, case: Case) -> Case:
    if factor == 1:
        return case
    return replace(case, arguments={**case.arguments, "eps": factor * case.arguments["eps"]})
