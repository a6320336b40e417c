"""What an instructor can choose from, in their language."""

from typing import Any, NamedTuple

from assignments.titles import task_title
from assignments.wording import translated
from reference.contests.baselines import eligible
from reference.contests.choosing import usual
from reference.interfaces import OFFERS, Interface


class Baseline(NamedTuple):
    task: str
    title: str
    needs: list[str]


class Options(NamedTuple):
    interface: Interface
    name: str
    oracles: tuple[str, ...]
    families: dict[str, str]
    baselines: list[Baseline]
    defaults: dict[str, Any]


def options_of(interface: Interface) -> Options:
    offer = OFFERS[interface]
    baselines = [
        Baseline(
            task.slug,
            task_title(task.slug),
            [name for name in offer.oracles if name in task.signatures[0].parameters],
        )
        for task in eligible(interface, offer.oracles)
    ]
    families = {name: translated(family.name) for name, family in offer.families.items()}
    name = translated(offer.name)
    return Options(interface, name, offer.oracles, families, baselines, usual(interface))
