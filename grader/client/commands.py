"""What the small client asks of the site, where the full command has the means itself."""

import json
import locale
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from grader.client import credentials, submitting
from grader.client.answers import Person
from grader.client.api import Api
from grader.client.errors import ClientError
from grader.client.finding import find_assignment
from grader.client.terminal import print_styled, progress, shows_colour


def starter(task: str, course: int | None, assignment_id: int | None, output: Path | None) -> None:
    api = _site()
    assignment = find_assignment(api, task, course, assignment_id)
    source = api.download(f"assignments/{assignment.id}/starter/", "text/x-python")
    if output is None:
        # Python reads source as UTF-8, whatever the locale of the shell that redirects this.
        sys.stdout.buffer.write(source)
        return
    try:
        with output.open("xb") as file:
            file.write(source)
    except FileExistsError:
        raise ClientError(f"{output} exists, and is left as it is. Name another file.") from None
    except OSError as error:
        raise ClientError(f"Cannot write {output}: {error.strerror}.") from None
    progress(f"Wrote {output}")


def check(
    task: str, paths: list[Path], course: int | None, assignment_id: int | None, as_json: bool
) -> None:
    api = _site()
    practice = submitting.practise(api, task, paths, course, assignment_id)
    if as_json:
        print(json.dumps(practice.report, indent=2))
    else:
        _print_report(api, practice.path)
    progress("These are the public cases only, and no attempt was used.")


def submit(
    task: str,
    paths: list[Path],
    course: int | None,
    assignment_id: int | None,
    wait: bool,
    as_json: bool,
) -> None:
    api = _site()
    submitting.submit(
        api,
        task,
        paths,
        course=course,
        assignment_id=assignment_id,
        wait=wait,
        as_json=as_json,
        show=lambda submission, _: _print_report(api, submission.path),
    )


def _site() -> Api:
    """Answers in the account's language, or else in this computer's."""
    api = Api(*credentials.load())
    api.speak(api.get(Person, "me/", retry=False).language or _own_language())
    return api


def _own_language() -> str:
    names = [os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")]
    with suppress(ValueError):
        # On Windows this is a name such as Ukrainian_Ukraine, which begins as its code does.
        names.append(locale.getlocale()[0])
    return next(filter(None, names), "en")[:2].lower()


def _print_report(api: Api, path: str) -> None:
    looks = {"width": shutil.get_terminal_size().columns, "colour": shows_colour()}
    print_styled(api.download(f"{path}text/", "text/plain", **looks).decode(errors="replace"))
