"""The threads on a submission or a lab upload, as its report and their own pages show them."""

from collections.abc import Iterable
from typing import Any

from django.urls import reverse

from assignments.accounts.models import User
from assignments.comments.actions import open_request
from assignments.comments.models import Thread, Work
from assignments.comments.permissions import students_of, visible_threads, with_comments
from assignments.courses.models import Role
from assignments.courses.permissions import STAFF, role_in
from assignments.pages.comments.forms import CommentForm, RemarkForm, ReplyForm
from assignments.submissions.models import LabUpload, Submission


def threads_on(user: User, work: Work) -> list[Thread]:
    field = "submission" if isinstance(work, Submission) else "lab_upload"
    return list(with_comments(visible_threads(user).filter(**{field: work})))


def threads_on_code(user: User, upload: LabUpload) -> list[Thread]:
    """Those on its programs' own reports."""
    return list(with_comments(visible_threads(user).filter(submission__lab_upload=upload)))


def count_comments(threads: list[Thread]) -> int:
    return sum(len(thread.comments.all()) for thread in threads)


def discussion(
    user: User,
    work: Work,
    threads: list[Thread],
    parts: Iterable[tuple[str, int | None]] = (),
) -> dict[str, Any]:
    """The context of `comments/discussion.html`. `parts` are the files and cells to offer."""
    assignment = work.assignment
    role, students = role_in(user, assignment.course), students_of(work)
    is_owner = user.pk in students
    route = "submission-comments" if isinstance(work, Submission) else "lab-upload-comments"
    return {
        "work": work,
        "comments_url": reverse(route, args=[work.pk]),
        "threads": threads,
        "comment_count": count_comments(threads),
        "can_review": role in STAFF,
        "overridable": students if role == Role.INSTRUCTOR else (),
        "marked_assignment": assignment.part_of_id or assignment.pk,
        "is_owner": is_owner,
        "open_request": open_request(user, work) if is_owner else None,
        "comment_form": CommentForm(parts, auto_id="new-%s"),
        "remark_form": RemarkForm(auto_id="remark-%s"),
        "reply_form": ReplyForm(),
    }
