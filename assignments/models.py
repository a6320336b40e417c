"""Every model, where Django looks for them."""

from assignments.accounts.models import ApiToken, User
from assignments.courses.models import Course, Enrolment, Role
from assignments.grading.models import GradingRun, RunState
from assignments.publishing.models import Assignment
from assignments.submissions.models import Submission

__all__ = [
    "ApiToken",
    "Assignment",
    "Course",
    "Enrolment",
    "GradingRun",
    "Role",
    "RunState",
    "Submission",
    "User",
]
