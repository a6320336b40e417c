"""The trial of changed tests, with its refusals and warnings in the reader's language."""

from collections.abc import Mapping
from typing import Any, TypeVar

import pydantic
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.translation import gettext as _

from assignments.publishing.versions import base_task
from assignments.wording import translated
from reference.customisation import Customisation
from reference.refusal import Refusal
from worker.marking.vetting import vet

Settings = TypeVar("Settings", bound=pydantic.BaseModel)


class LimitsTooLow(ValidationError):
    """A refusal that comes with the limits at which the tests would pass."""

    def __init__(self, field: str, reason: str, offer: Mapping[str, float]) -> None:
        super().__init__({field: reason})
        self.offer = dict(offer)


def vetted(task_slug: str, customisation: Customisation, *, by_field: bool = True) -> list[str]:
    """Runs solvers for seconds, so call it outside any transaction."""
    try:
        task = base_task(task_slug, customisation)
        return [translated(text, task_slug) for text in vet(task, customisation)]
    except Refusal as refusal:
        reason = translated(refusal.text, task_slug)
        field = refusal.field if by_field and refusal.field else NON_FIELD_ERRORS
        if refusal.offer:
            raise LimitsTooLow(field, reason, refusal.offer) from refusal
        raise ValidationError({field: reason}) from refusal


def parsed(model: type[Settings], given: Any, field: str = "") -> Settings:
    """A refusal is of `field`, or else of the model's own field that is at fault."""
    try:
        return model.model_validate(given)
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        path = [*filter(None, [field]), *first["loc"]]
        place = ".".join(str(part)[:100] for part in path)
        refusal = _("The value of %(place)s is not accepted: %(reason)s.")
        reason = refusal % {"place": ascii(place), "reason": first["msg"]}
        known = field or (path and path[0] in model.model_fields)
        raise ValidationError({str(path[0]): reason} if known else reason) from error


def changed_meanwhile() -> ValidationError:
    return ValidationError(_("Somebody changed this while it was being checked. Try again."))
