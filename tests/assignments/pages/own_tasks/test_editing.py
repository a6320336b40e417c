import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from assignments.own_tasks.actions import create_own_task
from assignments.own_tasks.publishing import publish_own_task
from assignments.publishing.ordering import set_order
from reference.own_tasks.definition import code_fields
from tests.assignments.access.rules import OWN_TASK_FORM
from tests.assignments.own_tasks.trials import end_trials
from tests.own_solvers import NEWTON, fields

IN_CP1251 = f"# Ньютон\n{NEWTON}".encode("cp1251")


@pytest.fixture(autouse=True)
def signed_in(client, instructor):
    client.force_login(instructor)


def sent_back(response):
    """What a browser posts from the page as it is."""
    context = response.context
    functions = context["functions"]
    forms = [context["form"], context["solver"], *context["solutions"], *functions]
    values = {
        each.html_name: each.value()
        for form in (*forms, functions.management_form)
        for each in form
    }
    return {
        name: value.replace("\n", "\r\n") if isinstance(value, str) else value
        for name, value in values.items()
        if value is not None and value is not False and not name.endswith("-file")
    }


def test_a_refusal_keeps_the_uploaded_file(client, course):
    url = reverse("own-task-create", args=[course.pk])
    given = {"function": "two words", "solver-file": SimpleUploadedFile("mine.py", IN_CP1251)}
    refused = client.post(url, OWN_TASK_FORM | given | {"parameters": "h = 0,5, m = 3 .. 7"})
    assert "cannot be a name in Python" in refused.context["form"].errors["function"][0]
    client.post(url, sent_back(refused) | {"function": "descend"})
    definition = course.own_tasks.get().latest.package.definition
    assert (definition.solver.name, definition.solver.content) == ("mine.py", IN_CP1251)
    assert [(each.name, each.value) for each in definition.parameters] == [
        ("h", 0.5),
        ("m", (3, 7)),
    ]


def test_a_spoilt_hidden_field_asks_for_the_file_again(client, course):
    given = {"solver-source": "", "solver-kept": '{"name": "\\ud800", "source": "x"}'}
    page = client.post(reverse("own-task-create", args=[course.pk]), OWN_TASK_FORM | given)
    assert "Upload the reference solver" in page.text


def test_a_long_constant_is_read_whole(client, course):
    given = {"parameters": f"h = 1.{'0' * 300}e-3"}
    client.post(reverse("own-task-create", args=[course.pk]), OWN_TASK_FORM | given)
    assert course.own_tasks.get().latest.package.definition.parameters[0].value == 1e-3


def test_saving_the_page_as_it_is_makes_no_version(client, instructor, course):
    formula = {"formula": "x1^2 + a*x2^2", "start": [1, 2], "parameters": {"a": [1, 2]}}
    given = fields(parameters={"m": 2, "h": [1.0, 1e3]}, formulas=[formula], require_calls=True)
    solutions = [code_fields("old.py", IN_CP1251) | {"expected": "wrong"}, {"source": NEWTON}]
    own_task = create_own_task(instructor, course, given, solutions)
    url = reverse("own-task-edit", args=[own_task.pk])
    as_it_is = sent_back(client.get(url))
    assert client.post(url, as_it_is).status_code == 302
    assert own_task.tryouts.get().number == 1
    client.post(url, as_it_is | {"solution-1-remove": "on"})
    assert [each.name for each in own_task.tryouts.get().package.solutions] == ["solution.py"]


def test_the_forms_of_a_course_know_an_own_task(client, instructor, course, assignment):
    own_task = create_own_task(instructor, course, fields(title="<b>Mine</b>"))
    end_trials()
    published = publish_own_task(instructor, own_task)
    set_order(instructor, course, [published.pk, assignment.pk])
    assert client.get(reverse("course-weekly", args=[course.pk])).status_code == 200
    for tab in ("edit", "statement", "tests"):
        page = client.get(reverse(f"assignment-{tab}", args=[published.pk]))
        assert (page.status_code, "catalogue" in page.text) == (200, False)
    weights = {f"weight_{name}": 1 for name in ("accuracy", "evaluations", "convergence")}
    counts = {"functions-TOTAL_FORMS": 0, "functions-INITIAL_FORMS": 0}
    page = client.post(
        reverse("assignment-tests", args=[published.pk]), weights | counts, follow=True
    )
    assert "New tests of “&lt;b&gt;Mine&lt;/b&gt;”" in page.text
    assert "<b>Mine" not in page.text + client.get(own_task.get_absolute_url()).text


def test_a_file_that_is_no_task_is_refused_with_the_cause(client, course):
    file = SimpleUploadedFile("solver.py", NEWTON.encode())
    page = client.post(reverse("course-own-tasks", args=[course.pk]), {"file": file})
    assert "The file is not JSON" in page.text
