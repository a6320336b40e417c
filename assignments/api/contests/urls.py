from rest_framework.routers import SimpleRouter

from assignments.api.contests import views

router = SimpleRouter()
router.register("contests", views.Contests, basename="contest")

urlpatterns = router.urls
