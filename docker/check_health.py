"""The health check of the service in the argument. To be cheap, it does not start Django."""

import http.client
import os
import socket
import sys
from pathlib import Path

from grader.environment import broker_url, secret

SECONDS = 5
REMEMBERED_TAG = Path("/tmp/sandbox-tag")


def web() -> None:
    connection = http.client.HTTPConnection("127.0.0.1", 8000, timeout=SECONDS)
    connection.request("GET", "/readyz")
    answer = connection.getresponse()
    if answer.status != 200:
        sys.exit(f"/readyz answers {answer.status}: {answer.read(500).decode(errors='replace')}")


def sweeper() -> None:
    import redis

    reach_database()
    redis.Redis.from_url(broker_url(""), socket_timeout=SECONDS).ping()


def worker() -> None:
    import docker
    from celery import Celery

    reach_database()
    tag = sandbox_tag()
    if not docker.from_env(timeout=SECONDS).api.images(tag, quiet=True):
        sys.exit(f"The sandbox image {tag} is not built yet.")
    this_host = {"pattern": f"*@{socket.gethostname()}", "matcher": "glob"}
    if not Celery(broker=broker_url("")).control.ping(timeout=SECONDS, limit=1, **this_host):
        sys.exit("The worker does not answer through the broker.")


def sandbox_tag() -> str:
    """Worked out once in a container's life, since that loads the numerical libraries."""
    if not (REMEMBERED_TAG.exists() and REMEMBERED_TAG.read_text()):
        from worker.sandbox.docker.image import Image

        REMEMBERED_TAG.write_text(Image.from_environment().tag)
    return REMEMBERED_TAG.read_text()


def reach_database() -> None:
    import psycopg

    password = secret("OPTGRADE_DATABASE_PASSWORD") or None
    psycopg.connect(os.environ["DATABASE_URL"], password=password, connect_timeout=SECONDS).close()


if __name__ == "__main__":
    {"web": web, "sweeper": sweeper, "worker": worker}[sys.argv[1]]()
