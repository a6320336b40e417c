"""Which of the catalogue's methods can run in a contest, and with what arguments."""

from collections.abc import Collection
from statistics import median_low
from typing import Any

from reference.cases import RandomStream
from reference.catalogue import all_tasks
from reference.interfaces import OFFERS, Interface
from reference.task import Task

# Fine enough that a baseline stops only when it has every digit or no budget.
EPS = 1e-10
# Bounds on the curvature tell a method about its problem, and entrants are given none.
_KNOWLEDGE = {"L", "mu"}


def eligible(interface: Interface, oracles: Collection[str]) -> list[Task]:
    """Those that minimise from the interface's place with no more than these oracles."""
    place = set(OFFERS[interface].place)

    def fits(task: Task) -> bool:
        wanted = set(task.signatures[0].parameters)
        given = {*oracles, *place, *settings_of(task, budget=1)}
        minimises = hasattr(task.public[0].problem, "minimiser") and len(task.signatures) == 1
        return minimises and place <= wanted <= given and not wanted.isdisjoint(oracles)

    return list(filter(fits, all_tasks()))


def settings_of(task: Task, budget: int) -> dict[str, Any]:
    """A method's own constants are the usual ones of its task's public cases."""
    settings: dict[str, Any] = {}
    for name in set(task.signatures[0].parameters) - _KNOWLEDGE - {"a", "b"}:
        values = [case.arguments.get(name) for case in task.public]
        if isinstance(values[0], RandomStream):
            settings[name] = RandomStream(0)
        elif numbers := [each for each in values if isinstance(each, int | float)]:
            settings[name] = median_low(numbers)
    return settings | {"eps": EPS, "steps": budget}
