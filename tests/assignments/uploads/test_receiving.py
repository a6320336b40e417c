import io
import zipfile
from contextlib import closing

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from rest_framework.test import APIClient

from assignments.submissions.models import Submission
from assignments.uploads.limits import MAX_REQUEST_BYTES
from worker.intake.limits import MAX_FILES

FILES = {"лаб/main.py": "# метод\r\n".encode("cp1251"), "лаб/pkg/__init__.py": b""}


@pytest.fixture(params=["page", "api"])
def send(request, student, assignment):
    client = APIClient()
    client.force_login(student)
    client.force_authenticate(student)
    page = reverse("assignment", args=[assignment.pk])

    def send(files, **fields):
        uploads = [SimpleUploadedFile(name, content) for name, content in files.items()]
        form = {"assignment": assignment.pk, "file": uploads, **fields}
        return client.post(page if request.param == "page" else "/api/v1/submissions/", form)

    return send


def stored():
    archive = zipfile.ZipFile(io.BytesIO(Submission.objects.get().content))
    return {name: archive.read(name) for name in archive.namelist()}


def test_a_folder_keeps_its_paths_and_bytes(send):
    send(FILES, path=list(FILES))
    assert stored() == FILES


def test_several_files_need_no_paths(send):
    send(FILES)
    assert stored() == {"main.py": FILES["лаб/main.py"], "__init__.py": b""}


@pytest.mark.parametrize(
    ("paths", "cause"), [(["a.py"], "one path for each"), (["a/" * 30 + "a.py", "b"], "nested")]
)
def test_bad_paths_are_refused_with_the_cause(send, paths, cause):
    assert cause in send(FILES, path=paths).text
    assert not Submission.objects.exists()


def test_the_limit_on_files_is_exact(send):
    files = {f"m{number}.py": b"x = 1" for number in range(MAX_FILES)}
    refused = send(files | {"more.py": b"x = 1"})
    assert refused.status_code == 413
    assert f"{MAX_FILES} files" in refused.text
    send(files, path=list(files))
    assert stored() == files


@pytest.mark.parametrize("route", ["/", "/nowhere/", "/api/v1/tokens/"])
@pytest.mark.parametrize(
    ("kind", "size", "cause"),
    [
        ("multipart/form-data", MAX_REQUEST_BYTES + 1, b"limit of 20 MB"),
        ("application/json", 3_000_000, b"too much text"),
    ],
)
def test_an_oversized_request_is_refused_by_its_header(db, route, kind, size, cause):
    response = Client().generic("POST", route, b"x", kind, CONTENT_LENGTH=str(size))
    assert response.status_code == 413
    assert ("json" in response["Content-Type"]) == ("api" in route)
    # Left to the garbage collector, the test client's generator would set a context variable at
    # any moment, and Python 3.11 crashes if that is while another is being set.
    with closing(response._iterator):
        assert cause in next(response.streaming_content)
