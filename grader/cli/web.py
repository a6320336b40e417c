"""`optgrade web`"""

import re
import sys
from typing import Annotated

import typer

from grader.cli.terminal import fail

ADDRESS = re.compile(r"(\[[0-9A-Fa-f:.]+\]|[\w.-]+):(?P<port>[0-9]{1,5})")


def web(
    bind: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="The address to listen on.")
    ] = "127.0.0.1:8000",
    processes: Annotated[int, typer.Option(min=1, help="How many processes to run.")] = 2,
) -> None:
    """Run the web server alone, for a deployment with its own workers."""
    if sys.platform == "win32":
        fail("The server needs Linux or macOS. On Windows, run it in WSL.")
    address = ADDRESS.fullmatch(bind)
    if not address or int(address["port"]) > 65535:
        raise typer.BadParameter(
            f"{bind!r} is not HOST:PORT, such as 127.0.0.1:8000.", param_hint="--bind"
        )
    from django.core.exceptions import ImproperlyConfigured

    try:
        from grader.wsgi import application
    except ImproperlyConfigured as error:
        fail(str(error))
    from grader.operations.start_up import require_tables
    from grader.web_server import WebServer

    require_tables()
    WebServer(application, bind, processes).run()
