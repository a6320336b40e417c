"""Backups between real installs, made and restored by the commands."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.stack import OPTGRADE, environment

pytestmark = pytest.mark.slow

INSTALL = (sys.executable, "-m", "tests.grader.operations.install")


def run(folder, *words, given=b"", status=0, **env):
    env = {"OPTGRADE_DATA_DIR": folder, "OPTGRADE_SANDBOX": "local"} | env
    result = subprocess.run(
        words,
        env=environment(env),
        cwd=Path(__file__).parents[3],
        input=given,
        capture_output=True,
        timeout=300,
    )
    assert result.returncode == status, result.stderr.decode()
    return result.stderr.decode() if status else result.stdout


@pytest.fixture(scope="module")
def original(tmp_path_factory, local_sandbox):
    """A backup of a graded course, and how the install that made it went on."""
    folder = tmp_path_factory.mktemp("original")
    run(folder, *INSTALL, "fill")
    run(folder, *OPTGRADE, "backup", folder / "backup.gz")
    seen = json.loads(run(folder, *INSTALL, "inspect"))
    best, impostor, rejected, of_an_own_task = seen["scores"]
    assert best == of_an_own_task == 100 > impostor > rejected == 0
    return folder / "backup.gz", seen


def tables_in(backup):
    return [json.loads(line) for line in gzip.decompress(backup).splitlines()[1:]]


def test_a_restored_install_has_equal_gradebooks_and_equal_regrades(original, tmp_path):
    backup, seen = original
    assert backup.stat().st_mode & 0o777 == 0o600
    run(tmp_path, *OPTGRADE, "restore", backup)
    assert json.loads(run(tmp_path, *INSTALL, "inspect")) == seen


def test_to_postgresql_and_back_through_pipes(original, tmp_path, empty_postgres):
    backup, seen = original

    def on_postgres(*words, **more):
        return run(tmp_path / "there", *words, DATABASE_URL=empty_postgres, **more)

    on_postgres(*OPTGRADE, "restore", "-", given=backup.read_bytes())
    piped = on_postgres(*OPTGRADE, "backup", "-")
    assert tables_in(piped) == tables_in(backup.read_bytes())
    assert json.loads(on_postgres(*INSTALL, "inspect")) == seen
    run(tmp_path / "back", *OPTGRADE, "restore", "-", given=piped)
    assert json.loads(run(tmp_path / "back", *INSTALL, "inspect")) == seen


def test_a_conflicting_seed_secret_is_named(original, tmp_path):
    said = run(tmp_path, *OPTGRADE, "restore", original[0], status=1, OPTGRADE_SEED_SECRET="other")
    assert "Nothing was restored" in said and "OPTGRADE_SEED_SECRET gives another" in said
