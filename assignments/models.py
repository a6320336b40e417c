"""Every model, where Django looks for them. Our own code imports each from its concept."""

from assignments.accounts.models import ApiToken, Credential, RateWindow, User
from assignments.comments.models import Comment, CommentRevision, Thread
from assignments.contests.models import Final, Finalist
from assignments.courses.models import AuditEvent, Course, Enrolment, Role
from assignments.deadlines.models import Extension, GroupDeadline, Override
from assignments.grading.models import ContestScore, GradingRun, PracticeRun, RunState
from assignments.invitations.models import Link
from assignments.labs.models import (
    Answer,
    Attachment,
    HandMark,
    Lab,
    Part,
    StoredFile,
    StudentVariant,
)
from assignments.notices.models import Notice
from assignments.practice.models import Draft
from assignments.publishing.models import Assignment, AssignmentVersion, Counted
from assignments.regrading.models import Recheck, Regrade
from assignments.similarity.models import Comparison
from assignments.submissions.models import Credit, LabUpload, Submission
from assignments.teams.models import Membership, Team
from assignments.totals.models import Scale

__all__ = [
    "Answer",
    "ApiToken",
    "Assignment",
    "AssignmentVersion",
    "Attachment",
    "AuditEvent",
    "Comment",
    "CommentRevision",
    "Comparison",
    "ContestScore",
    "Counted",
    "Course",
    "Credential",
    "Credit",
    "Draft",
    "Enrolment",
    "Extension",
    "Final",
    "Finalist",
    "GradingRun",
    "GroupDeadline",
    "HandMark",
    "Lab",
    "LabUpload",
    "Link",
    "Membership",
    "Notice",
    "Override",
    "Part",
    "PracticeRun",
    "RateWindow",
    "Recheck",
    "Regrade",
    "Role",
    "RunState",
    "Scale",
    "StoredFile",
    "StudentVariant",
    "Submission",
    "Team",
    "Thread",
    "User",
]
