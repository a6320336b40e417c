"""The health check of the service in the argument. To be cheap, it does not start Django."""

import http.client
import os
import socket
import sys

from grader.environment import broker_url, secret

SECONDS = 5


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

    from worker.sandbox.docker_image import Image

    reach_database()
    tag = Image.from_environment().tag
    if not docker.from_env(timeout=SECONDS).api.images(tag, quiet=True):
        sys.exit(f"The sandbox image {tag} is not built yet.")
    this_host = {"pattern": f"*@{socket.gethostname()}", "matcher": "glob"}
    if not Celery(broker=broker_url("")).control.ping(timeout=SECONDS, limit=1, **this_host):
        sys.exit("The worker does not answer through the broker.")


def reach_database() -> None:
    import psycopg

    password = secret("OPTGRADE_DATABASE_PASSWORD") or None
    psycopg.connect(os.environ["DATABASE_URL"], password=password, connect_timeout=SECONDS).close()


if __name__ == "__main__":
    {"web": web, "sweeper": sweeper, "worker": worker}[sys.argv[1]]()
