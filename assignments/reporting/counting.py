"""What the gradebook holds, told beside a report, whose own score may be another."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.courses.models import Role
from assignments.courses.permissions import role_in
from assignments.publishing.models import DEFAULT_POINTS
from assignments.scores.reading import Standing, grade_of, standing_of
from assignments.submissions.models import Submission
from assignments.submissions.permissions import person_behind
from assignments.totals.counting import shown_points
from assignments.wording import shown_score


@dataclass(frozen=True)
class Entry:
    assignment: int
    """Whose column it is: the lab's, for a task within one."""
    score: float
    points: float
    """What the score is worth, of `max_points`."""
    max_points: float
    overridden: bool
    override_comment: str
    counted_submission: int | None
    counts: bool
    """The score is this submission's, after any late penalty."""
    message: str
    """Why the score is not the report's own, in the reader's language; blank if it is."""
    provisional: bool = False


def gradebook_entry(viewer: User, submission: Submission, role: Role | None = None) -> Entry | None:
    """None until it is graded, and where the gradebook holds nothing, as for staff's own trials.

    The caller has checked who is asking, and gives their `role` if it has just read it.
    """
    run, assignment = submission.current_run, submission.assignment
    if run is None or not run.is_finished:
        return None
    student = person_behind(submission, viewer)
    known = role if student == viewer else None
    if (known or role_in(student, assignment.course)) != Role.STUDENT:
        return None
    lab = assignment.part_of
    standing = standing_of(lab or assignment, student)
    if standing.score is None:
        return None
    counted = None if lab else standing.counted_submission_id
    counts = counted == submission.pk and not standing.overridden
    own = None if lab else standing.score if counts else grade_of(submission).score
    if standing.overridden and lab:
        told = _("The gradebook holds %(score)s out of 100 for the lab: the instructor set it.")
    elif standing.overridden:
        told = _("The gradebook holds %(score)s out of 100: the instructor set this score.")
    elif lab or standing.score == run.score == own:
        told = ""
    elif standing.score == own:
        told = _("The gradebook holds %(score)s out of 100: this attempt after its late penalty.")
    else:
        told = _("The gradebook holds %(score)s out of 100: another attempt counts.")
    most = (lab or assignment).worth
    points = round(standing.score * most / 100, 6)
    if told and most != DEFAULT_POINTS:
        told += " " + _("In points, that is %(points)s of %(most)s.")
    if assignment.is_contest and not standing.overridden:
        told = f"{told} {_stage(standing, counts)}".strip()
    figures = {"points": shown_points(points), "most": shown_points(most)}
    return Entry(
        assignment=(lab or assignment).pk,
        score=standing.score,
        points=points,
        max_points=most,
        overridden=standing.overridden,
        override_comment=standing.override_comment,
        counted_submission=counted,
        counts=counts,
        message=told % {"score": shown_score(standing.score), **figures},
        provisional=standing.provisional,
    )


def _stage(standing: Standing, counts: bool) -> str:
    if standing.in_final and not counts:
        return _("Another upload is in the final, so this score is of the visible problems only.")
    if standing.provisional:
        return _("This score is provisional: the mark comes from the final, on fresh problems.")
    return _("This score is final: it is that on the fresh problems.") if standing.in_final else ""
