"""The health check of the service in the argument. To be cheap, it does not start Django."""

import http.client
import socket
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from grader.environment import broker_url, database

SECONDS = 5
# As in assignments.grading.presence, which cannot be imported without Django.
GONE_AFTER = timedelta(seconds=20)


def web() -> None:
    connection = http.client.HTTPConnection("127.0.0.1", 8000, timeout=SECONDS)
    connection.request("GET", "/readyz")
    answer = connection.getresponse()
    if answer.status != 200:
        sys.exit(f"/readyz answers {answer.status}: {answer.read(500).decode(errors='replace')}")


def sweeper() -> None:
    import redis

    connect().close()
    redis.Redis.from_url(broker_url(""), socket_timeout=SECONDS).ping()


def worker() -> None:
    from celery import Celery

    with connect() as connection:
        able = connection.execute(
            "SELECT 1 FROM assignments_worker"
            " WHERE split_part(name, '@', 2) = %s AND sandbox <> '' AND seen_at > %s",
            [socket.gethostname(), datetime.now(UTC) - GONE_AFTER],
        ).fetchone()
    if not able:
        sys.exit("The worker cannot grade now. `optgrade doctor` says why.")
    this_host = {"pattern": f"*@{socket.gethostname()}", "matcher": "glob"}
    if not Celery(broker=broker_url("")).control.ping(timeout=SECONDS, limit=1, **this_host):
        sys.exit("The worker does not answer through the broker.")


def connect() -> Any:
    import psycopg

    config = database(Path())
    names = {
        "NAME": "dbname",
        "USER": "user",
        "PASSWORD": "password",
        "HOST": "host",
        "PORT": "port",
    }
    given = {parameter: config[key] for key, parameter in names.items() if config[key]}
    return psycopg.connect(**given | config["OPTIONS"])


if __name__ == "__main__":
    {"web": web, "sweeper": sweeper, "worker": worker}[sys.argv[1]]()
