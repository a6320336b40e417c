"""From a task's slug to the one assignment that is meant."""

from collections.abc import Iterable

from grader.client.answers import Assignment, Assignments, Course, Standing, Standings
from grader.client.api import Api
from grader.client.errors import ClientError
from grader.client.terminal import progress

# The API's largest page, which holds the catalogue ten times over.
_ALL = 500


def find_assignment(
    api: Api, slug: str, course: int | None, assignment: int | None = None
) -> Assignment:
    query = {"task": slug} | ({} if course is None else {"course": str(course)})
    found = api.get(Assignments, "assignments/", retry=False, **query).results
    # A task within a lab has a starter and practice too.
    if all(each.archived for each in found):
        found += api.get(Assignments, "assignments/", retry=False, in_labs=1, **query).results
    if not found and course is not None:
        raise ClientError(f"You have no course {course} with the assignment {slug}.")
    if not found:
        others = api.get(Assignments, "assignments/", retry=False, page_size=_ALL).results
        names = ", ".join(sorted({each.task for each in others if each.task})) or "none yet"
        raise ClientError(f"None of your courses has the assignment {slug}. They have: {names}.")
    if assignment is not None:
        if named := [each for each in found if each.id == assignment]:
            return named[0]
        raise ClientError(
            f"You have no assignment {assignment} of {slug}. There are: {_listed(found)}."
        )
    # An archived course is meant only if it is named, or no other has the task.
    found = [each for each in found if not each.archived] or found
    if len(found) == 1:
        return found[0]
    if len(ids := dict.fromkeys(each.course for each in found)) > 1:
        courses = (api.get(Course, f"courses/{each}/") for each in ids)
        raise ClientError(
            f"Several of your courses have {slug}. Give --course: {_listed(courses)}."
        )
    if resit := _only_sitting_left(api, found):
        progress(f"Assignment: {resit.title}")
        return resit
    raise ClientError(
        f"Your course has {slug} more than once. Give --assignment: {_listed(found)}."
    )


def _listed(choices: Iterable[Assignment | Course]) -> str:
    return ", ".join(f"{each.id} for {each.title}" for each in choices)


def _only_sitting_left(api: Api, found: list[Assignment]) -> Assignment | None:
    """The newest resit, if no earlier sitting could take an upload. Anything else is a guess."""
    *earlier, newest = sorted(found, key=lambda each: each.id)
    if any((each.resit_of or each.id) != newest.resit_of for each in earlier):
        return None
    standings = api.get(Standings, "me/standings/", retry=False, page_size=_ALL).results
    own = {each.assignment: each for each in standings}
    return newest if all(_is_over(each, own.get(each.id)) for each in earlier) else None


def _is_over(assignment: Assignment, standing: Standing | None) -> bool:
    """By the server's word alone, since this computer's clock may be wrong."""
    if standing is None:
        return False
    is_spent = standing.attempt_limit is not None and standing.attempts >= standing.attempt_limit
    return is_spent or (assignment.state == "closed" and not standing.extended)
