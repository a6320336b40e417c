from django.urls import path

from assignments.pages import assignment, home

urlpatterns = [
    path("", home.assignment_list, name="home"),
    path("assignments/<int:pk>/", assignment.statement, name="assignment"),
    path("assignments/<int:pk>/starter/", assignment.starter, name="starter"),
]
