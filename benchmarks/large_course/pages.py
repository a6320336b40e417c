"""Every route that can be read is here: measured, or left out for a reason."""

from collections.abc import Mapping
from typing import NamedTuple

from django.urls import reverse

LAST = "page=last"


class Page(NamedTuple):
    role: str
    route: str
    subjects: str
    """The names, as in `subjects_in`, of the route's arguments. A query has them in braces."""
    query: str

    def __str__(self) -> str:
        return " ".join(filter(None, self))

    def url(self, subjects: Mapping[str, object]) -> str:
        path = reverse(self.route, args=[subjects[name] for name in self.subjects.split()])
        # Pages take any number past the end for the last page, and the API takes the word.
        query = self.query if "api:" in self.route else self.query.replace(LAST, "page=1000000")
        return f"{path}?{query.format_map(subjects)}"


def staff(routes: str, subjects: str = "", *queries: str) -> list[Page]:
    """Each route with no query, and with each of `queries`."""
    return [
        Page("instructor", x, subjects, query) for x in routes.split() for query in ("", *queries)
    ]


def student(routes: str, subjects: str = "", *queries: str) -> list[Page]:
    return [page._replace(role="student") for page in staff(routes, subjects, *queries)]


SEARCH, GROUP = "search=student+2", "group=Group+1"
SUBMISSION_FILTERS = (
    *(LAST, SEARCH, "search=e", "author={student}", "assignment={task}", "assignment={lab}"),
    *("state=done", "state=failed", "finding={finding}", "finding=none-such"),
    *("latest=on", f"latest=on&{LAST}", f"latest=on&{SEARCH}", "latest=on&assignment={lab}"),
    *("latest=on&finding={finding}", "latest=on&finding={finding}&assignment={task}"),
)
CLASS = """
    assignment-dashboard assignment-spread assignment-findings assignment-attention
    assignment-regrade
"""

SITE = [
    *staff("home account own-tasks course-create course-join lti-platforms lti-platform-add"),
    *staff("notices", "", LAST),
    *staff("course-dashboard course-findings course-attention course-queue", "course"),
    *staff("course-scores", "course", LAST, SEARCH, GROUP),
    *staff("course-submissions", "course", *SUBMISSION_FILTERS),
    *staff("course-people", "course", LAST, "q=student+2", "unconfirmed", "role=student"),
    *staff("course-audit", "course", LAST, "kind=labs"),
    *staff("course-awaiting course-lti course-lti-people course-group-deadlines", "course", LAST),
    *staff("course-settings course-copy course-roster-import course-scale course-export", "course"),
    *staff("course-tasks course-weekly course-order course-week-off course-extensions", "course"),
    *staff("course-zip course-failed-runs course-own-tasks own-task-create", "course"),
    *staff("lab-create contest-create", "course"),
    *staff("course-catalogue-task", "course slug"),
    *staff("course-person", "enrolment"),
    *staff("lti-platform", "platform"),
    *staff("own-task own-task-edit", "own_task"),
    *staff("own-task-trial", "trial"),
    *(
        page
        for name in ("task", "lab", "team_lab", "lab_task", "held")
        for page in staff(CLASS, name)
    ),
    *staff("assignment assignment-edit assignment-statement assignment-tests", "task"),
    *staff("assignment-resit assignment-similar", "task"),
    *staff("assignment-resit", "resit"),
    *staff("comparison-pair", "comparison first"),
    *staff("regrade", "regrade", LAST),
    *staff("submission submission-runs", "submission"),
    *staff("student-standing", "task student"),
    *staff("student-standing", "team_lab student"),
    *staff("lab lab-parts lab-variants", "lab"),
    *staff("lab-students lab-uploads", "lab", LAST),
    *staff("lab-students lab-teams", "team_lab", LAST),
    *staff("lab-marks", "lab", LAST, SEARCH, f"part={{part}}&{GROUP}&state=any"),
    *staff("lab-marks", "team_lab"),
    *staff("lab-mark", "lab part student"),
    *staff("lab-mark", "team_lab team_part student"),
    *staff("lab-part", "lab part"),
    *staff("lab-part-add", "lab kind"),
    *staff("lab-variant", "lab first"),
    *staff("lab-upload", "upload"),
    *staff("team", "team"),
    *staff("contest-rules", "contest"),
    *staff("leaderboard", "contest", LAST),
    *staff("leaderboard", "held", "stage=visible"),
    *student("home notices account"),
    *student("course-total", "course"),
    *student("assignment assignment-draft", "task"),
    *student("assignment", "lab_task"),
    *student("assignment leaderboard", "contest"),
    *student("assignment leaderboard", "held"),
    *student("lab", "lab"),
    *student("lab", "team_lab"),
    *student("submission submission-progress submission-compare submission-comments", "submission"),
    *student("lab-upload lab-upload-comments", "upload"),
    *student("practice", "practice"),
    *student("thread", "thread"),
    *student("comment", "comment"),
]

_API = [
    *staff("course-list assignment-list lab-list contest-list regrade-list comparison-list"),
    *staff("task-list own-task-list own-task-trial-list lti-platform-list"),
    *staff("enrolment-list", "", LAST, f"course={{course}}&{GROUP}"),
    *staff("submission-list", "", LAST, "course={course}", "assignment={task}", "lab={lab}"),
    *staff("run-list", "", LAST, "regrade={regrade}"),
    *staff("comment-list thread-list team-list notice-list", "", LAST, "course={course}"),
    *staff("dashboard-headline dashboard-findings dashboard-queue", "course"),
    *staff("dashboard-stuck dashboard-not-started course-scores", "course"),
    *staff("dashboard-grid", "course", SEARCH),
    *staff("dashboard-submissions", "course", LAST, "latest=true"),
    *staff("course-audit course-awaiting course-lti-marks course-lti-members", "course", LAST),
    *staff("course-detail course-lti course-scale course-order course-failed-runs", "course"),
    *staff("course-join-code group-deadline-list", "course"),
    *staff("enrolment-detail", "enrolment"),
    *staff("assignment-scores class-distribution", "task"),
    *staff("assignment-scores class-distribution", "lab"),
    *staff("assignment-detail assignment-tests assignment-versions", "task"),
    *staff("resit-candidates", "resit"),
    *staff("student-standing student-extension", "task student"),
    *staff("lab-detail lab-parts lab-variants lab-students lab-marks lab-uploads", "lab"),
    *staff("lab-part", "lab part"),
    *staff("lab-variant", "lab first"),
    *staff("lab-mark", "lab part student"),
    *staff("contest-detail leaderboard", "contest"),
    *staff("regrade-detail", "regrade"),
    *staff("run-detail", "run"),
    *staff("comparison-detail", "comparison"),
    *staff("own-task-detail", "own_task"),
    *staff("own-task-trial-detail", "trial"),
    *student("me own-standings own-totals assignment-list submission-list practice-list"),
    *student("comment-list thread-list team-list notice-list token-list"),
    *student("assignment-terms assignment-statement assignment-draft", "task"),
    *student("submission-detail submission-runs submission-text submission-source", "submission"),
    *student("submission-compare", "earlier submission"),
    *student("practice-detail practice-text", "practice"),
    *student("lab-detail lab-statement lab-uploads", "lab"),
    *student("lab-upload", "upload"),
    *student("leaderboard", "held"),
    *student("team-detail", "team"),
    *student("thread-detail", "thread"),
    *student("comment-detail comment-history", "comment"),
    *student("notice-detail", "notice"),
]
PAGES = [*SITE, *(page._replace(route=f"api:{page.route}") for page in _API)]

LEFT_OUT = {
    "A download that streams. The CSV export has figures of its own.": """
        api:course-zip api:assignment-zip api:course-gradebook
    """,
    "One file, sent as it is stored or shipped.": """
        starter lab-starter submission-file lab-attachment own-task-export client-wheel
        api:assignment-starter api:lab-starter api:submission-file api:lab-attachment
        api:own-task-export
    """,
    "A picture that matplotlib draws from one upload's reports.": """
        submission-plot practice-plot lab-plot lab-comparison
        api:submission-plot api:practice-plot api:lab-plot api:lab-comparison
    """,
    "A step of signing in.": """
        sign-in account_login account_reset_password account_reset_password_from_key
        openid_connect_login openid_connect_callback lti-keys lti-register lti-login lti-arrival
    """,
    "It reads nothing of a course.": """
        healthz readyz client api: api:schema api:token-detail api:task-detail api:ready-labs
        api:own-task-interfaces api:contest-options api:lti-tool api:lti-platform-detail
    """,
    "The `operations` benchmark times it.": "metrics",
}
