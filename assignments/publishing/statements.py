"""The statement that a student reads."""

from django.utils.translation import get_language

from assignments.models import Assignment
from reference.catalogue import get_task

MAX_STATEMENT = 50_000


def statement_of(assignment: Assignment, language: str | None = None) -> str:
    """Markdown: the instructor's text in that language, else the catalogue's."""
    code = (language or get_language() or "en")[:2]
    return assignment.statements.get(code) or get_task(assignment.task_slug).statement(code)
