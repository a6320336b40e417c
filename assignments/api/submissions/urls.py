from rest_framework.routers import SimpleRouter

from assignments.api.submissions import views

router = SimpleRouter()
router.register("submissions", views.Submissions, basename="submission")

urlpatterns = router.urls
