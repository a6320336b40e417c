import subprocess

import pytest

from tests.postgres import empty_database
from tests.stack import OPTGRADE, environment


@pytest.fixture
def optgrade(tmp_path):
    """Runs the command as a user does, outside the checkout."""

    def run(*words, **env):
        return subprocess.run(
            [*OPTGRADE, *map(str, words)],
            env=environment({"OPTGRADE_DATA_DIR": tmp_path / "data", **env}),
            cwd=tmp_path,
            capture_output=True,
            text=True,
            timeout=300,
        )

    return run


@pytest.fixture
def no_docker(tmp_path):
    return {"DOCKER_HOST": f"unix://{tmp_path}/absent.sock", "OPTGRADE_SANDBOX": "auto"}


@pytest.fixture
def empty_postgres(postgres_url):
    with empty_database(postgres_url) as url:
        yield url
