"""A submission's threads, as its report and the comments' own pages show them."""

from collections.abc import Iterable
from typing import Any

from assignments.accounts.models import User
from assignments.comments.actions import open_request
from assignments.comments.models import Thread
from assignments.comments.permissions import students_of, visible_threads, with_comments
from assignments.courses.models import Role
from assignments.courses.permissions import STAFF, role_in
from assignments.pages.comments.forms import CommentForm, RemarkForm, ReplyForm
from assignments.submissions.models import Submission


def threads_on(user: User, submission: Submission) -> list[Thread]:
    return list(with_comments(visible_threads(user).filter(submission=submission)))


def discussion(
    user: User,
    submission: Submission,
    threads: list[Thread],
    parts: Iterable[tuple[str, int | None]] = (),
) -> dict[str, Any]:
    """The context of `comments/discussion.html`. `parts` are the files and cells to offer."""
    assignment = submission.assignment
    role, students = role_in(user, assignment.course), students_of(submission)
    is_owner = user.pk in students
    return {
        "submission": submission,
        "threads": threads,
        "comment_count": sum(len(thread.comments.all()) for thread in threads),
        "can_review": role in STAFF,
        "can_override": role == Role.INSTRUCTOR and submission.author_id in students,
        "marked_assignment": assignment.part_of_id or assignment.pk,
        "is_owner": is_owner,
        "open_request": open_request(submission) if is_owner else None,
        "comment_form": CommentForm(parts, auto_id="new-%s"),
        "remark_form": RemarkForm(auto_id="remark-%s"),
        "reply_form": ReplyForm(),
    }
