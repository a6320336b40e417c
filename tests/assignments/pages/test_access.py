from django.test import Client
from django.urls import reverse


def test_sign_in_ignores_case_and_returns_to_the_page(site, client):
    site.student.set_password("a sample password")
    site.student.save()
    url = reverse("assignment", args=[site.assignment.pk])
    login = {"username": "Student1@Example.com", "password": "a sample password", "next": url}

    assert "do not match" in client.post("/sign-in/", login | {"password": "wrong"}).text
    assert client.post("/sign-in/", login).url == url
    assert client.post("/sign-out/").url == "/sign-in/"
    assert client.get(url).status_code == 302


def test_a_poll_after_signing_out_reloads_the_page(waiting, client):
    url = reverse("submission-progress", args=[waiting.pk])
    response = client.get(url, headers={"HX-Request": "true"})
    assert (response["HX-Refresh"], response.text) == ("true", "")


def test_refusals_are_pages_that_explain(site, visit):
    assert "No access" in visit(site.student, reverse("course-scores", args=[site.course.pk])).text
    assert "Page not found" in visit(site.student, f"/submissions/{10**30}/").text
    assert "This form has expired" in Client(enforce_csrf_checks=True).post("/sign-in/").text


def test_a_crash_is_a_page_that_tells_nothing_of_it(site, client, visit, monkeypatch):
    def crash(user):
        raise RuntimeError("internal detail")

    monkeypatch.setattr("assignments.pages.scores.home.own_standings", crash)
    client.raise_request_exception = False
    response = visit(site.student, "/")
    assert response.status_code == 500
    assert "The fault is ours" in response.text
    assert "internal detail" not in response.text
