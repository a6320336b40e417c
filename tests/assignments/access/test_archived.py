# ruff: noqa: F811
"""Every route against an archived course. A new write is expected to be refused."""

from html.parser import HTMLParser
from urllib.parse import urljoin, urlsplit

import pytest
from django.urls import resolve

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
    with_contest,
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
# Pages that are nothing but a form, so an archived course has no link to them.
ONLY_A_FORM = {
    *("course-weekly", "course-order", "course-week-off", "course-extensions"),
    *("course-roster-import", "lab-create", "lab-part-add", "contest-create"),
}


@pytest.fixture
def archived(world, with_labs, with_contest):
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


@pytest.mark.slow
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


class Offers(HTMLParser):
    """The routes to which a page's working buttons post, and the bare forms that it links to."""

    def __init__(self, url, page):
        super().__init__()
        self.url, self.routes, self.target, self.disabled = url, set(), None, []
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "form" and attrs.get("method") == "post":
            self.target = urljoin(self.url, attrs.get("action", ""))
        elif tag == "a" and attrs["href"].startswith("/"):
            self.routes |= {self.route_of(attrs["href"])} & ONLY_A_FORM
        elif tag == "fieldset":
            self.disabled.append("disabled" in attrs)
        elif tag == "button" and self.target:
            is_off = "disabled" in attrs or any(self.disabled)
            if not is_off and attrs.get("type") != "button":
                self.routes.add(self.route_of(attrs.get("formaction", self.target)))

    def route_of(self, address):
        return resolve(urlsplit(address).path).view_name

    def handle_endtag(self, tag):
        if tag == "form":
            self.target = None
        elif tag == "fieldset":
            self.disabled.pop()


@pytest.mark.slow
def test_all_can_be_read_and_no_page_offers_what_would_be_refused(world, callers, archived):
    offered = set()
    for route, _method, url, call in calls_of(world, reading=True):
        if call.who[0] == OK:
            continue
        readers = [person for person, may in zip(PEOPLE, call.who, strict=True) if may == OK]
        for reader in {readers[0], readers[-1]}:
            response = callers[reader].send("get", url)
            assert (route, outcome(response, url)) == (route, OK)
            if route not in ONLY_A_FORM and "text/html" in response.get("Content-Type", ""):
                offered |= {(route, to) for to in Offers(url, text_of(response)).routes}
    assert ("course-settings", "course-archive") in offered
    # Its form names a course only once it is filled in.
    still_open = OF_NO_COURSE | ALLOWED | {"course-join"}
    found = [f"{page} offers {to}" for page, to in sorted(offered) if to not in still_open]
    assert not found, "\n".join(found)
