"""What a release is made to live through before it is recorded."""

from contextlib import ExitStack

from tests.graded import example
from tests.upgrade.visiting import call, finished, sign_in, visitor

PASSWORD = "sample-password"
STUDENTS = ("late", "extended", "overridden")
# Far from now, so that no answer depends on the day when the tests run.
PAST, FUTURE = "2020-01-01T12:00:00Z", "2100-01-01T12:00:00Z"
TESTS = {
    "weights": {"accuracy": 60},
    "eps_factor": 10,
    "limits": {"calls": 500},
    "forbidden_imports": ["statistics"],
    "own_functions": [
        {"formula": "(x - 1)^2 + exp(x)", "interval": [-3, 4]},
        {"formula": "(x - a)^2", "interval": [-3, 8], "parameters": {"a": [1, 3]}, "hidden": True},
    ],
}
SESSIONS_LAST = (
    "from django.contrib.sessions.models import Session\n"
    f"Session.objects.update(expire_date={FUTURE!r})"
)


def live_through(install):
    """Leaves one run waiting. Returns what the people in it know, and what the site told them."""
    install.run("manage", "migrate")
    first = ("createsuperuser", "--no-input", "--email", "instructor@example.com")
    install.run("manage", *first, DJANGO_SUPERUSER_PASSWORD=PASSWORD)
    with install.site() as url, install.worker(), ExitStack() as cleanup:
        term = _Term(url, cleanup)
        term.teach()
    # Under another secret, so that a seed derived anew would not be the stored one.
    with (
        install.site(OPTGRADE_SEED_SECRET="another-sample-seed-secret") as url,
        visitor(url, term.people["extended"]["token"]) as student,
        visitor(url, term.people["instructor"]["token"]) as staff,
    ):
        waiting = _upload(student, term.golden, example("golden-section", "honest_textbook"))
        answers = {route: call(staff, "GET", route) for route in term.routes(staff)}
        gradebook = call(staff, "GET", f"courses/{term.course}/gradebook/")
    install.run("manage", "shell", "--command", SESSIONS_LAST)
    return {
        "people": term.people,
        "course": term.course,
        "answers": answers,
        "gradebook": gradebook,
        "waiting_run": waiting,
    }


def _upload(student, assignment, source):
    """Returns the id of its run."""
    upload = {"data": {"assignment": assignment}, "files": {"file": ("розв'язок.py", source)}}
    return call(student, "POST", "submissions/", **upload)["current_run"]["id"]


class _Term:
    def __init__(self, url, cleanup):
        self._url, self._cleanup = url, cleanup
        self.people, self._clients = {}, {}
        self._staff = self._arrive("instructor")

    def teach(self):
        self.course = self._send("POST", "courses/", title="Sample course, курс")["id"]
        for name in STUDENTS:
            person = {"email": f"{name}@example.com", "full_name": f"Sample Student ({name})"}
            self._send("POST", "enrolments/", course=self.course, password=PASSWORD, **person)
            self._arrive(name)
        rules = {"due_at": PAST, "late_penalty_per_day": 10, "late_penalty_cap": 30}
        self.golden = self._publish("golden-section", attempt_limit=5, **rules)
        self.newton = self._publish("newton", due_at=FUTURE, attempt_limit=3, counted="last")

        self._send("PUT", self._own("extended", "extension/"), due_at=FUTURE, extra_attempts=2)
        self._hand_in("late", self.golden, example("golden-section", "honest_textbook"))
        self._hand_in("extended", self.golden, example("golden-section", "impostor_dichotomy"))
        self._hand_in("overridden", self.golden, "def golden_section(f, a, b, eps)\n")
        self._hand_in("late", self.newton, example("newton", "honest_solve"))
        self._send(
            "PUT", self._own("overridden", "override/"), score=100 / 3, comment="Seen\nin class"
        )

        self._send("PUT", f"assignments/{self.golden}/tests/", **TESTS)
        regrade = self._send("POST", "regrades/", assignment=self.golden)["id"]
        for run in call(self._staff, "GET", f"runs/?regrade={regrade}")["results"]:
            finished(self._staff, run["id"])

    def routes(self, staff):
        yield from ("courses/", "enrolments/", "assignments/", "submissions/", "regrades/", "runs/")
        yield from (f"courses/{self.course}/{part}/" for part in ("scores", "audit"))
        yield from (f"assignments/{self.golden}/{part}/" for part in ("tests", "versions"))
        yield from (self._own("extended", "extension/"), self._own("overridden"))
        for submission in call(staff, "GET", "submissions/")["results"]:
            yield from (f"submissions/{submission['id']}/{part}/" for part in ("runs", "file"))

    def _arrive(self, name):
        login = {"email": f"{name}@example.com", "password": PASSWORD}
        with visitor(self._url) as browser:
            session = sign_in(browser, **login)
            token = call(browser, "POST", "tokens/", json=login)["token"]
        client = self._clients[name] = self._cleanup.enter_context(visitor(self._url, token))
        number = call(client, "GET", "me/")["id"]
        self.people[name] = login | {"id": number, "token": token, "session": session}
        return client

    def _send(self, method, route, **fields):
        return call(self._staff, method, route, json=fields)

    def _publish(self, task, **rules):
        fields = {"course": self.course, "task": task, "published_at": "2019-12-01T12:00:00Z"}
        return self._send("POST", "assignments/", **fields, **rules)["id"]

    def _own(self, name, part=""):
        return f"assignments/{self.golden}/students/{self.people[name]['id']}/{part}"

    def _hand_in(self, name, assignment, source):
        finished(self._staff, _upload(self._clients[name], assignment, source))
