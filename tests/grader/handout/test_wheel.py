"""What the client's wheel holds, and the page that leads to it."""

import ast
import io
import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

from grader.handout import wheel
from grader.handout.wheel import PACKAGE, REQUIRES, client_wheel
from tests.stack import environment

ROOT = Path(__file__).parents[3]
LIBRARIES = {"certifi", "httpx", "truststore"}


@pytest.fixture(scope="module")
def archive():
    return zipfile.ZipFile(io.BytesIO(client_wheel().content))


@pytest.fixture(scope="module")
def modules(archive):
    inside = [name for name in archive.namelist() if name.startswith(f"{PACKAGE}/")]
    return {name.removeprefix(f"{PACKAGE}/"): archive.read(name) for name in inside}


def test_it_is_the_checkout_s_own_files_and_nothing_that_grades(modules):
    code = {name: text for name, text in modules.items() if text}
    assert code.pop("__main__.py") == (ROOT / "grader/handout/entry.py").read_bytes()
    assert code == {name: (ROOT / name).read_bytes() for name in code}
    allowed = r"grader/(client/\w+|paths)|worker/(intake/\w+|showing/printable)|reference/text"
    assert [name for name in code if not re.fullmatch(rf"({allowed})\.py", name)] == []


def test_every_module_imports_only_what_is_there(modules):
    def is_there(name):
        path = name.replace(".", "/")
        outside = name.partition(".")[0] in sys.stdlib_module_names | LIBRARIES
        return outside or f"{path}.py" in modules or f"{path}/__init__.py" in modules

    missing = set()
    for file, text in modules.items():
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module] if hasattr(node, "module") else [n.name for n in node.names]
                missing |= {(file, name) for name in names if not is_there(name)}
    # That one is for `Rejection.finding`, which the client never reads.
    assert missing == {("worker/intake/rejection.py", "worker.report")}


def test_it_requires_what_the_full_command_does():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert set(REQUIRES) <= set(project["dependencies"])


def test_beside_the_full_command_it_shares_no_file_and_no_module(archive, tmp_path):
    assert {name.split("/")[0].split("-")[0] for name in archive.namelist()} == {PACKAGE}
    archive.extractall(tmp_path / "site")
    [scripts] = tmp_path.glob("site/*/entry_points.txt")
    assert re.findall(r"(\S+) =", scripts.read_text()) == ["optgrade-client"]
    (tmp_path / "httpx.py").write_text("raise SystemExit('a student’s file')")
    command = [sys.executable, "-X", "importtime", "-m", PACKAGE, "--version"]
    env = environment({"PYTHONPATH": tmp_path / "site"})
    done = subprocess.run(command, env=env, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == f"optgrade-client {client_wheel().name.split('-')[1]}\n", done.stderr
    assert not re.search("optgrade_compat|pydantic|numpy", done.stderr)


def test_its_name_changes_with_its_code_and_only_then(monkeypatch):
    current, build = client_wheel(), client_wheel.__wrapped__
    assert build() == current
    monkeypatch.setattr(wheel, "MODULES", wheel.MODULES[:-1])
    assert build().name != current.name


@pytest.mark.parametrize(("host", "option"), [("localhost:81", ""), ("lab.test", " --allow-http")])
def test_the_page_gives_commands_with_the_site_s_address(client, db, settings, host, option):
    settings.ALLOWED_HOSTS = ["localhost", "lab.test"]
    client.defaults["HTTP_HOST"] = host
    page = client.get("/client/").text
    assert f">optgrade-client login http://{host}{option}<" in page
    [address] = re.findall(rf"pip install (http://{host}/\S+\.whl)<", page)
    assert client.get(address).getvalue() == client_wheel().content
    old = client.get(f"/client/{PACKAGE}-0.0.1-py3-none-any.whl")
    assert old.status_code == 404 and address in old.text
