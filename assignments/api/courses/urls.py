from django.urls import path
from rest_framework.routers import SimpleRouter

from assignments.api.courses import enrolments, history, joining, views

router = SimpleRouter()
router.register("courses", views.Courses, basename="course")
router.register("enrolments", enrolments.Enrolments, basename="enrolment")

urlpatterns = [
    path("join/", joining.Join.as_view(), name="join"),
    path("sign-up/", joining.SignUp.as_view(), name="sign-up"),
    path("courses/<int:pk>/join-code/", joining.JoinCode.as_view(), name="course-join-code"),
    path("courses/<int:pk>/audit/", history.Trail.as_view(), name="course-audit"),
    *router.urls,
]
