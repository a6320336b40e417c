"""Folders, notebooks and uploads past the limits, on the real stack under a memory cap."""

import io
import json
import resource
import time
import zipfile
from pathlib import Path

import httpx
import pytest
from playwright.sync_api import expect

from reference.catalogue import get_task
from tests.e2e.visitor import GRADING_MS, PHONE, Visitor, text_file, watched
from tests.stack import running_stack

pytestmark = pytest.mark.slow

TASK = get_task("golden-section")
MEMORY_CAP = 768 * 2**20
MEGABYTE = b"#" * 10**6


def descendants(pid):
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    for child in [int(word) for each in lists for word in each.read_text().split()]:
        yield child
        yield from descendants(child)


def web_pids(stack):
    pids = descendants(stack.process.pid)
    return [pid for pid in pids if b"gunicorn" in Path(f"/proc/{pid}/cmdline").read_bytes()]


@pytest.fixture(scope="module")
def stack(local_sandbox):
    with running_stack(env={"OPTGRADE_SANDBOX": "local"}) as running:
        for pid in descendants(running.process.pid):
            resource.prlimit(pid, resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
        yield running


@pytest.fixture
def api(stack):
    """Signed in. Afterwards the same web processes must still answer."""
    before = web_pids(stack)
    assert before
    with httpx.Client(base_url=f"{stack.url}/api/v1/", timeout=60, trust_env=False) as client:
        token = client.post("tokens/", json=stack.logins["student2"]._asdict()).json()["token"]
        client.headers["Authorization"] = f"Bearer {token}"
        yield client
        assert client.get("me/").status_code == 200
    assert web_pids(stack) == before


def hand_in(api, name, content):
    [assignment] = api.get("assignments/", params={"task": TASK.slug}).json()["results"]
    form = {"assignment": assignment["id"]}
    return api.post("submissions/", data=form, files={"file": (name, content)})


def test_a_zip_bomb_is_refused(api):
    bomb = io.BytesIO()
    with (
        zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("solution.py", "w") as member,
    ):
        for _ in range(1000):
            member.write(MEGABYTE)
    response = hand_in(api, "bomb.zip", bomb.getvalue())
    assert response.status_code == 400
    assert "unpack to more than" in response.json()["file"][0]


@pytest.mark.parametrize(
    "length", [{"Content-Length": str(200 * 10**6)}, {}], ids=["sized", "chunked"]
)
@pytest.mark.parametrize("route", ["/api/v1/submissions/", "/assignments/1/"])
def test_200_megabytes_are_refused_and_never_stored(stack, api, route, length):
    def written():
        counters = (Path(f"/proc/{pid}/io").read_text() for pid in web_pids(stack))
        return sum(int(text.partition("wchar:")[2].split()[0]) for text in counters)

    def body():
        start = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a.py"\r\n\r\n'
        yield start + MEGABYTE[len(start) :]
        yield from [MEGABYTE] * 199

    before = written()
    headers = {"Content-Type": "multipart/form-data; boundary=b", **length}
    response = api.post(stack.url + route, content=body(), headers=headers)
    assert response.status_code == 413
    assert "larger than the limit of 20 MB" in response.text
    assert written() - before < 10**6


def test_a_small_body_of_no_stated_length_is_told_so(api):
    response = api.post("submissions/", content=iter([b"assignment=1"]))
    assert response.status_code == 411
    assert "Content-Length" in response.json()["detail"]


@pytest.mark.parametrize("code", ["(" * 10**4 + ")" * 10**4, "-" * 10**5 + "1"], ids=["()", "-"])
def test_deeply_nested_source_is_rejected(api, code):
    route = f"submissions/{hand_in(api, 'deep.py', f'x = {code}'.encode()).json()['id']}/"
    for _ in range(GRADING_MS // 100):
        if (run := api.get(route).json()["current_run"])["finished_at"]:
            break
        time.sleep(0.1)
    assert run["report"]["status"] == "rejected"
    assert "nested" in run["report"]["findings"][0]["message"]
    assert api.get(f"{route}source/").json()["cut"]


def test_nesting_past_the_limit_on_code_is_not_even_queued(api):
    response = hand_in(api, "deep.py", b"x = " + b"(" * 10**5 + b")" * 10**5)
    assert response.status_code == 400
    assert "The code" in response.json()["file"][0]


@pytest.fixture
def student(page, stack):
    with watched(page, stack.url):
        visitor = Visitor(page)
        visitor.sign_in(stack.url, stack.logins["student1"])
        visitor.open_assignment(TASK.title)
        yield visitor


def test_a_folder_is_sent_without_its_environment(student, tmp_path):
    code = {
        "лаб/main.py": "from tools.search import *\nprint(input())\n",
        "лаб/tools/search.py": TASK.reference_source(),
    }
    data = {"лаб/settings.json": "{}"}
    clutter = ["env/pyvenv.cfg", "env/bin/activate_this.py", "venv/lib/a.py", ".git/b.py", "c.png"]
    for name, text in (code | data | {f"лаб/{name}": "x" for name in clutter}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    with student.page.expect_file_chooser() as chooser:
        student.main.get_by_role("button", name="Choose a folder").click()
    chooser.value.set_files(tmp_path / "лаб")
    student.sees("Folder лаб. Files to send: 3. Left out: 5.")
    student.press("Upload and grade")
    expect(student.main.locator("#score")).to_have_text("100", timeout=GRADING_MS)
    expect(student.main.locator(".listing figcaption")).to_have_text(list(code))
    with student.page.expect_download() as download:
        student.main.get_by_role("link", name="solution.zip").click()
    with zipfile.ZipFile(download.value.path()) as archive:
        assert {name: archive.read(name).decode() for name in archive.namelist()} == code | data


def test_a_notebook_s_failing_line_is_marked_in_its_cell(student):
    method = f"def {TASK.function}(f, a, b, eps):\n    return f(a) + [][0]"
    sources = ["%matplotlib inline", "import numpy as np", "print(input())", method]
    notebook = {"nbformat": 4, "cells": [{"cell_type": "code", "source": s} for s in sources]}
    student.page.set_viewport_size(PHONE)
    student.field("Your files").set_input_files(text_file("lab.ipynb", json.dumps(notebook)))
    student.press("Upload and grade")
    student.sees("lab.ipynb, cell 4, line 2", timeout=GRADING_MS)
    student.main.locator(".verdict").get_by_role("link").click()
    expect(student.main.locator(".line.failing:target")).to_contain_text("[][0]")
    student.sees("%matplotlib inline")
    student.main.locator("#left-out summary").click()
    student.main.locator("#left-out").get_by_role("link", name="cell 3, line 1").click()
    expect(student.main.locator(".line:target")).to_contain_text("input()")
    student.check_fit()


def test_the_page_checks_the_size_before_sending(student, tmp_path):
    student.sees("At most 20 MB")
    with (huge := tmp_path / "lab.zip").open("wb") as file:
        file.truncate(200 * 10**6)
    sent = []
    student.page.on("request", lambda request: request.method == "POST" and sent.append(request))
    student.field("Your files").set_input_files(huge)
    student.main.get_by_role("button", name="Upload and grade").click()
    expect(student.main.get_by_role("alert")).to_contain_text("larger than the limit of 20 MB")
    assert sent == []
