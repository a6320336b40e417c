"""`optgrade starter`"""

import typer

from grader.cli.arguments import TaskOrFile, task_or_file


def starter(slug: TaskOrFile) -> None:
    """Print the file that a student starts from."""
    # Python reads source as UTF-8, whatever the locale of the shell that redirects this.
    typer.echo(task_or_file(slug).starter().encode(), nl=False)
