"""`optgrade check`"""

from dataclasses import replace
from functools import partial

from grader.cli.arguments import (
    AsJson,
    AssignmentId,
    CourseId,
    Paths,
    TaskSlug,
    find_task,
    read_upload,
)
from grader.cli.terminal import fail, failing_plainly, progress


def check(
    slug: TaskSlug,
    paths: Paths,
    as_json: AsJson = False,
    course: CourseId = None,
    assignment: AssignmentId = None,
) -> None:
    """Try your own solution on the public cases, on this computer and with no sandbox.

    A contest or an instructor's own task is tried on the site that you logged in to.
    """
    from reference.task import AUTHORED_PREFIXES

    if slug.startswith(AUTHORED_PREFIXES):
        from grader.client import commands

        with failing_plainly():
            return commands.check(slug, paths, course, assignment, as_json)

    from grader.cli.reporting import report_on, show
    from worker.sandbox.base import SandboxError
    from worker.sandbox.plain import PlainProcesses

    task = replace(find_task(slug), hidden=())
    try:
        report = report_on(task, partial(read_upload, paths), 0, PlainProcesses())
    except SandboxError as error:
        fail(str(error))
    show(report.for_student(), task, as_json=as_json, reveal=False)
    progress("These are the public cases only. The server also grades hidden ones.")
