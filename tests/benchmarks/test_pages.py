from collections import defaultdict

from benchmarks.large_course.pages import LEFT_OUT, PAGES
from tests.assignments.access.rules import RULES


def test_every_route_that_can_be_read_is_measured_or_left_out_for_a_reason():
    """The permission tests hold `RULES` to the URL patterns and their methods."""
    readable = {route for route, (_subjects, calls) in RULES.items() if "get" in calls}
    measured, left_out = {page.route for page in PAGES}, set(" ".join(LEFT_OUT.values()).split())
    assert measured | left_out == readable
    assert not measured & left_out


def test_each_page_has_an_address_and_a_name_of_its_own():
    for page in PAGES:
        assert page.url(defaultdict(lambda: 1)).startswith("/")
    assert len({str(page) for page in PAGES}) == len(PAGES)
