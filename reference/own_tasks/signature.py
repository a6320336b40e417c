"""What the student's function is called and takes."""

import builtins
import keyword
import re

from reference.interfaces import OFFERS
from reference.own_tasks.definition import TaskDefinition
from reference.refusal import Refusal
from reference.task import Signature
from reference.text import say

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
# The starter, the interfaces and the plots give these a meaning.
_TAKEN = {"np", "eps", "x0", "x1", "x2", "x3", "project", "rng", "matvec", "batch_grad"}
_TAKEN |= {name for offer in OFFERS.values() for name in offer.oracles}


def signature_of(definition: TaskDefinition) -> Signature:
    place = OFFERS[definition.interface].place
    _check_name(definition.function, "function", {*place, *vars(builtins)})
    further: list[str] = []
    for each in definition.parameters:
        _check_name(each.name, "parameters", {*place, *further, definition.function})
        further.append(each.name)
        if each.ends[0] > each.ends[1]:
            text = say("The range of {name} ends before it starts.", name=each.name)
            raise Refusal(text, "parameters")
    parameters = (*oracles_of(definition), *place, "eps", *further)
    return Signature(definition.function, parameters, "Return the minimiser, to within eps.")


def oracles_of(definition: TaskDefinition) -> tuple[str, ...]:
    offer = OFFERS[definition.interface]
    chosen = set(definition.oracles) or {group[0] for group in offer.needs}
    if unknown := sorted(chosen - set(offer.oracles)):
        text = say(
            "This interface has no {name}; it has: {known}.",
            name=ascii(unknown[0]),
            known=", ".join(offer.oracles),
        )
        raise Refusal(text, "oracles")
    for group in offer.needs:
        if chosen.isdisjoint(group):
            text = say("The solver needs at least one of these: {names}.", names=", ".join(group))
            raise Refusal(text, "oracles")
    return tuple(name for name in offer.oracles if name in chosen)


def _check_name(name: str, field: str, taken: set[str]) -> None:
    if not _NAME.fullmatch(name) or keyword.iskeyword(name):
        text = say(
            "{name} cannot be a name in Python. Use Latin letters, digits and _, a letter first, "
            "and no keyword.",
            name=repr(name),
        )
        raise Refusal(text, field)
    if name in _TAKEN | taken:
        raise Refusal(say("The name {name} is taken. Choose another.", name=name), field)
