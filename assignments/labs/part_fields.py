"""What an instructor gives for a part, checked and set. Nothing here is saved."""

from collections.abc import Mapping, Sequence
from math import isclose
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assignments.labs.models import Kind, Part
from assignments.publishing.models import MAX_POINTS
from assignments.publishing.vetting import parsed
from assignments.titles import MAX_TITLE, stored_lab_title
from assignments.validators import plain
from reference.labs.questions import Question

MAX_INSTRUCTIONS = 10_000
MAX_CRITERIA = 12
ONLY_FOR = {"question": Kind.NUMBERS, "rubric": Kind.HAND, "takes_file": Kind.HAND}


def set_fields(part: Part, given: Mapping[str, Any]) -> None:
    for name, kind in ONLY_FOR.items():
        if given.get(name) and part.kind != kind:
            raise not_for_this_kind(name)
    if "title" in given:
        part.title = stored_lab_title(plain("title", given["title"], MAX_TITLE))
    if "instructions" in given:
        part.instructions = plain(
            "instructions", given["instructions"], MAX_INSTRUCTIONS, lines=True
        )
    if given.get("question") is not None and part.kind == Kind.NUMBERS:
        question = parsed(Question, given["question"], "question")
        plain("question", question.label, MAX_TITLE)
        part.question_json = question.model_dump_json()
    if "rubric" in given:
        part.rubric = _rubric(given["rubric"])
    part.takes_file = given.get("takes_file", part.takes_file)
    _set_points(part, given.get("points"))
    if not part.title and part.kind != Kind.TASK:
        raise ValidationError({"title": _("Give the part a title.")})
    if not part.question_json and part.kind == Kind.NUMBERS:
        raise ValidationError({"question": _("Say which numbers the student is to find.")})


def not_for_this_kind(field: str) -> ValidationError:
    return ValidationError({field: _("A part of this kind has no such setting.")})


def checked_points(field: str, points: float, most: float = MAX_POINTS) -> float:
    if not 0 <= points <= most:
        refusal = _("Give from 0 to %(most)s points.") % {"most": f"{most:g}"}
        raise ValidationError({field: refusal})
    return round(float(points), 6)


def _set_points(part: Part, given: float | None) -> None:
    if part.rubric:
        total = sum(line["points"] for line in part.rubric)
        if given is not None and not isclose(given, total, abs_tol=1e-6):
            refusal = _("The part’s points are the sum of its rubric, which is %(total)s.")
            raise ValidationError({"points": refusal % {"total": f"{total:g}"}})
        given = total
    if given is not None:
        part.points = checked_points("points", given)
    elif part.points is None:
        raise ValidationError({"points": _("Give the part its points.")})


def _rubric(lines: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    if len(lines) > MAX_CRITERIA:
        refusal = _("A rubric may have at most %(most)s criteria.") % {"most": MAX_CRITERIA}
        raise ValidationError({"rubric": refusal})
    return [
        {
            "title": stored_lab_title(plain("rubric", line["title"], MAX_TITLE)),
            "points": checked_points("rubric", line["points"]),
        }
        for line in lines
    ]
