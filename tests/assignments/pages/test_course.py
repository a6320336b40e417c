import html
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from assignments.courses.actions import enrol
from assignments.submissions.actions import submit


@pytest.fixture
def publish(site, client):
    def post(user, task):
        client.force_login(user)
        url = reverse("course-tasks", args=[site.course.pk])
        return client.post(url, {"task": task}, follow=True)

    return post


def test_a_published_task_reaches_students(site, publish, visit):
    assert "is now open to students" in publish(site.instructor, "dichotomy").text
    assignment = site.course.assignments.get(task_slug="dichotomy")
    assert reverse("assignment", args=[assignment.pk]) in visit(site.student, "/").text


@pytest.mark.parametrize(("task", "cause"), [("newton", "already published"), ("x", "has no task")])
def test_a_refused_task_names_the_cause(site, publish, task, cause):
    assert cause in publish(site.instructor, task).text
    assert site.course.assignments.count() == 1


def test_only_an_instructor_publishes(site, publish):
    people = (site.student, site.assistant, site.outsider)
    assert [publish(user, "dichotomy").status_code for user in people] == [403, 403, 404]
    assert site.course.assignments.count() == 1


def test_a_score_leads_to_that_student_s_reports(site, graded, full_report, visit):
    own = graded(full_report())
    other = submit(site.classmate, site.assignment, "other.py", b"pass\n")
    scores = visit(site.instructor, reverse("course-scores", args=[site.course.pk])).text
    link = re.search(r'href="([^"]+)">\s*<span[^>]+>60<', scores)[1]

    listing = visit(site.instructor, html.unescape(link)).text
    assert reverse("submission", args=[own.pk]) in listing
    assert reverse("submission", args=[other.pk]) not in listing


@pytest.mark.parametrize(("query", "status"), [("author=x", 404), (f"author={10**30}", 200)])
def test_a_mistyped_filter_lists_nothing(site, waiting, visit, query, status):
    url = reverse("course-submissions", args=[site.course.pk])
    response = visit(site.instructor, f"{url}?{query}")
    assert response.status_code == status
    assert waiting.file_name not in response.text


@pytest.mark.parametrize("route", ["course-scores", "course-submissions"])
def test_more_students_cost_no_more_queries(site, waiting, client, route):
    def queries():
        with CaptureQueriesContext(connection) as made:
            assert client.get(reverse(route, args=[site.course.pk])).status_code == 200
        return len(made)

    client.force_login(site.instructor)
    before = queries()
    for number in range(3, 8):
        student = enrol(site.instructor, site.course, f"student{number}@example.com").user
        submit(student, site.assignment, "newton.py", b"pass\n")
    assert queries() == before
