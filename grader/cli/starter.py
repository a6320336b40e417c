"""`optgrade starter`"""

import typer

from grader.cli.arguments import AssignmentId, CourseId, TaskOrFile, is_task_file, task_or_file
from grader.cli.terminal import failing_plainly


def starter(slug: TaskOrFile, course: CourseId = None, assignment: AssignmentId = None) -> None:
    """Print the file that a student starts from.

    That of a contest or an instructor's own task comes from the site that you logged in to.
    """
    from reference.task import AUTHORED_PREFIXES

    if slug.startswith(AUTHORED_PREFIXES) and not is_task_file(slug):
        from grader.client import commands

        with failing_plainly():
            return commands.starter(slug, course, assignment, None)

    # Python reads source as UTF-8, whatever the locale of the shell that redirects this.
    typer.echo(task_or_file(slug).starter().encode(), nl=False)
