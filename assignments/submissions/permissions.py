"""Who may hand work in, and who may see it."""

from collections.abc import Collection
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.http import Http404
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.models import Enrolment, Role
from assignments.courses.permissions import (
    STAFF,
    opened_by,
    reviewed_courses,
    role_in,
    visible_courses,
)
from assignments.prepared import prepared
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import is_set_for, reviewed_assignment_ids
from assignments.submissions.models import Credit, LabUpload, Submission

ENROLMENTS = "assignment__course__enrolments"


def can_submit(user: User, assignment: Assignment) -> bool:
    """Staff may too, to try an assignment; their uploads stay out of the scores."""
    role = role_in(user, assignment.course)
    is_released = role is not None and assignment.is_released
    return role in STAFF or (is_released and is_set_for(user, assignment))


def visible_submissions(user: User) -> QuerySet[Submission]:
    """Newest first. The file and the report are fetched only when read."""
    # Three flat alternatives, none of which reads a row: each then has an index of its own.
    in_labs = Submission.objects.filter(lab_upload__in=_credited(user)).order_by().values("pk")
    alone = Q(author=user, assignment__part_of=None) & _released(user)
    credited = Q(pk__in=in_labs) & _released(user)
    return (
        Submission.objects.filter(alone | credited | _reviewed(user))
        .select_related("author", "assignment__course", "current_run")
        .defer("content", "current_run__report_json")
    )


def submission_or_404(user: User, pk: int) -> tuple[Submission, Role]:
    """One of `visible_submissions` with its report, and the user's role in its course.

    Every poll comes here, so it takes the rule in a form that needs no subquery.
    """
    for submission in _with_roles(pk=pk, **opened_by(user, f"{ENROLMENTS}__")):
        if submission.role in STAFF or (
            submission.assignment.is_released and user.pk in people_behind(submission)
        ):
            if submission.author_id == user.pk:
                submission.author = user
            if submission.current_run:
                submission.current_run.submission = submission
            return submission, Role(submission.role)
    raise Http404("No Submission matches the given query.")


def attempts_beside(user: User, submission: Submission) -> QuerySet[Submission]:
    """The uploads to its assignment, itself included, of `user` if it is theirs or its author."""
    person = user if user.pk in people_behind(submission) else submission.author
    return visible_submissions(user).filter(work_of(person, submission.assignment))


def listed_submissions(user: User) -> QuerySet[Submission]:
    """`visible_submissions` for a whole list, which that one finds by trying every submission."""
    reviewed = reviewed_assignment_ids(user)
    own = visible_submissions(user).filter(pk__in=own_submission_ids(user)).order_by()
    own = own.exclude(assignment__in=reviewed)
    seen = Q(assignment__in=reviewed) | Q(pk__in=[*own.values_list("pk", flat=True)])
    return (
        Submission.objects.filter(seen)
        .select_related("author", "assignment__course", "current_run")
        .defer("content", "current_run__report_json")
    )


def own_submission_ids(person: User) -> QuerySet[Submission, int]:
    """Of those that they sent or are credited with, whether or not they may still see them."""
    ids = Submission.objects.order_by().values_list("pk", flat=True)
    return ids.filter(author=person).union(ids.filter(lab_upload__in=_credited(person)))


def visible_lab_uploads(user: User) -> QuerySet[LabUpload]:
    """Newest first."""
    credited = Q(pk__in=_credited(user)) & _released(user)
    found = LabUpload.objects.filter(credited | _reviewed(user))
    return found.select_related("author", "assignment__course", "team")


def work_of(person: User, task: Assignment) -> Q:
    """The submissions to a task that are a person's own."""
    own = Q(lab_upload__in=_credited(person)) if task.part_of_id else Q(author=person)
    return Q(assignment=task) & own


def people_behind(submission: Submission) -> list[int]:
    """The ids of those whose work it is."""
    if submission.lab_upload_id is None:
        return [submission.author_id]
    return list(
        Credit.objects.filter(upload=submission.lab_upload_id).values_list("person", flat=True)
    )


def shown_as_whose(uploads: Collection[int], viewer: User | None) -> dict[int, int]:
    """For each upload to a lab, the id of the person whose terms and marks go with it.

    Teammates' may differ. They are the viewer's own, or else the author's, or a teammate's once
    the author has left the course.
    """
    present = Enrolment.objects.filter(
        course=OuterRef("assignment__course"), user=OuterRef("person"), role=Role.STUDENT
    )
    credits = Credit.objects.filter(upload__in=uploads)
    rows = credits.values_list("upload", "person", "upload__author", Exists(present))
    own = viewer.pk if viewer else None
    ranked = sorted(
        (person == own, is_present, person == author, upload, person)
        for upload, person, author, is_present in rows
    )
    return {upload: person for *_rank, upload, person in ranked}


def person_behind(submission: Submission, viewer: User) -> User:
    """`shown_as_whose` for any submission."""
    if (upload := submission.lab_upload_id) is None:
        return submission.author
    return User.objects.get(pk=shown_as_whose([upload], viewer)[upload])


def _credited(person: User) -> QuerySet[Credit, int]:
    return person.credits.order_by().values_list("upload", flat=True)


def _released(user: User) -> Q:
    courses = visible_courses(user)
    return Q(assignment__course__in=courses, assignment__published_at__lte=timezone.now())


def _reviewed(user: User) -> Q:
    return Q(assignment__course__in=reviewed_courses(user))


@prepared
def _with_roles(**lookups: object) -> QuerySet[Any]:
    """With the `role` of the enrolment that the lookups name."""
    return (
        Submission.objects.filter(**lookups)
        .annotate(role=F(f"{ENROLMENTS}__role"))
        .select_related("assignment__course", "current_run")
        .defer("content", "assignment__statements")
        .order_by()
    )
