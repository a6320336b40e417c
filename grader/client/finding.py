"""From a task's slug to the one assignment that is meant."""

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
    if not found and course is not None:
        raise ClientError(f"You have no course {course} with the assignment {slug}.")
    if not found:
        others = api.get(Assignments, "assignments/", retry=False, page_size=_ALL).results
        names = ", ".join(sorted({each.task for each in others})) or "none yet"
        raise ClientError(f"None of your courses has the assignment {slug}. They have: {names}.")
    choices = ", ".join(f"{each.id} for {each.title}" for each in found)
    if assignment is not None:
        if named := [each for each in found if each.id == assignment]:
            return named[0]
        raise ClientError(f"You have no assignment {assignment} of {slug}. There are: {choices}.")
    if len(found) == 1:
        return found[0]
    if len(ids := dict.fromkeys(each.course for each in found)) > 1:
        courses = (api.get(Course, f"courses/{each}/") for each in ids)
        choices = ", ".join(f"{each.id} for {each.title}" for each in courses)
        raise ClientError(f"Several of your courses have {slug}. Give --course: {choices}.")
    if resit := _only_sitting_left(api, found):
        progress(f"Assignment: {resit.title}")
        return resit
    raise ClientError(f"Your course has {slug} more than once. Give --assignment: {choices}.")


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
