"""The statement that a student reads."""

import re
from collections.abc import Mapping

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from assignments.publishing.models import Assignment
from assignments.publishing.versions import base_task_of
from assignments.validators import validate_plain_text
from reference.translation import translator

MAX_STATEMENT = 50_000


def statement_of(assignment: Assignment, language: str | None = None) -> str:
    """Markdown. A contest's ends with its rules, whatever the instructor has written."""
    code = (language or get_language() or "en")[:2]
    return with_rules(assignment, editable_statement(assignment, code), code)


def editable_statement(assignment: Assignment, language: str) -> str:
    """The instructor's text in that language, else the catalogue's."""
    return assignment.statements.get(language) or fallback_statement(assignment, language)


def with_rules(assignment: Assignment, text: str, language: str) -> str:
    if not assignment.is_contest:
        return text
    return f"{text}\n\n{base_task_of(assignment).statement(language)}".lstrip()


def statement_with_rules(assignment: Assignment, language: str | None = None) -> str:
    """For a reader with no page, on which the rules of a task outside the catalogue have a card."""
    text = statement_of(assignment, language)
    if assignment.is_lab or not (authored := base_task_of(assignment).authored):
        return text
    translate = translator((language or get_language() or "en")[:2])
    return "\n\n".join([text, *(rule.render(translate) for rule in authored.rules)])


def fallback_statement(assignment: Assignment, language: str) -> str:
    """A lab or contest has none in the catalogue, so it shows what it has in another language."""
    if assignment.is_lab or assignment.is_contest:
        written = (assignment.statements.get(code) for code, _name in settings.LANGUAGES)
        return next(filter(None, written), "")
    return base_task_of(assignment).statement(language)


def merged_statements(assignment: Assignment, given: Mapping[str, str]) -> dict[str, str]:
    """A blank text, or the catalogue's own, is not kept: that language follows the catalogue."""
    merged = dict(assignment.statements)
    for language, written in given.items():
        text = re.sub(r"\r\n?", "\n", written).strip()
        try:
            _check(language, text)
        except ValidationError as error:
            raise ValidationError({"statements": error}) from error
        has_none = assignment.is_lab or assignment.is_contest
        own = "" if has_none else fallback_statement(assignment, language).strip()
        merged[language] = "" if text == own else text
    return {language: text for language, text in merged.items() if text}


def _check(language: str, text: str) -> None:
    if language not in dict(settings.LANGUAGES):
        known = ", ".join(dict(settings.LANGUAGES))
        raise ValidationError(_("A statement's language is one of: %(known)s.") % {"known": known})
    if len(text) > MAX_STATEMENT:
        refusal = _("The statement is too long. The limit in characters is %(most)s.")
        raise ValidationError(refusal % {"most": MAX_STATEMENT})
    validate_plain_text(re.sub(r"[\n\t]", "", text))
