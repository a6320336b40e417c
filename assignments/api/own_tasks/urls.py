from rest_framework.routers import SimpleRouter

from assignments.api.own_tasks import views

router = SimpleRouter()
router.register("own-tasks/trials", views.Trials, basename="own-task-trial")
router.register("own-tasks", views.OwnTasks, basename="own-task")

urlpatterns = router.urls
