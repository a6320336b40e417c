import pytest
from django.urls import reverse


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
