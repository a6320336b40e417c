from django.urls import path

from assignments.pages import assignment, home
from assignments.pages.deadlines.student import student_standing

urlpatterns = [
    path("", home.assignment_list, name="home"),
    path("assignments/<int:pk>/", assignment.statement, name="assignment"),
    path("assignments/<int:pk>/starter/", assignment.starter, name="starter"),
    path(
        "assignments/<int:pk>/students/<int:student_pk>/", student_standing, name="student-standing"
    ),
]
