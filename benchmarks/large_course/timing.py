"""Asks for the pages and the export."""

from mmap import PAGESIZE
from pathlib import Path
from statistics import median
from time import perf_counter

from django.db import connection
from django.http import HttpResponseBase
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from assignments.accounts.tokens import issue_token
from assignments.courses.models import Course, Role
from assignments.submissions.models import Submission
from benchmarks.large_course.pages import PAGES
from benchmarks.large_course.subjects import subjects_in

ROUNDS = 3


def page_figures(small: Course, full: Course) -> dict[str, float]:
    figures: dict[str, float] = {
        "students": full.enrolments.filter(role=Role.STUDENT).count(),
        "assignments": full.assignments.marked().count(),
        "submissions": Submission.objects.filter(assignment__course=full).count(),
    }
    small_clients, small_subjects = clients_of(small), subjects_in(small)
    clients, subjects = clients_of(full), subjects_in(full)
    times = []
    for page in PAGES:
        client, url = clients[page.role], page.url(subjects)
        figures[f"{page}_queries_small"] = _queries(
            small_clients[page.role], page.url(small_subjects)
        )
        figures[f"{page}_queries_full"] = _queries(client, url)
        times.append(median(_milliseconds(client, url) for _ in range(ROUNDS)))
        figures[f"{page}_ms"] = times[-1]
    return figures | {"slowest_page_ms": max(times)}


def export_figures(course: Course) -> dict[str, float]:
    client = clients_of(course)[Role.INSTRUCTOR]
    url = reverse("course-export", args=[course.pk]) + "?layout=csv"
    before, start = _resident_mb(), perf_counter()
    lines = (chunk for chunk in _get(client, url) if chunk.endswith(b"\n"))
    _header, *rows = [(perf_counter() - start, _resident_mb()) for _ in lines]
    peak = max(memory for _, memory in rows)
    return {
        "export_rows": len(rows),
        "export_first_row_ms": 1000 * rows[0][0],
        "export_total_s": rows[-1][0],
        "export_peak_memory_mb": peak,
        "export_memory_growth_mb": peak - before,
    }


def _resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * PAGESIZE / 1e6


def clients_of(course: Course) -> dict[str, Client]:
    """By role. Each has a session for the pages and a token for the API."""
    clients = {}
    for role in (Role.INSTRUCTOR, Role.STUDENT):
        user = course.enrolments.filter(role=role).earliest("id").user
        headers = {"host": "localhost", "authorization": f"Bearer {issue_token(user)[1]}"}
        clients[role.value] = Client(headers=headers)
        clients[role.value].force_login(user)
    return clients


def _get(client: Client, url: str) -> HttpResponseBase:
    response = client.get(url)
    if response.status_code != 200:
        raise RuntimeError(f"{url} answered {response.status_code}.")
    return response


def _queries(client: Client, url: str) -> int:
    with CaptureQueriesContext(connection) as queries:
        _get(client, url)
    return len(queries)


def _milliseconds(client: Client, url: str) -> float:
    start = perf_counter()
    _get(client, url)
    return 1000 * (perf_counter() - start)
