"""The real Dockerfiles and Compose files, from the first start to the last stop."""

import re
import secrets
import time

import pytest

from grader.handout.wheel import client_wheel
from tests.compose.project import FOR_MAIL, ONLY_FOR_WEB, Project
from tests.test_packaging import SOLUTION
from worker.sandbox.docker.attach import FRAME_HEADER

pytestmark = pytest.mark.slow

SERVICES = ("passwords", "postgres", "redis", "migrate", "web", "worker", "sweeper")
EMAIL = "instructor@example.com"
PASSWORD_FILES = ("/run/secrets/database/password", "/run/secrets/broker/password")


@pytest.fixture(scope="module")
def token(site):
    password = secrets.token_hex(12)
    site.run(
        *("exec", "-T", "--env", f"DJANGO_SUPERUSER_PASSWORD={password}", "web"),
        *("optgrade", "manage", "createsuperuser", "--no-input", "--email", EMAIL),
    )
    return site.api("tokens/", email=EMAIL, password=password)["token"]


@pytest.fixture(scope="module")
def upload(site, token, tmp_path_factory):
    course = site.api("courses/", token, title="Sample course")["id"]
    assignment = site.api("assignments/", token, course=course, task="golden-section")["id"]
    solution = tmp_path_factory.mktemp("upload") / "solution.py"

    def upload():
        solution.write_text(f"{SOLUTION}\n# {secrets.token_hex(4)}\n")
        return site.api("submissions/", token, assignment=assignment, file=f"@{solution}")["id"]

    return upload


def graded(site, token, submission):
    deadline = time.monotonic() + 180
    while time.monotonic() < deadline:
        run = site.api(f"submissions/{submission}/", token)["current_run"]
        if run["state"] not in ("waiting", "running"):
            assert run["state"] == "done", f"{run}\n{site.logs()}"
            return run["score"], run["report"]["sandbox"]
        time.sleep(0.3)
    pytest.fail(f"The upload was not graded.\n{site.logs()}")


def inside(site, service, *command):
    """Not by `exec_run`, which loses output that arrives together with the answer's headers."""
    container = site.containers(service)[0]
    api = container.client.api
    run = api.exec_create(container.id, list(command))["Id"]
    frames, output = api.post(f"{api.base_url}/exec/{run}/start", json={}).content, b""
    while frames:
        end = FRAME_HEADER.size + FRAME_HEADER.unpack_from(frames)[1]
        output, frames = output + frames[FRAME_HEADER.size : end], frames[end:]
    return api.exec_inspect(run)["ExitCode"], output.decode().strip()


def stored_secrets(site):
    paths = (*PASSWORD_FILES, "/data/secret-key", "/data/seed-secret")
    status, output = inside(site, "web", "cat", *paths)
    assert status == 0, output
    return output.split()


def test_an_upload_is_graded_in_a_container(site, token, upload):
    assert graded(site, token, upload()) == (100, "docker")


def test_pages_and_their_files_are_served(site):
    page = site.fetch("/", "--location")
    assert 'type="password"' in page
    assert site.fetch(re.search(r'href="(/static/[^"]+\.css)"', page)[1])


def test_the_image_hands_out_the_checkout_s_client(site):
    assert f"/client/{client_wheel().name}" in site.fetch("/client/")


def test_the_socket_transport_works_from_a_worker_s_container(site):
    script = "from worker.sandbox import choose_sandbox; choose_sandbox('docker').prepare(print)"
    command = ("env", "OPTGRADE_DOCKER_TRANSPORT=socket", "python", "-c", script)
    status, output = inside(site, "worker", *command)
    assert status == 0, output


@pytest.mark.parametrize("service", ["web", "sweeper", "worker"])
def test_only_workers_reach_the_engine(site, service):
    script = "from worker.sandbox.docker import DockerSandbox as S; print(S.engine_answers())"
    assert inside(site, service, "python", "-c", script) == (0, str(service == "worker"))


def test_each_service_mounts_only_what_it_needs(site):
    def mounted(service):
        mounts = site.containers(service)[0].attrs["Mounts"]
        names = {mount.get("Name", "a path of the host") for mount in mounts}
        return {name.removeprefix(f"{site.name}_") for name in names}

    both = {"database-password", "broker-password"}
    assert {service: mounted(service) for service in SERVICES} == {
        "passwords": both,
        "postgres": {"database", "database-password"},
        "redis": {"broker-password"},
        "migrate": {"database-password"},
        "web": both | {"site-secrets"},
        "worker": both | {"a path of the host"},
        "sweeper": both,
    }


def test_secrets_are_distinct_and_in_no_container_s_settings_or_log(site):
    stored = stored_secrets(site)
    assert len(set(stored)) == 4
    assert min(map(len, stored)) >= 64
    for service in SERVICES:
        [container] = site.containers(service)
        told = str(container.attrs) + container.logs().decode()
        assert [secret for secret in stored if secret in told] == [], service
        assert (ONLY_FOR_WEB in container.attrs["Config"]["Env"]) == (service == "web")
        assert (FOR_MAIL in container.attrs["Config"]["Env"]) == (service in ("web", "sweeper"))


def test_only_web_is_published_and_on_loopback(site):
    published = [
        (service, binding["HostIp"])
        for service in SERVICES
        for bindings in site.containers(service)[0].ports.values()
        for binding in bindings or ()
    ]
    assert published == [("web", "127.0.0.1")]


def test_the_database_and_the_broker_want_their_passwords(site):
    assert "NOAUTH" in inside(site, "redis", "redis-cli", "ping")[1]
    refusal = inside(site, "postgres", "psql", "-w", "-h", "postgres", "-U", "optgrade")[1]
    assert "no password supplied" in refusal


def test_the_broker_evicts_nothing(site):
    script = f"REDISCLI_AUTH=$(cat {PASSWORD_FILES[1]}) redis-cli config get maxmemory-policy"
    assert inside(site, "redis", "sh", "-c", script) == (0, "maxmemory-policy\nnoeviction")


def test_the_doctor_and_a_backup_run_in_their_containers(site):
    for service, command in (("worker", "doctor"), ("web", "backup /tmp/backup")):
        status, output = inside(site, service, "optgrade", *command.split())
        assert status == 0, output


def test_an_upgrade_keeps_everything_and_takes_workers_from_elsewhere(
    site, token, upload, compose_command
):
    earlier, stored = upload(), stored_secrets(site)
    with (site.checkout / "grader/__init__.py").open("a") as source:
        source.write("UPGRADED = True\n")
    site.run("build")
    site.run("stop", "web", "worker", "sweeper")
    # Another project has another network, and reaches this one through the host alone.
    [network] = site.containers("postgres")[0].attrs["NetworkSettings"]["Networks"].values()
    site.variables |= {
        "COMPOSE_FILE": "docker-compose.yml:docker/share.yml",
        "OPTGRADE_SHARED_ADDRESS": network["Gateway"],
        "OPTGRADE_DATABASE_PORT": "0",
        "OPTGRADE_BROKER_PORT": "0",
        "OPTGRADE_WORKERS": "0",
    }
    site.up()
    assert stored_secrets(site) == stored
    for service in ("web", "sweeper"):
        assert inside(site, service, "python", "-c", "from grader import UPGRADED") == (0, "")
    assert site.containers("worker") == []
    later = upload()
    database = site.run("port", "postgres", "5432").strip()
    broker = site.run("port", "redis", "6379").strip()
    with Project(
        compose_command,
        site.checkout,
        COMPOSE_FILE="docker/remote-worker.yml",
        DATABASE_URL=f"postgres://optgrade:{stored[0]}@{database}/optgrade",
        REDIS_URL=f"redis://:{stored[1]}@{broker}/0",
        OPTGRADE_IMAGE=site.variables["OPTGRADE_IMAGE"],
        OPTGRADE_WORKERS="2",
    ) as elsewhere:
        elsewhere.run("up", "--detach")
        assert graded(site, token, earlier) == graded(site, token, later) == (100, "docker")
        assert [worker.status for worker in elsewhere.containers("worker")] == ["running"] * 2
