# ruff: noqa: F811
import re
from datetime import timedelta

import pytest
from django.http import HttpResponse
from django.urls import path
from django.utils import timezone

from assignments.archiving.actions import set_archived
from assignments.copying.actions import copy_course
from assignments.courses.actions import enrol
from assignments.deadlines.models import Extension
from assignments.publishing.actions import edit_assignment
from assignments.scores.reading import standing_of
from grader.client.answers import read
from grader.client.finding import find_assignment
from tests.assignments.api.conftest import api  # noqa: F401
from tests.assignments.labs.conftest import lab, unvetted  # noqa: F401


def lengthen(request, pk):
    """A route that knows nothing of archives, and writes without saving a model."""
    found = Extension.objects.get(pk=pk)
    return HttpResponse(Extension.objects.filter(pk=found.pk).update(extra_attempts=9))


urlpatterns = [path("new/<int:pk>/", lengthen)]


def test_a_new_route_is_guarded(client, settings, monkeypatch, instructor, assignment, student):
    settings.ROOT_URLCONF = __name__
    # The refusal's page links to routes that are not here.
    monkeypatch.setattr("assignments.archiving.guard.render", lambda *_, **how: HttpResponse(**how))
    extension = assignment.extensions.create(student=student)
    for archived, status, attempts in ((True, 403, 0), (False, 200, 9)):
        set_archived(instructor, assignment.course, archived)
        assert client.post(f"/new/{extension.pk}/").status_code == status
        assert assignment.extensions.get().extra_attempts == attempts


def test_archive_and_restore(api, instructor, course, assignment, student, submission, finish):
    staff, url = api(instructor), f"/api/v1/courses/{course.pk}/archive/"
    assert [staff.post(url).json()["archived"] for _ in range(2)] == [True, True]
    upload = {"assignment": assignment.pk, "source": "x = 2"}
    refused = api(student).post("/api/v1/submissions/", upload)
    assert refused.status_code == 403
    assert "“Sample course” is archived" in refused.json()["detail"]
    finish(submission, 70)
    assert standing_of(assignment, student).score == 70
    assert staff.delete(url).json()["archived"] is False
    assert api(student).post("/api/v1/submissions/", upload).status_code == 201
    assert [each.action for each in course.events.all()[:2]] == ["course.restore", "course.archive"]
    assert course.events.filter(action="course.archive").count() == 1


@pytest.fixture
def next_term(instructor, course, assignment, lab, student):
    """The student is in both, and the old one is archived."""
    edit_assignment(instructor, assignment, due_at=timezone.now() + timedelta(days=1))
    new = copy_course(instructor, course, "Next term", days=0).course
    enrol(instructor, new, student.email)
    set_archived(instructor, course, True)
    return new


def test_lists_keep_it_and_can_filter(api, next_term, student):
    def flags(url):
        return [each["archived"] for each in api(student).get(url).json()["results"]]

    for name, each in (("courses", 1), ("assignments", 2), ("labs", 1)):
        assert flags(f"/api/v1/{name}/") == [True] * each + [False] * each
        assert flags(f"/api/v1/{name}/?archived=true") == [True] * each
        assert flags(f"/api/v1/{name}/?archived=false") == [False] * each
        assert api(student).get(f"/api/v1/{name}/?archived=x").status_code == 400


def test_pages_fold_it_away_and_offer_no_upload(client, next_term, assignment, student):
    client.force_login(student)
    current, folded = re.split('<details class="archived-courses">', client.get("/").text)
    assert "Next term" in current and "Due next" in current and "Sample course" not in current
    assert "Sample course" in folded and "Due next" not in folded
    for each in (assignment, next_term.assignments.first()):
        page = client.get(each.get_absolute_url()).text
        assert ('id="archived"' in page) == ("Upload and grade" not in page) == (each == assignment)
    sent = client.post(next_term.assignments.first().get_absolute_url(), {"source": "x = 1"})
    assert sent.status_code == 302


def test_the_client_takes_the_new_term(api, next_term, course, assignment, student):
    class Site:
        def get(self, shape, route, retry=True, **query):
            return read(shape, api(student).get(f"/api/v1/{route}", query).json())

    assert find_assignment(Site(), "golden-section", None).course == next_term.pk
    assert find_assignment(Site(), "newton", None).course == next_term.pk
    assert find_assignment(Site(), "golden-section", course.pk).id == assignment.pk
    assert find_assignment(Site(), "golden-section", None, assignment.pk).id == assignment.pk
    # Alone on the old course, a single task does not hide the new term's lab task.
    course.assignments.create(task_slug="newton", title="Newton")
    assert find_assignment(Site(), "newton", None).course == next_term.pk
