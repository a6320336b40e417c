import re
from datetime import UTC, datetime

import pytest
from django.core import mail
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction

from assignments.accounts.models import User
from assignments.accounts.tokens import issue_token
from assignments.comments.actions import start_thread
from assignments.contests.actions import create_contest
from assignments.courses.actions import create_course, enrol
from assignments.courses.joining import rotate_code
from assignments.courses.models import Course, Role
from assignments.deadlines.actions import grant_extension, override_score
from assignments.deadlines.groups import set_group_deadlines
from assignments.grading import runs
from assignments.invitations.actions import copy_link
from assignments.invitations.opening import use_link
from assignments.practice.actions import practise
from assignments.publishing.actions import edit_assignment, publish_task
from assignments.regrading.actions import regrade_assignment
from assignments.resits.actions import add_resit
from assignments.similarity import jobs
from assignments.similarity.actions import start_comparison
from grader.handout.wheel import client_wheel
from reference.catalogue import get_task
from tests.assignments.access.labs import with_labs  # noqa: F401
from tests.assignments.access.routes import Caller, all_routes, is_api, text_of, url_of
from tests.assignments.access.rules import OK, PEOPLE, RULES, SIGN_IN
from tests.assignments.contests.samples import SMALL, enter
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.plots.traces import with_traces
from worker.report import Report
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import build_variant
from worker.similarity.result import SHIPPED, Pair, Result

METHODS = ("get", "post", "put", "patch", "delete")
OF_THE_CATALOGUE = ("api:task", "api:contest-options", "client")


def roster():
    return SimpleUploadedFile("roster.csv", b"email,name\nlisted@example.com,Sample listed\n")


def compared(instructor, assignment):
    comparison = start_comparison(instructor, assignment)
    pair = Pair(a=str(comparison.submission_ids[0]), b=f"{SHIPPED}reference", score=0.5)
    figures = dict.fromkeys(("honest_highest", "class_median", "class_top_percent"))
    result = Result(compared=1, pairs=[pair], unread={}, **figures)
    jobs.finish(jobs.claim_next(), result.model_dump_json())
    return comparison


def report_with_plots():
    task = get_task("golden-section")
    runner = TrustedRunner.from_source(task.reference_source())
    trials = run_cases(task, build_variant(task, 0), runner)
    results = assess(task, Program({}, ""), trials)
    results["cases"] = with_traces(task, trials, results["cases"])
    return Report(task=task.slug, seed=0, sandbox="local", **results)


@pytest.fixture
def callers(student, other_student, assistant, instructor, outsider):
    users = (None, student, other_student, assistant, instructor, outsider)
    return dict(zip(PEOPLE, map(Caller, users), strict=True))


@pytest.fixture
def world(settings, callers, course, instructor, student, assignment, submission, password):
    """What the rules' subjects and placeholders stand for."""
    settings.OPTGRADE_SENDS_MAIL = True
    first, report = runs.claim(submission.current_run_id), report_with_plots()
    runs.finish(first, report)
    regrade = regrade_assignment(instructor, assignment)
    second = runs.claim(regrade.runs.get().pk)
    runs.finish(second, report)
    practice = practise(student, assignment, source="x = 1")
    runs.finish(runs.claim_practice(practice.pk), report)
    comparison = compared(instructor, assignment)
    edit_assignment(instructor, assignment, attempt_limit=5)
    grant_extension(instructor, assignment, student, extra_attempts=1)
    edit_assignment(instructor, assignment, due_at=datetime(2100, 1, 4, tzinfo=UTC))
    enrol(instructor, course, student.email, group="A")
    override_score(instructor, assignment, student, score=70, comment="Checked")
    comment = start_thread(student, submission, "It converges", asks_for_remark=True)
    enrol(instructor, course, "invited@example.com", Role.STUDENT)
    host = User.objects.create_superuser("host@example.com", password)
    joinable = create_course(host, "A course to join")
    rotate_code(host, joinable)
    rotate_code(instructor, course)
    import_page = url_of("course-roster-import", [course.pk])
    preview = callers["instructor"].send("post", import_page, {"file": roster()})
    return {
        "course": course.pk,
        "student": student.pk,
        "enrolment": student.enrolments.get().pk,
        "token": issue_token(student)[0].pk,
        "assignment": assignment.pk,
        "untried": publish_task(instructor, course, "newton").pk,
        "assignments": [assignment.pk],
        "resit": add_resit(instructor, assignment, [student.pk]).pk,
        "group-deadline": set_group_deadlines(instructor, course, "A", days=1)[0].pk,
        "submission": submission.pk,
        "comment": comment.pk,
        "thread": comment.thread_id,
        "notice": student.notices.get().pk,
        "run": first.pk,
        "current_run": second.pk,
        "regrade": regrade.pk,
        "comparison": comparison.pk,
        "practice": practice.pk,
        "rank": 1,
        "task": "newton",
        "case": "public-1",
        "plot": "error",
        "unknown": "zz",
        "wheel": client_wheel().name,
        "code": joinable.join_code,
        "password": password,
        "previewed": preview.context["previewed"],
    }


@pytest.fixture
def with_contest(world, instructor, course, student):
    contest = create_contest(instructor, course, **SMALL).contest
    enter(student, contest, 5)
    world["contest"] = contest.pk


def filled(data, world):
    values = {f"<{name}>": value for name, value in (world | {"roster": roster()}).items()}
    return {name: values.get(str(value), value) for name, value in data.items()}


def stored():
    """Every row but the sessions' and rate limits', and how much mail has gone out."""
    tables = set(connection.introspection.table_names()) - {
        "django_session",
        "assignments_ratewindow",
    }
    with connection.cursor() as cursor:
        rows = {}
        for table in tables:
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)} ORDER BY 1")
            rows[table] = cursor.fetchall()
    return rows, len(mail.outbox)


def attempt(caller, method, url, data, before):
    """The response and whether anything changed, which is then undone."""
    writes = []

    def watch(execute, sql, *rest):
        if not sql.lstrip().upper().startswith(("SELECT", "SAVEPOINT", "RELEASE", "ROLLBACK")):
            writes.append(sql)
        return execute(sql, *rest)

    with transaction.atomic():
        with connection.execute_wrapper(watch):
            response = caller.send(method, url, data)
        changed = bool(writes or mail.outbox) and stored() != before
        transaction.set_rollback(True)
    mail.outbox.clear()
    cache.clear()
    return response, changed


def outcome(response, url):
    if response.status_code == 401 or response.get("Location") == f"/sign-in/?next={url}":
        return SIGN_IN
    return OK if response.status_code < 400 else response.status_code


def breaches(route, world, callers, before):
    subjects, calls = RULES[route]
    url = url_of(route, [world[name] for name in subjects])
    for method, call in calls.items():
        for person, expected in zip(PEOPLE, call.who, strict=True):
            data = filled(call.data, world)
            response, changed = attempt(callers[person], method, url, data, before)
            said, found = f"{method} {url} as {person}", outcome(response, url)
            if found != expected:
                yield f"{said}: {found}, not {expected}"
            elif changed and (expected != OK or (method == "get" and not call.changes)):
                yield f"{said}: changed something"
            elif expected == OK and call.changes and not changed:
                yield f"{said}: had no effect"
            elif method == "get" and expected != OK:
                if callers[person].send("head", url).status_code != response.status_code:
                    yield f"{said}: HEAD is answered differently"
            elif method == "get" and is_private_page(route, call):
                kept = response.get("Cache-Control", "")
                if "no-store" not in kept and "private" not in kept:
                    yield f"{said}: may be kept in a shared cache"
    for method in set(METHODS) - set(calls):
        response, changed = attempt(callers["instructor"], method, url, None, before)
        if response.status_code != 405 or changed:
            yield f"{method} {url} has no rule, yet gives {response.status_code}"


def is_private_page(route, call):
    return not is_api(route) and call.who[0] == SIGN_IN


def test_every_route_has_a_rule():
    assert sorted(name for name, _ in all_routes()) == sorted(RULES)


@pytest.mark.usefixtures("with_labs", "with_contest")
@pytest.mark.slow
@pytest.mark.parametrize("api", [False, True], ids=["pages", "api"])
def test_who_may_do_what(world, callers, api):
    before = stored()
    routes = [name for name, _ in all_routes() if is_api(name) == api]
    found = [each for route in routes for each in breaches(route, world, callers, before)]
    assert not found, "\n".join(found)


@pytest.mark.slow
@pytest.mark.usefixtures("with_labs", "with_contest")
def test_a_link_from_another_course_opens_nothing_of_this_one(world, callers, student, outsider):
    """The outsider enrols the student, and uses the link themselves."""
    theirs = Course.objects.get(enrolments__user=outsider)
    link = copy_link(outsider, enrol(outsider, theirs, student.email), str).link
    holder = use_link(student, link.strip("/").partition("-")[2], "the outsider's password")
    impostor, before, found = Caller(holder), stored(), []
    for route, (subjects, calls) in RULES.items():
        url = url_of(route, [world[name] for name in subjects])
        for method, call in calls.items():
            refusal = call.who[PEOPLE.index("outsider")]
            if route == "api:schema" or (refusal == OK and method != "get"):
                continue
            response, changed = attempt(impostor, method, url, filled(call.data, world), before)
            shown = re.search("Sample course|olden.section|solution.py", text_of(response))
            if refusal == OK and shown and not route.startswith(OF_THE_CATALOGUE):
                found.append(f"{url} shows {shown[0]}")
            elif refusal != OK and (changed or outcome(response, url) != refusal):
                found.append(f"{method} {url}: {outcome(response, url)}")
    assert not found, "\n".join(found)
    assert "Another course" in text_of(impostor.send("get", "/"))
    assert "Sample course" in text_of(callers["student"].send("get", "/"))


def test_lists_hold_only_what_is_visible(world, callers):
    expected = {
        "course": [1, 1, 1, 1, 1],
        "enrolment": [1, 1, 5, 5, 1],
        "assignment": [3, 2, 3, 3, 0],
        "submission": [1, 0, 1, 1, 0],
        "comment": [1, 0, 1, 1, 0],
        "thread": [1, 0, 1, 1, 0],
        "notice": [1, 0, 1, 1, 0],
        "run": [0, 0, 2, 2, 0],
        "regrade": [0, 0, 1, 1, 0],
        "comparison": [0, 0, 1, 1, 0],
        "practice": [1, 0, 0, 0, 0],
        "token": [2, 1, 1, 1, 1],
    }

    def counts(name):
        url = url_of(f"api:{name}-list", [])
        return [callers[person].send("get", url).json()["count"] for person in PEOPLE[1:]]

    assert {name: counts(name) for name in expected} == expected
