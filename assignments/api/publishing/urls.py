from django.urls import path
from rest_framework.routers import SimpleRouter

from assignments.api.publishing import catalogue, ordering, views

router = SimpleRouter()
router.register("tasks", catalogue.Tasks, basename="task")
router.register("assignments", views.Assignments, basename="assignment")

urlpatterns = [
    *router.urls,
    path("courses/<int:pk>/order/", ordering.Order.as_view(), name="course-order"),
]
