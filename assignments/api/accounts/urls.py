from django.urls import path
from rest_framework.routers import SimpleRouter

from assignments.api.accounts import views

router = SimpleRouter()
router.register("tokens", views.Tokens, basename="token")

urlpatterns = [
    path("me/", views.Me.as_view(), name="me"),
    path("me/password/", views.Password.as_view(), name="password"),
    path("course-creators/", views.CourseCreators.as_view(), name="course-creators"),
    *router.urls,
]
