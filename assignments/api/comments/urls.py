from django.urls import path
from rest_framework.routers import SimpleRouter

from assignments.api.comments import views

router = SimpleRouter()
router.register("comments", views.Comments, basename="comment")
router.register("threads", views.Threads, basename="thread")

urlpatterns = [
    *router.urls,
    path("courses/<int:pk>/awaiting/", views.Awaiting.as_view(), name="course-awaiting"),
]
