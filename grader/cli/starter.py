"""`optgrade starter`"""

import typer

from grader.cli.arguments import TaskSlug, find_task


def starter(slug: TaskSlug) -> None:
    """Print the file that a student starts from."""
    # Python reads source as UTF-8, whatever the locale of the shell that redirects this.
    typer.echo(find_task(slug).starter().encode(), nl=False)
