"""`optgrade starter` asks the site for what only the site has."""

import pytest
from typer.testing import CliRunner

from assignments.accounts.tokens import issue_token
from assignments.publishing.versions import base_task_of
from grader.cli.app import app
from grader.client import credentials


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_it_is_fetched_after_a_login(published, student, live_server, tmp_path, monkeypatch):
    def starter(*options):
        return CliRunner().invoke(app, ["starter", published.task_slug, *map(str, options)])

    monkeypatch.setenv("OPTGRADE_DATA_DIR", str(tmp_path))
    monkeypatch.delenv("OPTGRADE_TOKEN", raising=False)
    refused = starter()
    assert (refused.exit_code, refused.stdout) == (1, "") and "login" in refused.stderr
    credentials.save(credentials.Credentials(live_server.url, issue_token(student)[1]))
    assert starter().stdout == base_task_of(published).starter()
    assert starter("--course", published.course_id, "--assignment", published.pk).exit_code == 0
    assert "You have no assignment 0" in starter("--assignment", 0).stderr
