"""Run as a program against one install: `fill` it, or `inspect` it. Prints JSON."""
# ruff: noqa: E402

import hashlib
import json
import os
import sys

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "grader.settings"
django.setup()

from django.apps import apps
from django.conf import settings
from django.core.management import call_command

from assignments.accounts.models import User
from assignments.courses.actions import create_course, enrol
from assignments.courses.models import Role
from assignments.deadlines.actions import override_score
from assignments.gradebook.export import export_gradebook
from assignments.grading import runs, tasks
from assignments.grading.models import GradingRun
from assignments.grading.seeds import hidden_seed
from assignments.own_tasks import jobs
from assignments.own_tasks.actions import create_own_task
from assignments.own_tasks.publishing import publish_own_task
from assignments.own_tasks.tasks import advance
from assignments.publishing.actions import publish_task
from assignments.publishing.models import Assignment
from assignments.regrading.actions import regrade_assignment
from assignments.submissions.models import Submission
from assignments.uploads.actions import submit
from reference.catalogue import get_task
from reference.examples import Role as Kind
from reference.examples import examples_of
from tests.own_solvers import NEWTON, fields


def grade_all():
    while run := runs.claim_next():
        tasks.grade_claimed(run)


def fill():
    call_command("migrate", verbosity=0)
    instructor = User.objects.create_superuser("instructor@example.com")
    course = create_course(instructor, 'Sample "курс" \\ 🙂')
    assignment = publish_task(instructor, course, "golden-section")
    task = get_task("golden-section")
    impostor = next(each for each in examples_of(task) if each.role is Kind.IMPOSTOR)
    uploads = [task.reference_source().encode(), impostor.source.encode(), bytes(range(256))]
    for number, content in enumerate(uploads, 1):
        student = enrol(instructor, course, f"student{number}@example.com", Role.STUDENT).user
        submit(student, assignment, "solution.py", content)
    grade_all()
    override_score(instructor, assignment, student, score=100 / 3, comment="Seen\nin class")
    own_task = create_own_task(instructor, course, fields(f"# Ньютон\n{NEWTON}"))
    while tryout := jobs.claim_next():
        advance(tryout)
    submit(student, publish_own_task(instructor, own_task), "solution.py", NEWTON.encode())
    grade_all()
    User.objects.create_user("deleted@example.com").delete()


def inspect():
    """What is stored, and then what the install does next."""
    instructor, assignment = User.objects.get(can_create_courses=True), Assignment.objects.first()

    def gradebook():
        return b"".join(export_gradebook(instructor, assignment.course, "csv").chunks).decode()

    seen = {"gradebook": gradebook()}
    for model in apps.get_app_config("assignments").get_models():
        rows = list(model.objects.order_by("pk").values())
        text = json.dumps(rows, sort_keys=True, default=spelled)
        seen[model.__name__] = (len(rows), hashlib.sha256(text.encode()).hexdigest())

    for each in Assignment.objects.all():
        regrade_assignment(instructor, each)
    grade_all()
    reports = GradingRun.objects.filter(regrade__isnull=False).order_by("submission")
    newcomer = User.objects.create_user("new@example.com")
    return seen | {
        "regrades": [json.loads(run.report_json) | {"seconds": None} for run in reports],
        "scores": [each.current_run.score for each in Submission.objects.order_by("id")],
        "regraded gradebook": gradebook(),
        "next id": newcomer.pk,
        "next seed": hidden_seed(assignment, newcomer),
        "secret": settings.OPTGRADE_SEED_SECRET,
    }


def spelled(value):
    return bytes(value).hex() if isinstance(value, bytes | memoryview) else value.isoformat()


print(json.dumps({"fill": fill, "inspect": inspect}[sys.argv[1]]()))
