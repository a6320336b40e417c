"""Who may call each route. A method that a route's rule leaves out must not be accepted."""

from dataclasses import dataclass, field

from tests.own_solvers import fields

PEOPLE = ("anonymous", "student", "classmate", "assistant", "instructor", "outsider")
OK, SIGN_IN = "allowed", "sign in"

# 404 where the person may not know that the thing exists, 403 where they may.
ANYONE = (OK, OK, OK, OK, OK, OK)
NOBODY = (404, 404, 404, 404, 404, 404)
# It takes a secret that only a platform's launch gives. tests/assignments/lti/ has those.
NO_LAUNCH = (400, 400, 400, 400, 400, 400)
SIGNED_IN = (SIGN_IN, OK, OK, OK, OK, OK)
CREATORS = (SIGN_IN, 403, 403, 403, OK, OK)
# `createsuperuser` made both instructors.
ADMINISTRATORS = CREATORS
MEMBERS = (SIGN_IN, OK, OK, OK, OK, 404)
STAFF = (SIGN_IN, 403, 403, OK, OK, 404)
INSTRUCTOR = (SIGN_IN, 403, 403, 403, OK, 404)
STUDENTS = (SIGN_IN, OK, OK, 403, 403, 404)
STUDENT_AND_STAFF = (SIGN_IN, OK, 403, OK, OK, 404)
# About something of the student's, which does not exist for a classmate.
OWNER = (SIGN_IN, OK, 404, 404, 404, 404)
OWNER_AND_STAFF = (SIGN_IN, OK, 404, OK, OK, 404)
STAFF_NOT_OWNER = (SIGN_IN, 403, 404, OK, OK, 404)
OWNER_NOT_STAFF = (SIGN_IN, OK, 404, 403, 403, 404)
INSTRUCTOR_NOT_OWNER = (SIGN_IN, 403, 404, 403, OK, 404)
OWNER_AND_INSTRUCTOR = (SIGN_IN, OK, 404, 403, OK, 404)
# About something that exists for staff alone.
STAFF_UNSEEN = (SIGN_IN, 404, 404, OK, OK, 404)
INSTRUCTOR_UNSEEN = (SIGN_IN, 404, 404, 403, OK, 404)


def by_body(who):
    """An unknown id in a request's body makes it a bad request."""
    return tuple(400 if each == 404 else each for each in who)


@dataclass
class Call:
    who: tuple
    data: dict = field(default_factory=dict)
    """A value such as "<course>" stands for that thing of the world."""
    changes: bool = True
    """Whether an allowed write must leave a trace: a row changed or a message sent."""


def rule(subjects="", get=None, **writes):
    """`get` is who may read, or a `Call` for a download that the history notes."""
    calls = {"get": get if isinstance(get, Call) else Call(get, changes=False)} if get else {}
    return subjects.split(), calls | writes


DUE = "2100-01-04T18:00"
POLICY = {"late_penalty_per_day": 5, "late_penalty_cap": 50, "counted": "best"}
WEEKLY = POLICY | {"first_due_at": DUE, "per_week": 1, "tasks": ["dichotomy"]}
WEEK_OFF = {"starts_on": "2100-01-01", "weeks": 1}
GROUP_DAYS = {"group": "A", "assignments": "<assignments>", "days": 3}
COURSE = {"title": "Renamed", "time_zone": "Europe/Kyiv"}
COPY = {"title": "Next term", "weeks": 52}
NEWCOMER = {"email": "new@example.com", "full_name": "Sample newcomer", "role": "student"}
SIGN_UP = NEWCOMER | {"code": "<code>", "password": "a new sample password"}
PASSWORD = {"current_password": "<password>", "password": "a new sample password"}
LOGIN = {"username": "student1@example.com", "password": "<password>"}
OVERRIDE = {"score": 55, "comment": "Seen in class"}
SCALE = {"out_of": 60, "decimals": 0, "rounding": "up"}
COMMENT = {"text": "See the stopping rule"}
DRAFT = {"text": "x = 2", "revision": 0}
WEIGHTS = {f"weight_{name}": 25 for name in ("accuracy", "evaluations", "convergence", "method")}
NO_FUNCTIONS = {"functions-TOTAL_FORMS": 0, "functions-INITIAL_FORMS": 0}
VIVA = {"kind": "hand", "title": "Second viva", "points": 1}
MARK = {"points": [1]}
CONTEST = {"oracles": ["f"], "budget": 9, "families": ["convex"], "problems": 1, "digits": 4}
PLATFORM = dict.fromkeys(("issuer", "auth_url", "token_url", "keys_url"), "https://lms.example.com")
PLATFORM |= {"name": "Another platform", "client_id": "another"}
REGISTRATION = {"name": "Another platform", "address": "https://lms.example.com"}
CLASSMATE = {"email": "student2@example.com"}
VARIANTS = {"functions": [{"formula": "x1^2 + 3*x2^2"}], "start": [1, 1]}
OWN_TASK = {"definition": fields(title="Another own task")}
OWN_TASK_FORM = NO_FUNCTIONS | {
    **{"title": "Another own task", "function": "descend", "eps_means": "distance"},
    **{"statement_en": "Descend.", "families": "convex", "solver-source": "x = 1"},
}

PAGES = {
    "healthz": rule("", ANYONE),
    "readyz": rule("", ANYONE),
    "metrics": rule("", NOBODY),
    "client": rule("", ANYONE),
    "client-wheel": rule("wheel", ANYONE),
    "sign-in": rule("", ANYONE, post=Call(ANYONE, LOGIN)),
    "account_login": rule("", ANYONE, post=Call(ANYONE, LOGIN)),
    "sign-out": rule(post=Call(ANYONE, changes=False)),
    "language": rule(post=Call(ANYONE, {"language": "uk"}, changes=False)),
    "account_reset_password": rule(
        "", ANYONE, post=Call(ANYONE, {"email": "student1@example.com"})
    ),
    # A wrong key gets a page that says so. The real links have tests of their own.
    "account_reset_password_from_key": rule(
        "unknown unknown", ANYONE, post=Call(ANYONE, changes=False)
    ),
    # No provider is set up here.
    "openid_connect_login": rule("unknown", NOBODY, post=Call(NOBODY)),
    "openid_connect_callback": rule("unknown", NOBODY, post=Call(NOBODY)),
    "course-join": rule("", ANYONE, post=Call(ANYONE, SIGN_UP)),
    "home": rule("", SIGNED_IN),
    "account": rule("", SIGNED_IN, post=Call(SIGNED_IN, PASSWORD | {"form": "password"})),
    "token-revoke": rule("token", post=Call(OWNER)),
    "course-create": rule("", CREATORS, post=Call(CREATORS, COURSE)),
    "course-settings": rule("course", INSTRUCTOR, post=Call(INSTRUCTOR, COURSE)),
    "course-copy": rule("course", INSTRUCTOR, post=Call(INSTRUCTOR, COPY)),
    "course-archive": rule("course", post=Call(INSTRUCTOR)),
    "course-join-code": rule("course", post=Call(INSTRUCTOR)),
    "course-people": rule("course", STAFF, post=Call(INSTRUCTOR, NEWCOMER)),
    "course-invitations": rule("course", post=Call(INSTRUCTOR)),
    "course-person": rule(
        "enrolment", INSTRUCTOR_NOT_OWNER, post=Call(INSTRUCTOR_NOT_OWNER, {"role": "assistant"})
    ),
    "person-remove": rule("enrolment", post=Call(INSTRUCTOR_NOT_OWNER)),
    "person-link": rule("enrolment", post=Call(INSTRUCTOR_NOT_OWNER)),
    "course-roster-import": rule(
        "course", INSTRUCTOR, post=Call(INSTRUCTOR, {"previewed": "<previewed>"})
    ),
    "lti-keys": rule("", ANYONE),
    "lti-register": rule("unknown", NOBODY),
    "lti-login": rule("", NO_LAUNCH, post=Call(NO_LAUNCH)),
    "lti-launch": rule(post=Call(NO_LAUNCH)),
    "lti-window": rule(post=Call(NO_LAUNCH)),
    "lti-arrival": rule("rank", NO_LAUNCH, post=Call(NO_LAUNCH)),
    "lti-pick": rule(post=Call(NO_LAUNCH)),
    "lti-platforms": rule("", ADMINISTRATORS, post=Call(ADMINISTRATORS, REGISTRATION)),
    "lti-platform-add": rule("", ADMINISTRATORS, post=Call(ADMINISTRATORS, PLATFORM)),
    "lti-platform": rule("lti-platform", ADMINISTRATORS, post=Call(ADMINISTRATORS, PLATFORM)),
    "lti-rotate": rule(post=Call(ADMINISTRATORS)),
    "course-lti": rule("course", STAFF, post=Call(STAFF)),
    "course-lti-sync": rule("course", post=Call(INSTRUCTOR)),
    "course-lti-people": rule("course", STAFF, post=Call(INSTRUCTOR)),
    "course-lti-unlink": rule("course", post=Call(INSTRUCTOR)),
    "lti-member": rule("lti-member", post=Call(INSTRUCTOR_UNSEEN, CLASSMATE)),
    "course-scale": rule("course", STAFF, post=Call(INSTRUCTOR, SCALE)),
    "course-total": rule("course", MEMBERS),
    "course-export": rule("course", STAFF),
    "course-zip": rule("course", STAFF, post=Call(STAFF, {"attempts": "all"})),
    "course-tasks": rule("course", STAFF, post=Call(INSTRUCTOR, {"task": "dichotomy"})),
    "course-weekly": rule("course", INSTRUCTOR, post=Call(INSTRUCTOR, WEEKLY)),
    "course-order": rule("course", INSTRUCTOR, post=Call(INSTRUCTOR)),
    "course-catalogue-task": rule("course task", STAFF),
    "own-tasks": rule("", SIGNED_IN),
    "course-own-tasks": rule("course", STAFF, post=Call(INSTRUCTOR, {"file": "<task-file>"})),
    "own-task-create": rule("course", INSTRUCTOR, post=Call(INSTRUCTOR, OWN_TASK_FORM)),
    "own-task": rule("own-task", STAFF_UNSEEN, post=Call(INSTRUCTOR_UNSEEN, {"action": "publish"})),
    "own-task-edit": rule(
        "own-task", INSTRUCTOR_UNSEEN, post=Call(INSTRUCTOR_UNSEEN, OWN_TASK_FORM)
    ),
    "own-task-export": rule("own-task", STAFF_UNSEEN),
    "own-task-trial": rule("trial", STAFF_UNSEEN),
    "course-week-off": rule("course", INSTRUCTOR, post=Call(INSTRUCTOR, WEEK_OFF)),
    "course-extensions": rule("course", INSTRUCTOR, post=Call(INSTRUCTOR, GROUP_DAYS)),
    "course-group-deadlines": rule("course", STAFF, post=Call(INSTRUCTOR, GROUP_DAYS)),
    "group-deadline-remove": rule("group-deadline", post=Call(INSTRUCTOR_UNSEEN)),
    "assignment-resit": rule("assignment", STAFF, post=Call(INSTRUCTOR, POLICY)),
    "assignment-edit": rule("assignment", STAFF, post=Call(INSTRUCTOR, POLICY | {"title": "New"})),
    "assignment-statement": rule("assignment", STAFF, post=Call(INSTRUCTOR, {"statements": "New"})),
    "assignment-tests": rule(
        "assignment", STAFF, post=Call(INSTRUCTOR, WEIGHTS | NO_FUNCTIONS | {"eps_factor": 10})
    ),
    "assignment-state": rule("assignment", post=Call(INSTRUCTOR, {"move": "close"})),
    "assignment-delete": rule("untried", post=Call(INSTRUCTOR)),
    "assignment": rule("assignment", MEMBERS, post=Call(MEMBERS, {"source": "x = 2"})),
    "starter": rule("assignment", MEMBERS),
    "contest-create": rule("course", INSTRUCTOR, post=Call(INSTRUCTOR, POLICY | CONTEST)),
    "contest-rules": rule("contest", STAFF, post=Call(INSTRUCTOR, CONTEST)),
    "contest-final": rule("contest", post=Call(INSTRUCTOR)),
    "leaderboard": rule("contest", MEMBERS),
    "lab-create": rule("course", INSTRUCTOR, post=Call(INSTRUCTOR, {"title": "New"})),
    "lab": rule("lab", MEMBERS, post=Call(MEMBERS, {"source": "x = 2"})),
    "lab-starter": rule("lab", MEMBERS),
    "lab-parts": rule("lab", STAFF),
    "lab-part-add": rule("lab kind", STAFF, post=Call(INSTRUCTOR, VIVA)),
    "lab-part": rule("lab part", STAFF, post=Call(INSTRUCTOR, VIVA)),
    "lab-part-remove": rule("lab part", post=Call(INSTRUCTOR)),
    "lab-variants": rule(
        "lab", STAFF, post=Call(INSTRUCTOR, {"list-functions": "x1^2 + 3*x2^2; 1, 1"})
    ),
    "lab-variant": rule("lab number", STAFF),
    "lab-students": rule("lab", STAFF, post=Call(INSTRUCTOR, {"list": "student1@example.com 2"})),
    "lab-teams": rule("untried-lab", STAFF, post=Call(INSTRUCTOR, {"action": "random"})),
    "lab-own-team": rule("untried-lab", post=Call(STUDENTS, {"action": "create"})),
    "team": rule(
        "lab-team", STAFF_NOT_OWNER, post=Call(INSTRUCTOR_NOT_OWNER, {"action": "delete"})
    ),
    "lab-uploads": rule("lab", STAFF),
    "lab-marks": rule("lab", STAFF),
    "lab-mark": rule("lab part student", STAFF, post=Call(STAFF, {"points-0": 1})),
    "lab-upload": rule("lab-upload", OWNER_AND_STAFF),
    "lab-comparison": rule("lab-upload format", OWNER_AND_STAFF),
    "lab-plot": rule("lab-upload lab-plot", OWNER_AND_STAFF),
    "lab-attachment": rule("lab-attachment", OWNER_AND_STAFF),
    "assignment-draft": rule("assignment", MEMBERS, post=Call(MEMBERS, DRAFT)),
    "assignment-practice": rule("assignment", post=Call(MEMBERS, {"source": "x = 2"})),
    "practice": rule("practice", OWNER),
    "practice-plot": rule("practice case plot", OWNER),
    "student-standing": rule(
        "assignment student", STAFF, post=Call(INSTRUCTOR, OVERRIDE | {"action": "override"})
    ),
    "course-audit": rule("course", STAFF),
    "assignment-regrade": rule("assignment", STAFF, post=Call(INSTRUCTOR)),
    "assignment-similar": rule("assignment", STAFF, post=Call(STAFF)),
    "comparison-pair": rule("comparison rank", STAFF_UNSEEN),
    "course-failed-runs": rule("course", STAFF, post=Call(INSTRUCTOR)),
    "regrade": rule("regrade", STAFF_UNSEEN),
    "regrade-undo": rule("regrade", post=Call(INSTRUCTOR_UNSEEN)),
    "submission-runs": rule("submission", STAFF_NOT_OWNER, post=Call(STAFF_NOT_OWNER)),
    "run-restore": rule("run", post=Call(STAFF_UNSEEN)),
    "course-dashboard": rule("course", STAFF),
    "course-findings": rule("course", STAFF),
    "course-attention": rule("course", STAFF),
    "course-queue": rule("course", STAFF),
    "course-scores": rule("course", STAFF),
    "course-submissions": rule("course", STAFF),
    "assignment-dashboard": rule("assignment", STAFF),
    "assignment-findings": rule("assignment", STAFF),
    "assignment-attention": rule("assignment", STAFF),
    "assignment-spread": rule("assignment", STAFF),
    "submission": rule("submission", OWNER_AND_STAFF),
    "submission-comments": rule("submission", OWNER_AND_STAFF, post=Call(OWNER_AND_STAFF, COMMENT)),
    "lab-upload-comments": rule("lab-upload", OWNER_AND_STAFF, post=Call(OWNER_AND_STAFF, COMMENT)),
    "thread": rule("thread", OWNER_AND_STAFF, post=Call(OWNER_AND_STAFF, COMMENT)),
    "comment": rule("comment", OWNER_AND_STAFF, post=Call(OWNER_NOT_STAFF, COMMENT)),
    "course-awaiting": rule("course", STAFF),
    "notices": rule("", SIGNED_IN, post=Call(SIGNED_IN, changes=False)),
    "notice-follow": rule("notice", post=Call(OWNER)),
    "submission-compare": rule("submission", OWNER_AND_STAFF),
    "submission-progress": rule("submission", OWNER_AND_STAFF),
    "submission-file": rule("submission", OWNER_AND_STAFF),
    "submission-plot": rule("submission current_run case plot", OWNER_AND_STAFF),
}

IN_COURSE = {"course": "<course>"}
API = {
    "": rule(
        "", NOBODY, post=Call(NOBODY), put=Call(NOBODY), patch=Call(NOBODY), delete=Call(NOBODY)
    ),
    "schema": rule("", ANYONE),
    "me": rule("", SIGNED_IN, patch=Call(SIGNED_IN, {"full_name": "Sample renamed"})),
    "password": rule(post=Call(SIGNED_IN, PASSWORD)),
    "own-standings": rule("", SIGNED_IN),
    "own-totals": rule("", SIGNED_IN),
    "token-list": rule("", SIGNED_IN, post=Call(ANYONE, LOGIN | {"email": LOGIN["username"]})),
    "token-current": rule(delete=Call(SIGNED_IN)),
    "token-detail": rule("token", OWNER, delete=Call(OWNER)),
    "course-creators": rule(
        post=Call(CREATORS, {"email": "assistant@example.com", "confirm_identity": True})
    ),
    "join": rule(post=Call(SIGNED_IN, {"code": "<code>"})),
    "sign-up": rule(post=Call(ANYONE, SIGN_UP)),
    "task-list": rule("", SIGNED_IN),
    "task-detail": rule("task", SIGNED_IN),
    "own-task-list": rule("", SIGNED_IN, post=Call(by_body(INSTRUCTOR), IN_COURSE | OWN_TASK)),
    "own-task-interfaces": rule("", SIGNED_IN),
    "own-task-import": rule(post=Call(by_body(INSTRUCTOR), IN_COURSE | {"file": "<task-file>"})),
    "own-task-detail": rule(
        "own-task",
        STAFF_UNSEEN,
        put=Call(INSTRUCTOR_UNSEEN, OWN_TASK),
        patch=Call(INSTRUCTOR_UNSEEN, OWN_TASK),
        delete=Call(INSTRUCTOR_UNSEEN),
    ),
    "own-task-export": rule("own-task", STAFF_UNSEEN),
    "own-task-publish": rule("own-task", post=Call(INSTRUCTOR_UNSEEN)),
    "own-task-try-again": rule("own-task", post=Call(INSTRUCTOR_UNSEEN)),
    "own-task-update-assignments": rule("own-task", post=Call(INSTRUCTOR_UNSEEN, changes=False)),
    "own-task-trial-list": rule("", SIGNED_IN),
    "own-task-trial-detail": rule("trial", STAFF_UNSEEN),
    "course-list": rule("", SIGNED_IN, post=Call(CREATORS, COURSE)),
    "course-detail": rule("course", MEMBERS, patch=Call(INSTRUCTOR, COURSE)),
    "course-scores": rule("course", STAFF),
    "course-copy": rule("course", post=Call(INSTRUCTOR, COPY)),
    "course-archive": rule("course", post=Call(INSTRUCTOR), delete=Call(INSTRUCTOR, changes=False)),
    "course-join-code": rule("course", INSTRUCTOR, post=Call(INSTRUCTOR), delete=Call(INSTRUCTOR)),
    "course-links": rule("course", post=Call(INSTRUCTOR)),
    "course-mail": rule("course", post=Call(INSTRUCTOR)),
    "course-roster": rule("course", post=Call(INSTRUCTOR, {"file": "<roster>"})),
    "lti-tool": rule("", ADMINISTRATORS),
    "lti-rotate": rule(post=Call(ADMINISTRATORS)),
    "lti-links": rule(post=Call(ADMINISTRATORS, REGISTRATION)),
    "lti-platform-list": rule("", ADMINISTRATORS, post=Call(ADMINISTRATORS, PLATFORM)),
    "lti-platform-detail": rule(
        "lti-platform", ADMINISTRATORS, patch=Call(ADMINISTRATORS, PLATFORM)
    ),
    "course-lti": rule("course", STAFF, delete=Call(INSTRUCTOR)),
    "course-lti-sync": rule("course", post=Call(INSTRUCTOR)),
    "course-lti-marks": rule("course", STAFF, post=Call(STAFF)),
    "course-lti-members": rule("course", STAFF, post=Call(INSTRUCTOR)),
    "lti-member": rule(
        "lti-member", put=Call(INSTRUCTOR_UNSEEN, CLASSMATE), delete=Call(INSTRUCTOR_UNSEEN)
    ),
    "course-scale": rule("course", MEMBERS, patch=Call(INSTRUCTOR, SCALE)),
    "contest-list": rule("", SIGNED_IN, post=Call(by_body(INSTRUCTOR), IN_COURSE | CONTEST)),
    "contest-options": rule("", SIGNED_IN),
    "contest-detail": rule("contest", MEMBERS, patch=Call(INSTRUCTOR, CONTEST)),
    "contest-final": rule("contest", post=Call(INSTRUCTOR)),
    "leaderboard": rule("contest", MEMBERS),
    "course-zip": rule("course", Call(STAFF)),
    "assignment-zip": rule("assignment", Call(STAFF)),
    "course-gradebook": rule("course", STAFF),
    "course-audit": rule("course", STAFF),
    "enrolment-list": rule("", SIGNED_IN, post=Call(by_body(INSTRUCTOR), IN_COURSE | NEWCOMER)),
    "enrolment-detail": rule(
        "enrolment",
        OWNER_AND_STAFF,
        patch=Call(INSTRUCTOR_NOT_OWNER, {"role": "assistant"}),
        delete=Call(INSTRUCTOR_NOT_OWNER),
    ),
    "enrolment-link": rule("enrolment", post=Call(INSTRUCTOR_NOT_OWNER)),
    "enrolment-mail": rule("enrolment", post=Call(INSTRUCTOR_NOT_OWNER)),
    "assignment-list": rule(
        "", SIGNED_IN, post=Call(by_body(INSTRUCTOR), IN_COURSE | {"task": "dichotomy"})
    ),
    "assignment-weekly": rule(post=Call(by_body(INSTRUCTOR), IN_COURSE | WEEKLY)),
    "assignment-resit": rule("assignment", post=Call(INSTRUCTOR)),
    "resit-candidates": rule(
        "resit", STAFF_NOT_OWNER, put=Call(INSTRUCTOR_NOT_OWNER, {"students": None})
    ),
    "course-order": rule("course", MEMBERS, put=Call(INSTRUCTOR, {"assignments": "<assignments>"})),
    "course-week-off": rule("course", post=Call(INSTRUCTOR, WEEK_OFF)),
    "course-extensions": rule("course", post=Call(INSTRUCTOR, GROUP_DAYS)),
    "group-deadline-list": rule("course", STAFF, post=Call(INSTRUCTOR, GROUP_DAYS)),
    "group-deadline": rule("group-deadline", delete=Call(INSTRUCTOR_UNSEEN)),
    "assignment-detail": rule(
        "untried", MEMBERS, patch=Call(INSTRUCTOR, POLICY), delete=Call(INSTRUCTOR)
    ),
    "assignment-scores": rule("assignment", STAFF),
    "assignment-starter": rule("assignment", MEMBERS),
    "assignment-statement": rule("assignment", MEMBERS),
    "assignment-terms": rule("assignment", MEMBERS),
    "assignment-state": rule("assignment", post=Call(INSTRUCTOR, {"move": "close"})),
    "assignment-tests": rule("assignment", STAFF, put=Call(INSTRUCTOR, {"eps_factor": 10})),
    "assignment-versions": rule("assignment", STAFF),
    "ready-labs": rule("", SIGNED_IN),
    "lab-list": rule("", SIGNED_IN, post=Call(by_body(INSTRUCTOR), IN_COURSE | {"title": "New"})),
    "lab-detail": rule(
        "untried-lab", MEMBERS, patch=Call(INSTRUCTOR, POLICY), delete=Call(INSTRUCTOR)
    ),
    "lab-statement": rule("lab", MEMBERS),
    "lab-starter": rule("lab", MEMBERS),
    "lab-parts": rule("lab", MEMBERS, post=Call(INSTRUCTOR, VIVA)),
    "lab-part": rule("lab part", MEMBERS, patch=Call(INSTRUCTOR, VIVA), delete=Call(INSTRUCTOR)),
    "lab-variants": rule(
        "untried-lab", STAFF, put=Call(INSTRUCTOR, VARIANTS), delete=Call(INSTRUCTOR)
    ),
    "lab-variant": rule("lab number", STAFF),
    "lab-students": rule("lab", STAFF, post=Call(INSTRUCTOR, {"list": "student1@example.com 2"})),
    "lab-student": rule("lab student", put=Call(INSTRUCTOR, {"variant": 2})),
    "lab-teams": rule("untried-lab", post=Call(INSTRUCTOR, {"random": True})),
    "team-list": rule(
        "", SIGNED_IN, post=Call((SIGN_IN, OK, OK, 403, OK, 400), {"lab": "<untried-lab>"})
    ),
    "team-detail": rule(
        "lab-team",
        OWNER_AND_STAFF,
        patch=Call(OWNER_AND_INSTRUCTOR, {"name": "Renamed"}),
        delete=Call(OWNER_AND_INSTRUCTOR),
    ),
    "team-join": rule("", post=Call(by_body(STUDENTS), {"code": "<team-code>"})),
    "team-leave": rule("lab-team", post=Call(OWNER_NOT_STAFF)),
    "team-members": rule("lab-team", post=Call(INSTRUCTOR_NOT_OWNER, {"student": "<classmate>"})),
    "team-member": rule("lab-team student", delete=Call(OWNER_AND_INSTRUCTOR)),
    "lab-marks": rule("lab", STAFF),
    "lab-mark": rule(
        "lab part student",
        STUDENT_AND_STAFF,
        put=Call(STAFF, MARK),
        delete=Call(STAFF, changes=False),
    ),
    "lab-uploads": rule("lab", MEMBERS, post=Call(MEMBERS, {"source": "x = 2"})),
    "lab-upload": rule("lab-upload", OWNER_AND_STAFF),
    "lab-comparison": rule("lab-upload", OWNER_AND_STAFF),
    "lab-plot": rule("lab-upload lab-plot", OWNER_AND_STAFF),
    "lab-attachment": rule("lab-attachment", OWNER_AND_STAFF),
    "student-standing": rule("assignment student", STAFF),
    "student-extension": rule(
        "assignment student",
        STAFF,
        put=Call(INSTRUCTOR, {"extra_attempts": 3}),
        delete=Call(INSTRUCTOR),
    ),
    "student-override": rule(
        "assignment student", put=Call(INSTRUCTOR, OVERRIDE), delete=Call(INSTRUCTOR)
    ),
    "submission-list": rule(
        "", SIGNED_IN, post=Call(by_body(MEMBERS), {"assignment": "<assignment>", "source": "x=2"})
    ),
    "submission-detail": rule("submission", OWNER_AND_STAFF),
    "submission-file": rule("submission", OWNER_AND_STAFF),
    "submission-compare": rule("submission submission", OWNER_AND_STAFF),
    "submission-text": rule("submission", OWNER_AND_STAFF),
    "comment-list": rule(
        "",
        SIGNED_IN,
        post=Call(by_body(OWNER_AND_STAFF), COMMENT | {"submission": "<submission>"}),
    ),
    "comment-detail": rule(
        "comment",
        OWNER_AND_STAFF,
        patch=Call(OWNER_NOT_STAFF, COMMENT),
        delete=Call(OWNER_NOT_STAFF),
    ),
    "comment-history": rule("comment", OWNER_AND_STAFF),
    "thread-list": rule("", SIGNED_IN),
    "thread-detail": rule("thread", OWNER_AND_STAFF),
    "thread-close": rule("thread", post=Call(STAFF_NOT_OWNER)),
    "course-awaiting": rule("course", STAFF),
    "notice-list": rule("", SIGNED_IN),
    "notice-detail": rule("notice", OWNER),
    "notice-read-one": rule("notice", post=Call(OWNER)),
    "notice-read-all": rule(post=Call(SIGNED_IN, changes=False)),
    "submission-runs": rule("submission", OWNER_AND_STAFF),
    "submission-source": rule("submission", OWNER_AND_STAFF),
    "submission-plot": rule("submission current_run case plot", OWNER_AND_STAFF),
    "practice-list": rule(
        "", SIGNED_IN, post=Call(by_body(MEMBERS), {"assignment": "<assignment>", "source": "x=2"})
    ),
    "practice-detail": rule("practice", OWNER),
    "practice-text": rule("practice", OWNER),
    "practice-plot": rule("practice case plot", OWNER),
    "assignment-draft": rule("assignment", MEMBERS, put=Call(MEMBERS, DRAFT)),
    "regrade-list": rule(
        "", SIGNED_IN, post=Call(by_body(INSTRUCTOR), {"assignment": "<assignment>"})
    ),
    "course-failed-runs": rule("course", STAFF, post=Call(INSTRUCTOR)),
    "regrade-detail": rule("regrade", STAFF_UNSEEN),
    "regrade-undo": rule("regrade", post=Call(INSTRUCTOR_UNSEEN)),
    "comparison-list": rule(
        "", SIGNED_IN, post=Call(by_body(STAFF), {"assignment": "<assignment>"})
    ),
    "comparison-detail": rule("comparison", STAFF_UNSEEN),
    "run-list": rule("", SIGNED_IN),
    "run-detail": rule("run", STAFF_UNSEEN),
    "run-restore": rule("run", post=Call(STAFF_UNSEEN)),
    "dashboard-headline": rule("course", STAFF),
    "dashboard-findings": rule("course", STAFF),
    "dashboard-grid": rule("course", STAFF),
    "dashboard-not-started": rule("course", STAFF),
    "dashboard-queue": rule("course", STAFF),
    "dashboard-stuck": rule("course", STAFF),
    "dashboard-submissions": rule("course", STAFF),
    "class-distribution": rule("assignment", STAFF),
}

RULES = PAGES | {f"api:{name}": each for name, each in API.items()}
