"""What can be known of an own task without running its solver."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.translation import gettext as _

from assignments.publishing.statements import MAX_STATEMENT
from assignments.publishing.vetting import parsed
from assignments.titles import MAX_TITLE
from assignments.validators import plain
from assignments.wording import translated
from reference.own_tasks.building import build_task
from reference.own_tasks.definition import Package, TaskDefinition, slug_for
from reference.refusal import Refusal

# The page that edits a task sends all its files back, as text.
MAX_TOTAL_BYTES = 1_500_000


@contextmanager
def refusals() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        field = refusal.field or NON_FIELD_ERRORS
        raise ValidationError({field: translated(refusal.text)}) from refusal


def checked_package(definition: Any, solutions: Any = ()) -> Package:
    """A refusal is of the definition's field that is at fault, or of `solutions`."""
    if not isinstance(definition, dict | TaskDefinition):
        raise ValidationError({"definition": _("Give the definition as a JSON object.")})
    given = parsed(TaskDefinition, definition)
    statements = {
        code: plain("statements", text, MAX_STATEMENT, lines=True)
        for code, text in given.statements.items()
    }
    tidied = {
        "title": plain("title", given.title, MAX_TITLE),
        "statements": {code: text for code, text in statements.items() if text},
    }
    if not tidied["title"]:
        raise ValidationError({"title": _("Give the task a title.")})
    package = parsed(
        Package, {"definition": given.model_copy(update=tidied), "solutions": solutions}
    )
    files = [("solver", given.solver), *(("solutions", each) for each in package.solutions)]
    for field, code in files:
        plain(field, code.name, MAX_TITLE)
    if sum(len(code.content) for _field, code in files) > MAX_TOTAL_BYTES:
        refusal = _("The solver and the solutions may have %(most)s MB in all.")
        raise ValidationError({"solutions": refusal % {"most": f"{MAX_TOTAL_BYTES / 1e6:g}"}})
    with refusals():
        build_task(slug_for(given), package.definition)
    return package
