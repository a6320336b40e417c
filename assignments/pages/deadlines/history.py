from django.core.paginator import Paginator
from django.http import HttpRequest

from assignments.accounts.models import User
from assignments.publishing.models import Assignment
from assignments.reporting.labs import upload_rows
from assignments.scores.reading import Standing, grades_of
from assignments.submissions.permissions import visible_lab_uploads, visible_submissions, work_of

HISTORY_PER_PAGE = 10


def record_of(
    request: HttpRequest, viewer: User, assignment: Assignment, author: User, standing: Standing
) -> dict[str, object]:
    """The context of the partials `standing.html` and `history.html`."""
    if assignment.is_lab:
        uploads = visible_lab_uploads(viewer).filter(assignment=assignment, credits__person=author)
        shown = Paginator(uploads, HISTORY_PER_PAGE).get_page(request.GET.get("page"))
        rows = upload_rows(list(shown), author)
        return {"assignment": assignment, "standing": standing, "history": shown, "uploads": rows}
    found = visible_submissions(viewer).filter(work_of(author, assignment))
    page = Paginator(found, HISTORY_PER_PAGE).get_page(request.GET.get("page"))
    grades = grades_of(page, author)
    return {
        "assignment": assignment,
        "standing": standing,
        "history": page,
        "attempts": [(submission, grades[submission.pk]) for submission in page],
    }
