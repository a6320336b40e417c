import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from assignments.submissions.models import Submission
from reference.catalogue import get_task
from worker.intake import MAX_UPLOAD_BYTES


@pytest.fixture
def url(site):
    return reverse("assignment", args=[site.assignment.pk])


def test_an_upload_leads_to_its_report_and_comes_back_unchanged(site, client, url):
    content = "# метод Ньютона\r\n".encode("cp1251")
    client.force_login(site.student)
    response = client.post(url, {"file": SimpleUploadedFile("Ньютон.py", content)})

    submission = Submission.objects.get(author=site.student, file_name="Ньютон.py")
    assert response.url == reverse("submission", args=[submission.pk])
    download = client.get(reverse("submission-file", args=[submission.pk]))
    assert download.getvalue() == content
    assert download["Content-Disposition"].startswith("attachment;")


@pytest.mark.parametrize(
    ("size", "cause"),
    [(None, "Choose a file"), (0, "file is empty"), (MAX_UPLOAD_BYTES + 1, "larger than")],
)
def test_a_refused_upload_names_the_cause(site, client, url, size, cause):
    client.force_login(site.student)
    data = {} if size is None else {"file": SimpleUploadedFile("newton.py", b"#" * size)}
    assert cause in client.post(url, data).context["form"].errors["file"][0]
    assert not Submission.objects.exists()


def test_the_starter_is_the_catalogue_s(site, visit):
    response = visit(site.student, reverse("starter", args=[site.assignment.pk]))
    assert response.getvalue().decode() == get_task("newton").starter()
    assert response["Content-Disposition"] == 'attachment; filename="newton.py"'


def test_the_history_is_one_s_own_and_reaches_every_attempt(site, visit, url, graded, full_report):
    for number in range(11):
        graded(full_report(), f"try-{number}.py")
    assert "try-10.py" in visit(site.student, url).text
    assert "try-0.py" in visit(site.student, f"{url}?page=2").text
    assert "try-" not in visit(site.classmate, url).text
    assert "try-" not in visit(site.instructor, url).text


@pytest.mark.parametrize(
    ("scores", "shown"), [((0,), "0"), ((72.5, 40), "72.5"), ((99.97,), "99.9")]
)
def test_the_list_shows_the_best_own_score(site, visit, graded, full_report, scores, shown):
    for score in scores:
        graded(full_report(score=score))
    assert f'score">{shown}</span>' in visit(site.student, "/").text
    assert "Not started" in visit(site.classmate, "/").text
