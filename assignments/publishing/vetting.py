"""The trial of changed tests, with its refusals and warnings in the reader's language."""

from django.core.exceptions import ValidationError

from assignments.wording import translated
from reference.catalogue import get_task
from reference.customisation import Customisation
from reference.refusal import Refusal
from worker.marking.vetting import vet


def vetted(task_slug: str, customisation: Customisation, *, by_field: bool = True) -> list[str]:
    """Runs solvers for seconds, so call it outside any transaction."""
    try:
        return [translated(text, task_slug) for text in vet(get_task(task_slug), customisation)]
    except Refusal as refusal:
        reason = translated(refusal.text, task_slug)
        blamed = by_field and refusal.field
        raise ValidationError({refusal.field: reason} if blamed else reason) from refusal
