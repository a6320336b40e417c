"""`optgrade serve`"""

from grader.cli.arguments import DEFAULT_PORT, Port
from grader.cli.launch import launch


def serve(port: Port = DEFAULT_PORT) -> None:
    """Run the whole grader on this computer, with no sample data."""
    launch(port, sample=False)
