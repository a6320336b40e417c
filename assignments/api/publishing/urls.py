from rest_framework.routers import SimpleRouter

from assignments.api.publishing import catalogue, views

router = SimpleRouter()
router.register("tasks", catalogue.Tasks, basename="task")
router.register("assignments", views.Assignments, basename="assignment")

urlpatterns = router.urls
