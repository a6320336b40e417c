from rest_framework.routers import SimpleRouter

from assignments.api.regrading import regrades, runs

router = SimpleRouter()
router.register("regrades", regrades.Regrades, basename="regrade")
router.register("runs", runs.Runs, basename="run")

urlpatterns = router.urls
