"""Every model, where Django looks for them. Our own code imports each from its concept."""

from assignments.accounts.models import ApiToken, Credential, RateWindow, User
from assignments.comments.models import Comment, CommentRevision, Thread
from assignments.courses.models import AuditEvent, Course, Enrolment, Role
from assignments.deadlines.models import Extension, GroupDeadline, Override
from assignments.grading.models import GradingRun, PracticeRun, RunState
from assignments.invitations.models import Link
from assignments.notices.models import Notice
from assignments.practice.models import Draft
from assignments.publishing.models import Assignment, AssignmentVersion, Counted
from assignments.regrading.models import Regrade
from assignments.similarity.models import Comparison
from assignments.submissions.models import Submission
from assignments.totals.models import Scale

__all__ = [
    "ApiToken",
    "Assignment",
    "AssignmentVersion",
    "AuditEvent",
    "Comment",
    "CommentRevision",
    "Comparison",
    "Counted",
    "Course",
    "Credential",
    "Draft",
    "Enrolment",
    "Extension",
    "GradingRun",
    "GroupDeadline",
    "Link",
    "Notice",
    "Override",
    "PracticeRun",
    "RateWindow",
    "Regrade",
    "Role",
    "RunState",
    "Scale",
    "Submission",
    "Thread",
    "User",
]
