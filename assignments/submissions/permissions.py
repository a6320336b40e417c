"""Who may hand work in, and who may see it."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.permissions import STAFF, reviewed_courses, role_in, visible_courses
from assignments.publishing.models import Assignment
from assignments.submissions.models import Credit, LabUpload, Submission


def can_submit(user: User, assignment: Assignment) -> bool:
    """Staff may too, to try an assignment; their uploads stay out of the scores."""
    role = role_in(user, assignment.course)
    return role in STAFF or (role is not None and assignment.state in ("open", "closed"))


def visible_submissions(user: User) -> QuerySet[Submission]:
    """Newest first. The file and the report are fetched only when read."""
    return (
        Submission.objects.filter(_open_to(user, work_of(user)))
        .select_related("author", "assignment__course", "current_run")
        .defer("content", "current_run__report_json")
    )


def attempts_beside(user: User, submission: Submission) -> QuerySet[Submission]:
    """Its author's uploads to its assignment, itself included."""
    same = visible_submissions(user).filter(assignment_id=submission.assignment_id)
    if submission.lab_upload_id:
        return same.filter(work_of(submission.author))
    return same.filter(author_id=submission.author_id)


def visible_lab_uploads(user: User) -> QuerySet[LabUpload]:
    """Newest first."""
    found = LabUpload.objects.filter(_open_to(user, Q(pk__in=_credited(user))))
    return found.select_related("author", "assignment__course")


def work_of(person: User) -> Q:
    """The submissions that are a person's own."""
    # By ids, so that indexes answer it and no row, which holds a file, is read.
    in_labs = Submission.objects.filter(lab_upload__in=_credited(person)).order_by().values("pk")
    return Q(author=person, assignment__part_of=None) | Q(pk__in=in_labs)


def is_work_of(person: User, submission: Submission) -> bool:
    if submission.lab_upload_id is None:
        return submission.author_id == person.pk
    return person.credits.filter(upload=submission.lab_upload_id).exists()


def _credited(person: User) -> QuerySet[Credit, int]:
    return person.credits.order_by().values_list("upload", flat=True)


def _open_to(user: User, own: Q) -> Q:
    released = Q(
        assignment__course__in=visible_courses(user), assignment__published_at__lte=timezone.now()
    )
    return (own & released) | Q(assignment__course__in=reviewed_courses(user))
