import subprocess
import time

import pytest
import redis

from grader.launcher.broker import _server, private_socket
from tests.assignments.conftest import (  # noqa: F401
    assignment,
    course,
    finish,
    instructor,
    join,
    make_report,
    password,
    student,
    submission,
)


@pytest.fixture
def broker():
    """A real server of the test's own: its address, and a client."""
    with private_socket() as socket:
        words = ["--port", "0", "--unixsocket", socket, "--save", "", "--dir", socket.parent]
        with subprocess.Popen([_server(), *words], stdout=subprocess.DEVNULL) as server:
            try:
                while not socket.exists() and server.poll() is None:
                    time.sleep(0.01)
                with redis.Redis(unix_socket_path=str(socket)) as client:
                    yield f"redis+socket://{socket}", client
            finally:
                server.kill()
