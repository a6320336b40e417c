from django.urls import path
from rest_framework.routers import SimpleRouter

from assignments.api.regrading import audit, regrades, runs

router = SimpleRouter()
router.register("regrades", regrades.Regrades, basename="regrade")
router.register("runs", runs.Runs, basename="run")

urlpatterns = [
    path("courses/<int:pk>/audit/", audit.Trail.as_view(), name="course-audit"),
    *router.urls,
]
