"""Nothing of a hidden case, a seed or an unreleased assignment reaches a student."""

import html
import re
from datetime import timedelta
from itertools import product

import pytest
from django.utils import timezone

from assignments.comments.actions import correct, start_thread, withdraw
from assignments.contests.actions import create_contest
from assignments.grading import runs, tasks
from assignments.grading.reports import report_for
from assignments.practice.actions import practise
from assignments.publishing.actions import edit_assignment, publish_task
from assignments.publishing.customising import change_tests
from assignments.publishing.lifecycle import make_move
from assignments.regrading.actions import regrade_submission
from assignments.resits.actions import add_resit
from assignments.similarity.actions import start_comparison
from assignments.uploads.actions import submit
from grader.handout.wheel import client_wheel
from reference.catalogue import get_task
from tests.assignments.access.routes import Caller, text_of, url_of
from tests.assignments.access.rules import RULES
from tests.assignments.contests.samples import SMALL

MISSING = 10**15
FORMULA = "(x - shiftq)^2 + 0.731942*x"
FUNCTIONS = [
    {
        "formula": FORMULA,
        "interval": interval,
        "parameters": {"shiftq": [1.618273, 1.918273]},
        "hidden": True,
    }
    for interval in ([-731.40625, 842.71875], [-653.28125, 917.53125])
]
# The markers are put together as the code runs, since a student does see their own source.
SOLUTION = """
solve = golden_section

def golden_section(f, a, b, eps):
    if a > -600:
        print("public".upper() + "PRINT")
        return solve(f, a, b, eps)
    print("hidden".upper() + "PRINT", a, b)
    if a < -700:
        raise type("hidden".upper() + "TYPE", (Exception,), {})("hidden".upper() + "RAISE")
    return "hidden".upper() + "RETURN"
"""
MARKERS = [
    *("HIDDENPRINT", "HIDDENTYPE", "HIDDENRAISE", "HIDDENRETURN", "HIDDENFAULT"),
    *("shiftq", "0.731942", "1.618273", "1.918273", "731.4", "842.7", "653.2", "917.5"),
    *("CORRECTEDTEXT", "WITHDRAWNTEXT"),
    *("DRAFTTITLE", "DRAFTTEXT", "LATERTITLE", "LATERTEXT"),
    "RESITTITLE",
]
BAD_FILTERS = "?course=x&assignment=-1&author=%00&page=999&language=zz&theme=zz&layout=zz&run=x"


def unreleased(instructor, course, slug, word, published_at):
    assignment = publish_task(instructor, course, slug, published_at=published_at)
    statements = dict.fromkeys(("en", "ru"), f"{word}TEXT")
    edit_assignment(instructor, assignment, title=f"{word}TITLE", statements=statements)
    return assignment


@pytest.fixture
def term(settings, local_sandbox, instructor, student, other_student, course, assignment):
    """The values to try for each subject of a route, and the secrets."""
    settings.OPTGRADE_SANDBOX = "local"
    change_tests(instructor, assignment, {"own_functions": FUNCTIONS})
    source = get_task(assignment.task_slug).reference_source() + SOLUTION
    graded = submit(student, assignment, "solution.py", source.encode())
    tasks.grade_claimed(runs.claim(graded.current_run_id))
    regrade = regrade_submission(instructor, graded)
    runs.fail(runs.claim(regrade.runs.get().pk), f"HIDDENFAULT in {FORMULA}")
    failed = submit(student, assignment, "failed.py", b"x = 1\n")
    runs.fail(runs.claim(failed.current_run_id), f"HIDDENFAULT in {FORMULA}")
    waiting = submit(student, assignment, "waiting.py", b"x = 2\n")
    practised, lost = (practise(student, assignment, source=source) for _ in range(2))
    tasks.grade_claimed(runs.claim_practice(practised.pk))
    runs.fail(runs.claim_practice(lost.pk), f"HIDDENFAULT in {FORMULA}")

    corrected = start_thread(instructor, graded, "CORRECTEDTEXT", line=1)
    correct(instructor, corrected, "Look at the hidden case")
    withdraw(instructor, withdrawn := start_thread(instructor, graded, "WITHDRAWNTEXT"))

    draft = unreleased(instructor, course, "newton", "DRAFT", timezone.now())
    start_thread(instructor, submit(student, draft, "hidden.py", b"x = 3\n"), "DRAFTTEXT")
    make_move(instructor, draft, "withdraw")
    later = unreleased(instructor, course, "dichotomy", "LATER", timezone.now() + timedelta(30))
    resit = add_resit(instructor, assignment, [other_student.pk], title="RESITTITLE")

    contests = [
        create_contest(instructor, course, title=title, published_at=opens, **SMALL).contest
        for title, opens in (("Contest", timezone.now()), ("DRAFTTITLE", None))
    ]

    run = graded.runs.get(pk=graded.current_run_id)
    cases = report_for(instructor, run).cases
    every_run = [run, regrade.runs.get(), failed.current_run, waiting.current_run]
    assignments = [assignment.pk, draft.pk, later.pk, resit.pk, MISSING]
    values = {
        "course": [course.pk, MISSING],
        "student": [student.pk],
        "enrolment": [student.enrolments.get().pk, MISSING],
        "token": [MISSING],
        "assignment": assignments,
        "untried": assignments,
        "resit": [resit.pk],
        "contest": [*(each.pk for each in contests), assignment.pk, MISSING],
        "submission": [graded.pk, failed.pk, waiting.pk, MISSING],
        "comment": [corrected.pk, withdrawn.pk, draft.threads.get().comments.get().pk, MISSING],
        "thread": [corrected.thread_id, draft.threads.get().pk, MISSING],
        "notice": [*student.notices.values_list("pk", flat=True)[:2], MISSING],
        "run": [each.pk for each in every_run],
        "current_run": [run.pk],
        "regrade": [regrade.pk, MISSING],
        "comparison": [start_comparison(instructor, assignment).pk, MISSING],
        "practice": [practised.pk, lost.pk, MISSING],
        "rank": [1],
        "task": [assignment.task_slug, "newton", "unknown"],
        "case": ["public-1", cases[-1].name],
        "plot": ["error"],
        "unknown": ["zz"],
        "wheel": [client_wheel().name],
    }
    seeds = {str(each.seed) for each in every_run}
    return values, cases, {*MARKERS, str(run.seed), *hidden_numbers(cases)}, seeds


def hidden_numbers(cases):
    """The long numbers among the hidden cases' arguments and answers, and in no public case."""

    def numbers(hidden):
        details = [case.detail for case in cases if case.hidden == hidden]
        text = " ".join(f"{each.description} {each.arguments} {each.expected}" for each in details)
        return {found for found in re.findall(r"\d+\.\d{4,}", text) if len(found.strip("0.")) > 4}

    assert numbers(hidden=True) - numbers(hidden=False)
    return numbers(hidden=True) - numbers(hidden=False)


def is_about_a_lab(subjects):
    return any("lab" in subject.split("-") for subject in subjects)


def urls(values):
    """Every GET route with every subject, then with bad filters, then with pointed ones."""
    for route, (subjects, calls) in RULES.items():
        # test_lab_leaks.py tries the routes of a lab.
        if "get" in calls and route != "api:schema" and not is_about_a_lab(subjects):
            found = [url_of(route, each) for each in product(*(values[s] for s in subjects))]
            yield from found
            yield found[0] + BAD_FILTERS
    for route, run in product(("submission", "submission-progress"), values["run"][:2]):
        yield f"{url_of(route, values['submission'][:1])}?run={run}"
    for name, pk in product(("submissions", "regrades"), values["assignment"]):
        yield f"/api/v1/{name}/?assignment={pk}"
    yield "/api/v1/assignments/?task=newton"


def seen(secrets, response):
    text = html.unescape(text_of(response))
    # Drawings are full of coordinates, any of which may match a number by chance.
    text = re.sub(r'\s(d|points|x|y|transform)="[^"]*"', "", text)
    return {each for each in secrets if each in text or each.replace(".", ",") in text}


@pytest.mark.slow
def test_a_student_gets_no_secret_and_staff_get_them_all(term, student, assistant):
    values, cases, secrets, seeds = term
    reader, staff, everywhere = Caller(student), Caller(assistant), list(urls(values))

    leaks, public = {}, set()
    for url, language in product(everywhere, ("en", "ru")):
        response = reader.send("get", url, language=language)
        if found := seen(secrets | seeds, response):
            leaks[url, language] = found
        if seen({"PUBLICPRINT"}, response):
            public.add((url.startswith("/api/"), response["Content-Language"]))
    assert not leaks
    assert public == set(product((False, True), ("en", "ru")))

    for api in (False, True):
        # No page shows a seed, even to staff.
        unseen = set(secrets) if api else secrets - seeds
        for url in everywhere:
            if url.startswith("/api/") == api and re.search(
                "/(assignments|submissions|comments)/", url
            ):
                unseen -= seen(unseen, staff.send("get", url))
        assert not unseen, f"api={api}"

    where = [values["submission"][0], values["current_run"][0]]
    for route in ("submission-plot", "api:submission-plot"):
        for case, plot in product(cases, ("error", "interval")):
            if case.hidden or case.name == "public-1":
                response = reader.send("get", url_of(route, [*where, case.name, plot]))
                assert response.status_code == (404 if case.hidden else 200)
                assert not seen(secrets, response)


# Right in the public cases. In the others it slips, by a line that only they reach.
SLIPS_WHEN_HIDDEN = """
import numpy as np

def newton(f, grad, hess, x, eps):
    public = list(x) in STARTS
    for _ in range(30):
        if public:
            g = grad(x)
        else:
            g = -grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x = x - np.linalg.solve(hess(x), g)
    return x
"""


def test_a_departure_in_a_hidden_case_shows_only_its_step(
    settings, local_sandbox, instructor, student, course
):
    settings.OPTGRADE_SANDBOX = "local"
    starts = [case.arguments["x0"].tolist() for case in get_task("newton").public]
    source = SLIPS_WHEN_HIDDEN.replace("STARTS", str(starts)).encode()
    graded = submit(student, publish_task(instructor, course, "newton"), "solution.py", source)
    tasks.grade_claimed(runs.claim(graded.current_run_id))
    reader = Caller(student)
    report = reader.send("get", f"/api/v1/submissions/{graded.pk}/").json()["current_run"]["report"]
    placed = [each for each in report["findings"] if (each["case"] or "").startswith("hidden")]
    assert placed and all(each["step"] for each in placed)
    for finding in placed:
        assert finding["location"] is finding["other_location"] is finding["departure"] is None
        assert finding["message"].endswith(f"step {finding['step']} of {finding['case']}.")
    page = text_of(reader.send("get", f"/submissions/{graded.pk}/"))
    assert not re.search('class="marked"|departure"|line failing', page)


def test_an_unreleased_assignment_is_answered_like_a_missing_one(instructor, student, course):
    draft = unreleased(instructor, course, "newton", "DRAFT", None)
    later = unreleased(instructor, course, "dichotomy", "LATER", timezone.now() + timedelta(30))
    reader = Caller(student)

    def answers(pk):
        for route, (subjects, calls) in RULES.items():
            if subjects[:1] in (["assignment"], ["untried"]):
                url = url_of(route, [pk, student.pk][: len(subjects)])
                for method, call in calls.items():
                    yield route, 404, reader.send(method, url, call.data)
        for route in ("api:submission-list", "api:practice-list", "api:regrade-list"):
            body = {"assignment": pk, "source": "x = 1"}
            yield route, 400, reader.send("post", url_of(route, []), body)

    for pk in (draft.pk, later.pk, MISSING):
        for route, status, response in answers(pk):
            assert (route, response.status_code, seen(MARKERS, response)) == (route, status, set())
