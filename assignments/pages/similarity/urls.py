from django.urls import path

from assignments.pages.similarity import views

urlpatterns = [
    path("assignments/<int:pk>/similar/", views.of_assignment, name="assignment-similar"),
    path("comparisons/<int:pk>/pairs/<int:rank>/", views.pair, name="comparison-pair"),
]
