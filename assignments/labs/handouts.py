"""A lab as text: its statement, its starter file, and what a ready-made one holds."""

from typing import NamedTuple

from django.conf import settings
from django.http import Http404
from django.utils import translation
from django.utils.translation import gettext as _

from assignments.labs.models import Criterion, Lab, Part
from assignments.labs.parts import parts_of
from assignments.publishing.statements import statement_of
from assignments.publishing.versions import base_task_of
from assignments.wording import translated
from reference.labs.questions import precision, prompt
from reference.labs.ready import ready_labs
from reference.labs.variants import Variant

STARTER_NAME = "lab.py"
BETWEEN_DEFINITIONS = "\n\n\n"


class ReadySummary(NamedTuple):
    slug: str
    title: str
    points: float
    variant_count: int
    parts: list[Criterion]
    statement: str


def ready_summaries() -> list[ReadySummary]:
    """In the reader's language."""
    code = (translation.get_language() or "en")[:2]
    return [
        ReadySummary(
            slug=lab.slug,
            title=lab.title.say(code),
            points=sum(part.points for part in lab.parts),
            variant_count=lab.variants.total,
            parts=[Criterion(part.title.say(code), part.points) for part in lab.parts],
            statement=lab.statement.say(code),
        )
        for lab in ready_labs()
    ]


def lab_statement(lab: Lab, variant: Variant | None, language: str | None = None) -> str:
    """Markdown: the instructor's text, the reader's variant and the parts."""
    known = language if language in dict(settings.LANGUAGES) else translation.get_language()
    with translation.override(known):
        blocks = [statement_of(lab.assignment)]
        if variant:
            heading = _("Variant %(number)s") % {"number": variant.number}
            blocks += [f"## {heading}", f"$${variant.latex}$$", f"$${variant.place_latex}$$"]
        for part in parts_of(lab):
            blocks += [f"## {part.position}. {part}", f"{_('Points')}: {part.points:g}"]
            blocks += [part.instructions, *asked_in(part)]
            blocks.append(
                "\n".join(
                    f"- {each.title}: {each.points:g}" for each in part.criteria if part.rubric
                )
            )
    return "\n\n".join(filter(None, blocks)) + "\n"


def asked_in(part: Part) -> list[str]:
    """What to find and how to type it; nothing unless the part is typed numbers."""
    question = part.question
    return [translated(prompt(question)), translated(precision(question))] if question else []


def lab_starter(lab: Lab) -> str:
    """Every task's functions in one file."""
    starters = [base_task_of(part.task).starter() for part in parts_of(lab) if part.task]
    if not starters:
        raise Http404(_("This lab takes no code."))
    stubs = (stub.strip() for each in starters for stub in each.split(BETWEEN_DEFINITIONS)[1:])
    return BETWEEN_DEFINITIONS.join(["import numpy as np", *dict.fromkeys(stubs)]) + "\n"
