"""Finding students by what staff type."""

import re
import unicodedata

from django.db.models import Q, QuerySet

from assignments.accounts.models import User
from assignments.courses.models import Course, Enrolment
from assignments.courses.ordering import groups_in
from assignments.courses.permissions import require_staff
from assignments.dashboard.scope import enrolled

MAX_SEARCH = 100
# Rosters and keyboards disagree about these.
ALIKE = ("еЕёЁ", "'’ʼ")


def find_students(
    viewer: User, course: Course, search: str = "", group: str = ""
) -> QuerySet[Enrolment]:
    """Those with every word of `search` in their name, e-mail address or ID number."""
    require_staff(viewer, course)
    found = enrolled(course).in_group(group) if group else enrolled(course)
    for word in unicodedata.normalize("NFC", search).split():
        pattern = "".join(map(_in_any_case, word))
        found = found.filter(
            Q(user__full_name__regex=pattern)
            | Q(user__email__regex=pattern)
            | Q(id_number__regex=pattern)
        )
    return found


def groups_of(viewer: User, course: Course) -> list[str]:
    require_staff(viewer, course)
    return groups_in(course)


def _in_any_case(character: str) -> str:
    """Spelt out, since SQLite, and PostgreSQL in the C locale, fold the case of ASCII alone."""
    for alike in ALIKE:
        if character in alike:
            return f"[{alike}]"
    cases = {each for each in (character, character.lower(), character.upper()) if len(each) == 1}
    return f"[{''.join(sorted(cases))}]" if len(cases) > 1 else re.escape(character)
