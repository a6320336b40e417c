"""The database's volume under the rule of the official images from 18 on.

The mock is the PostgreSQL image of the other tests with that rule laid over it, so it shows where
the data lies, not that one major version reads another's files.
"""

import io
import os
import re
import shutil
from pathlib import Path

import pytest

from tests.compose.project import Project

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
MOCK = """
FROM {base}
ENV PGDATA=/var/lib/postgresql/18/docker
VOLUME /var/lib/postgresql
ENTRYPOINT ["bash", "-c", "\
if [[ $PGDATA == */18/docker ]] && grep -q ' /var/lib/postgresql/data ' /proc/self/mountinfo; \
then echo 'refused: unused mount'; exit 1; fi; \
exec bash /usr/local/bin/docker-entrypoint.sh \\"$@\\"", "mock"]
"""
# The service that writes the password needs the whole image built.
ALONE = """
services:
  postgres:
    environment: {POSTGRES_PASSWORD_FILE: /password}
    volumes: ["./password:/password:ro"]
    healthcheck: {interval: 0.5s}
"""


def test_a_volume_is_kept_and_a_new_one_is_taken(compose_command, tmp_path):
    today = (ROOT / "docker-compose.yml").read_text()
    released = re.sub(r".*PGDATA: .*\n", "", today)
    shutil.copytree(ROOT / "docker", tmp_path / "docker", ignore=shutil.ignore_patterns("*.whl"))
    files = {"today.yml": today, "released.yml": released, "alone.yml": ALONE, "password": "a"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    usual = os.environ.get("OPTGRADE_POSTGRES_IMAGE", "postgres:15")

    def use(image, file="today.yml"):
        project.variables |= {"OPTGRADE_POSTGRES_IMAGE": image, "COMPOSE_FILE": f"{file}:alone.yml"}

    def ask(statement):
        project.up("--no-deps", "postgres")
        answer = project.run("exec", "-T", "postgres", "psql", "-U", "optgrade", "-Atc", statement)
        project.containers("postgres")[0].stop()
        project.containers("postgres")[0].remove(v=True)
        return answer.strip()

    with Project(compose_command, tmp_path) as project:
        mock, recipe = project.variables["OPTGRADE_IMAGE"], MOCK.format(base=usual)
        project.engine.images.build(fileobj=io.BytesIO(recipe.encode()), tag=mock, rm=True)
        use(usual, "released.yml")
        ask("CREATE TABLE grades AS SELECT 87")
        for image in (usual, mock):
            use(image)
            assert ask("TABLE grades") == "87"

        project.run("down", "--volumes")
        use(mock, "released.yml")
        tried = project.attempt("run", "--rm", "--no-deps", "postgres", "postgres", "--version")
        assert "refused" in tried.stdout
        use(mock)
        ask("CREATE TABLE grades AS SELECT 93")
        assert ask("TABLE grades") == "93"
