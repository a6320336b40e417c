"""The things in a sample course that its pages' addresses name."""

from assignments.comments.models import Thread
from assignments.courses.models import Course, Role
from assignments.labs.models import Kind, Lab
from benchmarks.large_course.submissions import CODES


def subjects_in(course: Course) -> dict[str, object]:
    """Whatever belongs to somebody is the first student's."""
    enrolment = course.enrolments.filter(role=Role.STUDENT).earliest("id")
    student, task = enrolment.user, course.assignments.get(regrades__isnull=False)
    lab, team_lab = Lab.objects.filter(assignment__course=course)
    held, under_way = course.assignments.contests()
    submission, earlier = task.submissions.filter(author=student)[:2]
    thread, own_task = Thread.objects.get(submission=submission), course.own_tasks.get()
    return {
        "course": course.pk,
        "enrolment": enrolment.pk,
        "student": student.pk,
        "task": task.pk,
        "slug": task.task_slug,
        "resit": course.assignments.get(resit_of__isnull=False).pk,
        "submission": submission.pk,
        "earlier": earlier.pk,
        "run": submission.current_run_id,
        "practice": student.practice_runs.get().pk,
        "finding": CODES[0],
        "regrade": task.regrades.get().pk,
        "comparison": task.comparisons.get().pk,
        "thread": thread.pk,
        "comment": thread.comments.earliest("id").pk,
        "notice": student.notices.latest("id").pk,
        "lab": lab.pk,
        "lab_task": lab.parts.filter(kind=Kind.TASK)[0].task_id,
        "part": lab.parts.get(takes_file=True).pk,
        "kind": Kind.HAND.value,
        "upload": lab.assignment.lab_uploads.filter(author=student).latest("id").pk,
        "team_lab": team_lab.pk,
        "team_part": team_lab.parts.get(takes_file=True).pk,
        "team": student.memberships.get().team_id,
        "contest": under_way.pk,
        "held": held.pk,
        "own_task": own_task.pk,
        "trial": own_task.current_id,
        "platform": course.lti_context.platform_id,
        "first": 1,
    }
