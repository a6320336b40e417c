from rest_framework.routers import SimpleRouter

from assignments.api.dashboard import views

router = SimpleRouter()
router.register("courses", views.CourseDashboard, basename="dashboard")
router.register("assignments", views.AssignmentDashboard, basename="class")

urlpatterns = router.urls
