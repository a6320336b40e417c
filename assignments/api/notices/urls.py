from rest_framework.routers import SimpleRouter

from assignments.api.notices import views

router = SimpleRouter()
router.register("notices", views.Notices, basename="notice")

urlpatterns = router.urls
