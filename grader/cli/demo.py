"""`optgrade demo`"""

from grader.cli.arguments import DEFAULT_PORT, Port
from grader.cli.launch import launch


def demo(port: Port = DEFAULT_PORT) -> None:
    """Run the whole grader on this computer, with a sample course."""
    launch(port, sample=True)
