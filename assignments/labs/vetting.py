"""Trying a lab's variants on its parts. It takes seconds, so it is done outside transactions."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assignments.publishing.versions import base_task
from assignments.publishing.vetting import LimitsTooLow, parsed, vetted
from assignments.wording import translated
from reference.customisation import Customisation, takes_variants
from reference.labs.questions import Question, vet_question
from reference.labs.variants import Variants
from reference.refusal import Refusal


class Vetted(NamedTuple):
    tests: Customisation
    warnings: list[str]


@contextmanager
def refusal_as_error(field: str, about: str = "") -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise ValidationError({field: _about(about, translated(refusal.text))}) from refusal


def read_variants(given: Any) -> Variants | None:
    if given is None:
        return None
    with refusal_as_error("variants"):
        variants = parsed(Variants, given, "variants")
        variants.resolved()
    return variants


def vet_numbers(question: Question, variants: Variants | None, field: str, title: str) -> None:
    if variants is None:
        refusal = _("Typed numbers need variants. For one common function, make a list of one.")
        raise ValidationError({field: refusal})
    with refusal_as_error(field, title):
        vet_question(question, variants)


def vet_task(slug: str, tests: Customisation, field: str, *, raise_limits: bool) -> Vetted:
    """With `raise_limits`, the limits that a refusal offers are taken."""
    task = base_task(slug, tests)
    title = translated(task.title, slug)
    try:
        warnings = vetted(slug, tests)
    except LimitsTooLow as refusal:
        if not raise_limits:
            raise LimitsTooLow(
                field, _about(title, refusal.messages[0]), refusal.offer
            ) from refusal
        raised = vet_task(slug, tests.with_limits(refusal.offer), field, raise_limits=False)
        note = _about(title, _("Its limits are raised, so that every variant can be solved."))
        return Vetted(raised.tests, [note, *raised.warnings])
    except ValidationError as refusal:
        raise ValidationError({field: _about(title, refusal.messages[0])}) from refusal
    if tests.variants and not takes_variants(task, tests.variants):
        warnings.append(
            _("This task cannot take the variants’ functions, so it is graded without.")
        )
    return Vetted(tests, [_about(title, each) for each in warnings])


def _about(title: str, sentence: str) -> str:
    return (
        _("“%(title)s”: %(sentence)s") % {"title": title, "sentence": sentence}
        if title
        else sentence
    )
