from django.urls import path

from assignments.api.deadlines import views

STUDENT = "assignments/<int:pk>/students/<int:student_pk>/"

urlpatterns = [
    path("me/standings/", views.OwnStandings.as_view(), name="own-standings"),
    path(STUDENT, views.StudentStanding.as_view(), name="student-standing"),
    path(f"{STUDENT}extension/", views.StudentExtension.as_view(), name="student-extension"),
    path(f"{STUDENT}override/", views.StudentOverride.as_view(), name="student-override"),
]
