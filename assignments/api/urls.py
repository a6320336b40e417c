from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularJSONAPIView
from rest_framework.routers import SimpleRouter

from assignments.api import accounts, courses, enrolments, errors, publishing, submissions, tasks

app_name = "api"
AREAS = ("people", "roster", "deadlines", "regrading", "dashboard", "report")

router = SimpleRouter()
router.register("tokens", accounts.Tokens, basename="token")
router.register("tasks", tasks.Tasks, basename="task")
router.register("courses", courses.Courses, basename="course")
router.register("enrolments", enrolments.Enrolments, basename="enrolment")
router.register("assignments", publishing.Assignments, basename="assignment")
router.register("submissions", submissions.Submissions, basename="submission")

urlpatterns = [
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path("me/", accounts.Me.as_view(), name="me"),
    path("", include(router.urls)),
    *(path("", include(f"assignments.api.{area}.urls")) for area in AREAS),
    re_path("", errors.no_such_route),
]
