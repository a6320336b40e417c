"""Typed numbers: their blanks, and their checking for the student's own variant."""

import hashlib
from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.courses.permissions import require_staff
from assignments.labs.models import Answer, Lab, Part
from assignments.labs.vetting import refusal_as_error
from assignments.validators import NOT_PLAIN_TEXT
from assignments.wording import translated
from reference.labs.questions import Blank, Question, Unreadable, check, expected, fields
from reference.labs.variants import Variant

RESULT_FIELDS = ("share", "checked_json", "basis")


def blanks_of(part: Part, variant: Variant | None) -> list[Blank]:
    question = part.question
    return fields(question, variant) if question and variant else []


def still_asked(part: Part, variant: Variant | None, typed: Mapping[str, str]) -> dict[str, str]:
    """Another variant, or a corrected one, may have fewer blanks."""
    names = {blank.name for blank in blanks_of(part, variant)}
    return {name: text for name, text in typed.items() if name in names}


def checked_answer(part: Part, variant: Variant, typed: Mapping[str, str]) -> Answer:
    """Not saved, and of no upload yet."""
    question = part.question
    assert question, "Only typed numbers are checked."
    clean = {name: NOT_PLAIN_TEXT.sub("\N{REPLACEMENT CHARACTER}", t) for name, t in typed.items()}
    with refusal_as_error("answers", str(part)):
        try:
            checked = check(question, variant, clean)
        except Unreadable as unreadable:
            about = _("“%(title)s”: %(sentence)s")
            texts = [translated(text) for text in unreadable.errors.values()]
            reasons = [about % {"title": part, "sentence": text} for text in texts]
            raise ValidationError({"answers": reasons}) from unreadable
    return Answer(
        part=part,
        typed=clean,
        share=checked.share,
        checked_json=checked.model_dump_json(),
        basis=basis_of(question, variant),
    )


def basis_of(question: Question, variant: Variant) -> str:
    function = (
        variant.formula,
        variant.start,
        variant.interval,
        sorted(variant.parameters.items()),
    )
    text = ascii((question.model_dump_json(exclude_defaults=True), variant.number, function))
    return hashlib.sha256(text.encode()).hexdigest()


def outdated_answers(lab: Lab) -> list[tuple[Answer, Answer]]:
    """Each answer whose question or function has changed since its check, with a new check."""
    parts = {part.pk: (part, part.question) for part in lab.parts.all()}
    variants = {each.number: each for each in lab.variants.resolved()} if lab.variants else {}
    checks: dict[tuple[str, str], Answer] = {}
    found = []
    for answer in Answer.objects.filter(part__lab=lab).select_related("upload"):
        (part, question), variant = parts[answer.part_id], variants[answer.upload.variant or 1]
        if question and (basis := basis_of(question, variant)) != answer.basis:
            # An answer that was carried over is checked once.
            if (key := (basis, repr(answer.typed))) not in checks:
                checks[key] = checked_answer(
                    part, variant, still_asked(part, variant, answer.typed)
                )
            found.append((answer, checks[key]))
    return found


def right_answers(
    viewer: User, lab: Lab, variant: Variant
) -> list[tuple[Part, list[tuple[Blank, float]]]]:
    """For staff."""
    require_staff(viewer, lab.assignment.course)
    found = []
    for part in lab.parts.all():
        if question := part.question:
            values = expected(question, variant)
            found.append(
                (part, [(blank, values[blank.name]) for blank in fields(question, variant)])
            )
    return found
