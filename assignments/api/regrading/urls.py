from django.urls import path
from rest_framework.routers import SimpleRouter

from assignments.api.regrading import failures, regrades, runs

router = SimpleRouter()
router.register("regrades", regrades.Regrades, basename="regrade")
router.register("runs", runs.Runs, basename="run")

urlpatterns = [
    path("courses/<int:pk>/failed-runs/", failures.FailedRuns.as_view(), name="course-failed-runs"),
    *router.urls,
]
