from rest_framework.routers import SimpleRouter

from assignments.api.similarity.views import Comparisons

router = SimpleRouter()
router.register("comparisons", Comparisons, basename="comparison")

urlpatterns = router.urls
