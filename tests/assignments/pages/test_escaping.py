import re

import pytest
from django.urls import reverse

MARKUP = '"><marquee onstart=x>'


@pytest.fixture
def pages(site, graded, full_report, visit):
    """Every page, with markup in each text that a person can write."""
    site.course.title = site.assignment.title = MARKUP
    site.student.full_name = site.instructor.full_name = MARKUP
    for changed in (site.course, site.assignment, site.student, site.instructor):
        changed.save()
    submission = graded(full_report(public=MARKUP, hidden=MARKUP), f"{MARKUP}.py")
    graded(full_report(public="other"))
    visits = [
        (site.student, "client", []),
        (site.instructor, "submission-compare", [submission.pk]),
        (site.student, "home", []),
        (site.student, "assignment", [site.assignment.pk]),
        (site.student, "submission-progress", [submission.pk]),
        (site.instructor, "submission", [submission.pk]),
        (site.instructor, "course-scores", [site.course.pk]),
        (site.instructor, "course-submissions", [site.course.pk]),
        (site.instructor, "course-tasks", [site.course.pk]),
    ]
    return {route: visit(user, reverse(route, args=args)).text for user, route, args in visits}


def test_people_s_text_stays_text(pages):
    for route, source in pages.items():
        assert "&lt;marquee" in source, route
        assert "<marquee" not in source, route


def test_pages_need_no_inline_code_and_no_other_host(pages):
    forbidden = r'<style|<script(?![^>]* src=)|\s(style|on\w+)="|(src|href)="(\w+:|//)'
    for route, source in pages.items():
        assert not re.search(forbidden, source), route
