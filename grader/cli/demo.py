"""`optgrade demo`"""

from typing import Annotated

import typer

from grader.cli.arguments import DEFAULT_PORT, Port
from grader.cli.launch import launch

Classwork = Annotated[
    bool, typer.Option(help="Add a class and grade its sample submissions in the background.")
]


def demo(port: Port = DEFAULT_PORT, classwork: Classwork = True) -> None:
    """Run the whole grader on this computer, with a sample course."""
    launch(port, sample=True, classwork=classwork)
