"""The web server."""

import http.client
import socket
import sys
from contextlib import closing

from grader.launcher.child import Service


def web_service(listener: socket.socket) -> Service:
    """gunicorn on the launcher's socket, with threads, as browsers hold idle connections open."""
    command = [
        *(sys.executable, "-m", "gunicorn", "grader.wsgi:application"),
        *("--bind", f"fd://{listener.fileno()}"),
        *("--workers", "1", "--threads", "8", "--graceful-timeout", "2"),
        *("--access-logfile", "-", "--no-control-socket"),
    ]
    host, port = listener.getsockname()
    return Service("web", command, lambda: _answers(host, port), inherited_fds=[listener.fileno()])


def _answers(host: str, port: int) -> bool:
    try:
        with closing(http.client.HTTPConnection(host, port, timeout=2)) as connection:
            connection.request("GET", "/")
            connection.getresponse().read()
    except (OSError, http.client.HTTPException):
        return False
    return True
