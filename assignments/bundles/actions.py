"""Downloading the students' submissions."""

from django.db.models import TextChoices
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext_lazy, gettext_noop

from assignments.accounts.models import User
from assignments.bundles.gathering import gathered
from assignments.bundles.layout import Layout
from assignments.bundles.zipping import zipped
from assignments.courses.models import Course
from assignments.courses.ordering import ByName
from assignments.courses.permissions import require_staff
from assignments.courses.trail import record
from assignments.dashboard.scope import enrolled
from assignments.gradebook.export import Export
from assignments.publishing.models import Assignment

ZIP_TYPE = "application/zip"


class Attempts(TextChoices):
    ALL = "all", gettext_lazy("Every attempt")
    COUNTED = "counted", gettext_lazy("Only the attempts that count")


def zip_submissions(
    viewer: User, course: Course, assignment: Assignment | None = None, attempts: str = Attempts.ALL
) -> Export:
    """For staff: of the whole course, or of one assignment. A lab's task stands for its lab."""
    require_staff(viewer, course)
    whole = assignment and (assignment.part_of or assignment)
    assignments = [whole] if whole else list(course.assignments.marked().defer("statements"))
    students, only_counted = list(ByName(enrolled(course))), attempts == Attempts.COUNTED
    layout = Layout(
        course, assignments, students, by_assignment=not whole, by_attempt=not only_counted
    )
    found = gathered(viewer, course, assignments, students, only_counted=only_counted)
    template = gettext_noop("Downloaded the submissions to “%(title)s”. %(attempts)s.")
    told = {"title": whole or course.title, "attempts": Attempts(attempts)}
    record(viewer, course, "submissions.zip", template, **told)
    titles = (slugify(str(each), allow_unicode=True)[:40] for each in (course, whole) if each)
    stem = "-".join([*filter(None, titles), attempts, str(timezone.localdate(None, course.zone))])
    return Export(f"{stem}.zip", ZIP_TYPE, zipped(layout.entries(found)))
