from datetime import UTC, datetime

import pytest
from django.template.loader import render_to_string
from django.urls import reverse
from rest_framework.test import APIClient

from assignments.pages.publishing.customisation_forms import CustomisationForm
from assignments.publishing.actions import edit_assignment, publish_task
from assignments.publishing.customising import change_tests
from assignments.publishing.versions import customisation_of
from reference.catalogue import all_tasks
from reference.customisation import Customisation

POLICY = {"late_penalty_per_day": 10, "late_penalty_cap": 50, "counted": "last"}
TABS = ("assignment-edit", "assignment-statement", "assignment-tests")


@pytest.fixture
def post(client, site):
    site.course.time_zone = "Europe/Kyiv"
    site.course.save()
    client.force_login(site.instructor)

    def post(route, data, target=site.assignment):
        response = client.post(reverse(route, args=[target.pk]), data, follow=True)
        site.assignment.refresh_from_db()
        return response

    return post


def as_shown(page):
    """What the browser would send of the tests' form, untouched."""
    functions = page.context["functions"]
    forms = [page.context["form"], functions.management_form, *functions]
    values = {field.html_name: field.value() for form in forms for field in form}
    return {name: value for name, value in values.items() if value is not None}


@pytest.mark.parametrize("route", TABS)
def test_assistants_read_and_students_do_not(site, visit, client, route):
    url = reverse(route, args=[site.assignment.pk])
    assert visit(site.student, url).status_code == 403
    assert visit(site.assistant, url).status_code == 200
    assert client.post(url).status_code == 403


def test_dates_are_on_the_courses_clock(site, post):
    opened = site.assignment.published_at
    shown = opened.astimezone(site.course.zone).strftime("%Y-%m-%dT%H:%M")
    page = post("assignment-edit", POLICY | {"published_at": shown, "due_at": "2100-07-01T18:00"})
    assert site.assignment.due_at == datetime(2100, 7, 1, 15, tzinfo=UTC)
    assert site.assignment.published_at == opened
    assert 'value="2100-07-01T18:00"' in page.text
    for bad in ("2027-03-28T03:30", "0001-01-01T00:00"):
        assert list(post("assignment-edit", POLICY | {"due_at": bad}).context["form"].errors) == [
            "due_at"
        ]


def test_weekly(site, post):
    plan = {"first_due_at": "2100-01-04T18:00", "per_week": 1, "tasks": ["dichotomy", "newton"]}
    page = post("course-weekly", POLICY | plan, site.course)
    assert "Added: 1. Moved: 0. Left as they were: 1." in page.text
    assert "4 Jan 2100, 18:00" in page.text


def test_a_preview_saves_nothing(site, post):
    edit_assignment(site.instructor, site.assignment, statements={"uk": "Текст"})
    page = post("assignment-statement", {"statements": "**New** <b>", "preview": ""})
    assert "<strong>New</strong> &lt;b&gt;" in page.text
    assert site.assignment.statements == {"uk": "Текст"}
    post("assignment-statement", {"statements": "New"})
    assert site.assignment.statements == {"uk": "Текст", "en": "New"}


@pytest.mark.slow
def test_changing_the_tests(site, post, client, waiting):
    data = as_shown(client.get(reverse("assignment-tests", args=[site.assignment.pk])))
    assert "no new version" in post("assignment-tests", data).text
    data |= {
        "weight_method": 0,
        "forbidden_imports": "sympy",
        "functions-0-formula": "7*x1^2 + 4*x1*x2 + a*x2^2 + 10*x1",
        "functions-0-place": "0,5; 0",
        "functions-0-hidden": "on",
    }
    refused = post("assignment-tests", data)
    assert "Function 1: " in refused.text
    assert f'value="{data["functions-0-formula"]}"' in refused.text
    page = post("assignment-tests", data | {"functions-0-parameters": "a = 1.5..3"})
    (function,) = customisation_of(site.assignment.current_version).own_functions
    assert (function.start, function.parameters) == ((0.5, 0), {"a": (1.5, 3)})
    assert "1 submission was graded with an earlier version" in page.text
    terms = render_to_string("publishing/terms.html", {"assignment": site.assignment})
    assert "Method: 0" in terms
    assert "another method is not capped" in terms
    assert "stopping rules" not in terms
    assert "sympy" in terms
    assert "x1" not in terms
    assert "no new version" in post("assignment-tests", as_shown(page)).text
    post("assignment-tests", as_shown(page) | {"functions-0-DELETE": "on"})
    assert customisation_of(site.assignment.current_version).own_functions == ()


@pytest.mark.slow
def test_accepting_another_stopping_rule(site, post, client):
    data = as_shown(client.get(reverse("assignment-tests", args=[site.assignment.pk])))
    page = post("assignment-tests", data | {"stopping_rules": "value"})
    assert site.assignment.current_version.customisation_json == '{"stopping_rules":["value"]}'
    assert "no new version" in post("assignment-tests", as_shown(page)).text
    rules = ["‖∇f(xₖ)‖ ≤ eps", "|f(xₖ₊₁) − f(xₖ)| ≤ eps"]
    assert "; ".join(rules) in client.get(f"/courses/{site.course.pk}/history/").text
    terms = render_to_string("publishing/terms.html", {"assignment": site.assignment})
    assert all(rule in terms for rule in rules)
    assert "capped" not in terms

    url = f"/api/v1/assignments/{site.assignment.pk}/"
    api = APIClient()
    api.force_authenticate(site.instructor)
    assert api.get(f"{url}terms/").json()["stopping_rules"] == rules
    assert list(api.get("/api/v1/tasks/newton/").json()["stopping_rules"]) == ["step", "value"]
    assert api.get("/api/v1/tasks/dichotomy/").json()["stopping_rules"] == {}

    def put(*names):
        return api.put(f"{url}tests/", {"stopping_rules": names}, format="json")

    assert put("value", "value").json()["version"] is None
    assert put("luck").status_code == 400


def test_an_untouched_form_changes_no_task(instructor, course):
    for task in all_tasks():
        shown = {
            field.name: field.value() for field in CustomisationForm(None, task, Customisation())
        }
        form = CustomisationForm(shown, task, Customisation())
        assert form.is_valid(), task.slug
        assignment = publish_task(instructor, course, task.slug)
        assert change_tests(instructor, assignment, form.changes()).version is None, task.slug


def test_a_refusal_numbers_functions_as_the_page_does(site, post, client):
    data = as_shown(client.get(reverse("assignment-tests", args=[site.assignment.pk])))
    data |= {"functions-TOTAL_FORMS": 2, "functions-1-formula": "y", "functions-1-place": "1, 1"}
    page = post("assignment-tests", data)
    assert "Function 1: " in page.text
    assert page.text.index("functions-1-formula") < page.text.index("functions-0-formula")
