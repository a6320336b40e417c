"""Who takes part in a thread: whoever may see its submission, or its upload to a lab."""

from django.db.models import Prefetch, Q, QuerySet
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.comments.models import Comment, CommentRevision, Thread, Work
from assignments.courses.models import Role
from assignments.courses.permissions import can_review, reviewed_courses, visible_courses
from assignments.submissions.models import Submission
from assignments.submissions.permissions import (
    own_submission_ids,
    people_behind,
    visible_lab_uploads,
    visible_submissions,
)


def students_of(work: Work) -> list[int]:
    """The ids of the present students whose work it is. They are the students of its threads."""
    people = people_behind(work) if isinstance(work, Submission) else work.credits.values("person")
    students = work.assignment.course.enrolments.filter(role=Role.STUDENT)
    return list(students.filter(user__in=people).values_list("user", flat=True))


def visible_work(user: User, thread: Thread) -> Work | None:
    """What a thread is about, if `user` may see it."""
    if thread.submission_id:
        return visible_submissions(user).filter(pk=thread.submission_id).first()
    return visible_lab_uploads(user).filter(pk=thread.lab_upload_id or 0).first()


def visible_threads(user: User) -> QuerySet[Thread]:
    """Oldest first."""
    # The courses add no rule. They keep other courses' threads from being tried one by one.
    return (
        Thread.objects.filter(_seen(user), assignment__course__in=visible_courses(user))
        .select_related("assignment__course", "closed_by")
        .defer("assignment__statements")
    )


def with_comments(threads: QuerySet[Thread]) -> QuerySet[Thread]:
    return threads.prefetch_related(Prefetch("comments", Comment.objects.select_related("author")))


def visible_comments(user: User) -> QuerySet[Comment]:
    """Oldest first."""
    seen = _seen(user, "thread__")
    found = Comment.objects.filter(seen, thread__assignment__course__in=visible_courses(user))
    return found.select_related("author", "thread")


def require_author(user: User, comment: Comment) -> None:
    require(comment.author_id == user.pk, _("Only its author may change a comment."))


def revisions_for(viewer: User, comment: Comment) -> QuerySet[CommentRevision]:
    """Not for the student who was written to: staff may have taken back a hidden case."""
    require(
        comment.author_id == viewer.pk or can_review(viewer, comment.thread.assignment.course),
        _("Only its author and the course's staff may read a comment's earlier texts."),
    )
    return comment.revisions.all()


def _seen(user: User, path: str = "") -> Q:
    """A thread has its work's assignment, and staff see all the work in their courses."""
    submissions = visible_submissions(user).filter(pk__in=own_submission_ids(user))
    uploads = visible_lab_uploads(user).filter(credits__person=user)
    return (
        Q((f"{path}assignment__course__in", reviewed_courses(user)))
        | Q((f"{path}submission__in", submissions.values("pk")))
        | Q((f"{path}lab_upload__in", uploads.values("pk")))
    )
