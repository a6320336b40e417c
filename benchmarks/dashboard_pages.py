"""Asks for the dashboard's pages and the export as a course's instructor."""

from mmap import PAGESIZE
from pathlib import Path
from statistics import median
from time import perf_counter

from django.db import connection
from django.http import HttpResponseBase
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from assignments.courses.models import Course, Role
from assignments.labs.models import Lab
from assignments.submissions.models import Submission
from benchmarks.dashboard_data import CODES

ROUNDS = 3


def page_figures(small: Course, full: Course) -> dict[str, float]:
    figures: dict[str, float] = {
        "students": full.enrolments.filter(role=Role.STUDENT).count(),
        "assignments": full.assignments.marked().count(),
        "submissions": Submission.objects.filter(assignment__course=full).count(),
    }
    small_client, small_pages, client = _instructor(small), _pages(small), _instructor(full)
    times = []
    for name, url in _pages(full).items():
        figures[f"{name}_queries_small"] = _queries(small_client, small_pages[name])
        figures[f"{name}_queries_full"] = _queries(client, url)
        times.append(median(_milliseconds(client, url) for _ in range(ROUNDS)))
        figures[f"{name}_ms"] = times[-1]
    return figures | {"slowest_page_ms": max(times)}


def export_figures(course: Course) -> dict[str, float]:
    client, url = _instructor(course), reverse("course-export", args=[course.pk]) + "?layout=csv"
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


def _pages(course: Course) -> dict[str, str]:
    assignment = course.assignments.first_sittings().latest("due_at").pk
    grid = reverse("course-scores", args=[course.pk])
    listed = reverse("course-submissions", args=[course.pk])
    return _lab_pages(course) | {
        "awaiting": reverse("course-awaiting", args=[course.pk]),
        "scale": reverse("course-scale", args=[course.pk]),
        "overview": reverse("course-dashboard", args=[course.pk]),
        "findings": reverse("course-findings", args=[course.pk]),
        "attention": reverse("course-attention", args=[course.pk]),
        "queue": reverse("course-queue", args=[course.pk]),
        "histogram": reverse("assignment-spread", args=[assignment]),
        "assignment": reverse("assignment-dashboard", args=[assignment]),
        "grid": grid,
        "grid_search": f"{grid}?search=student+2",
        "list": listed,
        "list_last_page": f"{listed}?page=1000000",
        "list_search": f"{listed}?search=student+2",
        "list_state": f"{listed}?state=done",
        "list_finding": f"{listed}?finding={CODES[0]}",
        "list_latest": f"{listed}?latest=on",
        "list_latest_finding": f"{listed}?latest=on&finding={CODES[0]}",
        "list_from_a_finding": f"{listed}?latest=on&finding={CODES[0]}&assignment={assignment}",
    }


def _lab_pages(course: Course) -> dict[str, str]:
    lab = Lab.objects.get(assignment__course=course)
    upload, part = lab.assignment.lab_uploads.latest("id"), lab.parts.get(takes_file=True)
    marking = reverse("lab-marks", args=[lab.pk])
    return {
        "lab": reverse("lab", args=[lab.pk]),
        "lab_histogram": reverse("assignment-spread", args=[lab.pk]),
        "lab_results": reverse("assignment-dashboard", args=[lab.pk]),
        "lab_students": reverse("lab-students", args=[lab.pk]),
        "lab_uploads": reverse("lab-uploads", args=[lab.pk]),
        "lab_report": upload.get_absolute_url(),
        "lab_marking": marking,
        "lab_marking_group": f"{marking}?part={part.pk}&group=Group+1&state=any",
        "lab_item": reverse("lab-mark", args=[lab.pk, part.pk, upload.author_id]),
    }


def _instructor(course: Course) -> Client:
    client = Client(headers={"host": "localhost"})
    client.force_login(course.enrolments.get(role=Role.INSTRUCTOR).user)
    return client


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
