from django.urls import path

from assignments.pages.deadlines.student import student_standing

urlpatterns = [
    path(
        "assignments/<int:pk>/students/<int:student_pk>/", student_standing, name="student-standing"
    ),
]
