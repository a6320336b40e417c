"""From what an instructor gave to whole rules that make sense."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from reference.contests.baselines import eligible
from reference.contests.rules import INTERFACES, MAX_BASELINES, Contest
from reference.interfaces import OFFERS, Interface
from reference.refusal import Refusal
from reference.text import say

# Calls in one grading, if every problem is given its whole budget: a few seconds of a worker.
MAX_CALLS = 60_000

USUAL_COSTS = {"f": 1, "grad": 2, "hess": 6, "residual": 1, "jac": 2}
_USUAL_ORACLES = {
    Interface.UNCONSTRAINED: ("f", "grad"),
    Interface.INTERVAL: ("f",),
    Interface.LEAST_SQUARES: ("residual", "jac"),
}
# Weak, middling and strong, each the first of its row that can run.
_USUAL_BASELINES = (
    ("gradient-armijo", "random-descent", "dichotomy", "levenberg-marquardt"),
    ("dfp", "hooke-jeeves", "golden-section", "gauss-newton"),
    ("newton", "bfgs", "nelder-mead", "brent"),
)
_USUAL_MARKS = 10.0


def usual(interface: Interface, oracles: Collection[str] | None = None) -> dict[str, Any]:
    """The budgets leave the strongest baseline a few digits short of all."""
    offer = OFFERS[interface]
    given = [name for name in offer.oracles if name in (oracles or _USUAL_ORACLES[interface])]
    able = {task.slug for task in eligible(interface, given)}
    chosen = (next(filter(able.__contains__, row), None) for row in _USUAL_BASELINES)
    if interface is Interface.UNCONSTRAINED:
        budget = 40 if "grad" in given else 150
    else:
        budget = 10 if "jac" in given else 20
    return {
        "interface": interface,
        "oracles": tuple(given),
        "costs": {name: USUAL_COSTS[name] for name in given},
        "budget": budget,
        # A minimum at an end is found by the first two calls.
        "families": tuple(name for name in offer.families if name != "end"),
        "problems": 4,
        "digits": 12,
        "baselines": dict.fromkeys(filter(None, chosen), _USUAL_MARKS),
    }


def completed(given: Mapping[str, Any], before: Contest | None = None) -> dict[str, Any]:
    """What is left out stays as it was, or is the usual where it depends on what has changed."""
    interface = given.get("interface", before.interface if before else INTERFACES[0])
    if interface not in INTERFACES:
        known = ", ".join(INTERFACES)
        raise Refusal(say("A contest's interface is one of: {known}.", known=known), "interface")
    kept = dict(before) if before and before.interface == interface else {}
    oracles = given.get("oracles", kept.get("oracles"))
    fields = usual(Interface(interface), oracles)
    if kept and set(oracles or ()) != set(kept["oracles"]):
        del kept["baselines"]
    costs = fields["costs"] | {k: v for k, v in kept.get("costs", {}).items() if k in oracles}
    return fields | kept | dict(given) | {"costs": costs | dict(given.get("costs", {}))}


def checked(contest: Contest) -> Contest:
    """With its lists in one order, so that the same rules never make a new version."""
    offer = contest.offer
    _only("oracles", contest.oracles, offer.oracles)
    for group in offer.needs:
        if set(group).isdisjoint(contest.oracles):
            names = ", ".join(group)
            raise Refusal(say("Entrants need at least one of: {names}.", names=names), "oracles")
    _only("costs", contest.costs, contest.oracles)
    _only("families", contest.families, offer.families)
    if not contest.families:
        raise Refusal(say("Choose at least one family of problems."), "families")
    able = [task.slug for task in eligible(contest.interface, contest.oracles)]
    _only("baselines", contest.baselines, able)
    oracles = tuple(name for name in offer.oracles if name in contest.oracles)
    ordered = {
        "oracles": oracles,
        "costs": {name: contest.costs[name] for name in oracles},
        "families": tuple(name for name in offer.families if name in contest.families),
        "baselines": {slug: contest.baselines[slug] for slug in able if slug in contest.baselines},
    }
    contest = contest.model_copy(update=ordered)
    _check_sizes(contest)
    return contest


def _check_sizes(contest: Contest) -> None:
    if len(contest.baselines) > MAX_BASELINES:
        text = say("A contest has at most {most} baselines.", most=MAX_BASELINES)
        raise Refusal(text, "baselines")
    if contest.accuracy_marks < 0:
        raise Refusal(say("The marks for the baselines add up to more than 100."), "baselines")
    for name, cost in contest.costs.items():
        if cost > contest.budget:
            text = say("One call of {name} costs more than the whole budget.", name=name)
            raise Refusal(text, "budget")
    if (calls := contest.hidden_count * (contest.budget // contest.cheapest)) > MAX_CALLS:
        text = say(
            "One grading could take {calls} calls, and the limit is {most}. "
            "Lower the budget or the number of problems.",
            calls=calls,
            most=MAX_CALLS,
        )
        raise Refusal(text, "budget")


def _only(field: str, given: Iterable[str], known: Collection[str]) -> None:
    if unknown := sorted(set(given) - set(known)):
        text = say(
            "{name} does not fit this contest. These do: {known}.",
            name=ascii(unknown[0]),
            known=", ".join(known) or "–",
        )
        raise Refusal(text, field)
