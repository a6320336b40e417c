"""Reading a course's list of people."""

from django.db.models import BooleanField, Exists, ExpressionWrapper, OuterRef, Q, QuerySet

from assignments.courses.models import Enrolment, Role


def with_doubts(enrolments: QuerySet[Enrolment]) -> QuerySet[Enrolment]:
    """Add `unconfirmed`: neither the address nor an instructor here shows who holds the account."""
    voucher = Enrolment.objects.filter(
        course=OuterRef("course"), user=OuterRef("user__vouched_by"), role=Role.INSTRUCTOR
    )
    doubt = Q(user__address_unproven=True, identity_confirmed=False) & ~Exists(voucher)
    return enrolments.annotate(
        unconfirmed=ExpressionWrapper(doubt | Q(locked=True), BooleanField())
    )


def in_doubt(enrolments: QuerySet[Enrolment]) -> QuerySet[Enrolment]:
    return with_doubts(enrolments).filter(Q(unconfirmed=True))


def matching(enrolments: QuerySet[Enrolment], search: str) -> QuerySet[Enrolment]:
    """Those whose name, address and group hold every word between them."""
    words = search.casefold().split()
    if not words:
        return enrolments
    # SQLite ignores the case of Latin letters only.
    rows = enrolments.values_list("pk", "user__full_name", "user__email", "group", "other_groups")
    texts = {pk: " ".join(fields).casefold() for pk, *fields in rows}
    return enrolments.filter(pk__in=[pk for pk in texts if all(w in texts[pk] for w in words)])
