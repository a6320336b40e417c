from django.urls import path

from assignments.pages.uploads import assignment

urlpatterns = [
    path("assignments/<int:pk>/", assignment.statement, name="assignment"),
    path("assignments/<int:pk>/starter/", assignment.starter, name="starter"),
]
