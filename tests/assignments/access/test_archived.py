# ruff: noqa: F811
"""Every route against an archived course. A new write is expected to be refused."""

import pytest

from assignments.archiving.actions import set_archived
from assignments.archiving.guard import STILL_OPEN
from assignments.courses.models import Course
from tests.assignments.access.labs import with_labs  # noqa: F401
from tests.assignments.access.routes import text_of, url_of
from tests.assignments.access.rules import NOBODY, OK, PEOPLE, RULES
from tests.assignments.access.test_permissions import (  # noqa: F401
    attempt,
    callers,
    filled,
    outcome,
    stored,
    world,
)

OF_NO_COURSE = {
    *("sign-in", "account_login", "sign-out", "language", "account", "token-revoke"),
    *("account_reset_password", "account_reset_password_from_key", "course-create"),
    *("notices", "notice-follow", "api:notice-read-one", "api:notice-read-all"),
    *("api:me", "api:password", "api:token-list", "api:token-current", "api:token-detail"),
    *("api:course-creators", "api:course-list"),
}
ALLOWED = {
    *("course-invitations", "person-link", "person-remove", "delete api:enrolment-detail"),
    *("api:course-links", "api:course-mail", "api:enrolment-link", "api:enrolment-mail"),
    *("course-archive", "api:course-archive", "course-copy", "api:course-copy", "course-zip"),
}


@pytest.fixture
def archived(world, with_labs):
    for course in Course.objects.all():
        set_archived(course.enrolments.first().user, course, True)
    return stored()


def calls_of(world, *, reading):
    for route, (subjects, calls) in RULES.items():
        for method, call in calls.items():
            if (method == "get") == reading and call.who != NOBODY:
                yield route, method, url_of(route, [world[name] for name in subjects]), call


def test_the_guard_names_real_routes():
    assert {each.split()[-1] for each in STILL_OPEN} <= RULES.keys()


def test_every_write_is_refused_with_the_reason(world, callers, archived):
    found = []
    for route, method, url, call in calls_of(world, reading=False):
        is_open = bool({route, f"{method} {route}"} & (OF_NO_COURSE | ALLOWED))
        who = dict(zip(PEOPLE, call.who, strict=True))
        allowed = [person for person in PEOPLE if who[person] == OK]
        for person in {allowed[0], allowed[-1], "outsider"}:
            data = filled(call.data, world)
            response, changed = attempt(callers[person], method, url, data, archived)
            said, told = outcome(response, url), "is archived, so nothing" in text_of(response)
            if is_open or person not in allowed:
                must_change = person in allowed and call.changes and "archive" not in route
                is_right = said == who[person] and not told and changed >= must_change
            else:
                is_right = said in (400, 403) and told and not changed
            if not is_right:
                found.append(f"{method} {url} as {person}: {said}, {told=}, {changed=}")
    assert not found, "\n".join(found)


@pytest.mark.slow
def test_everything_can_still_be_read(world, callers, archived):
    for route, _method, url, call in calls_of(world, reading=True):
        if call.who[0] != OK:
            reader = callers[PEOPLE[call.who.index(OK)]]
            assert (route, outcome(reader.send("get", url), url)) == (route, OK)
