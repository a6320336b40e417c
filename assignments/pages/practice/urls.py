from django.urls import path

from assignments.pages.practice import views

urlpatterns = [
    path("assignments/<int:pk>/draft/", views.draft, name="assignment-draft"),
    path("assignments/<int:pk>/practice/", views.start, name="assignment-practice"),
    path("practice/<int:pk>/", views.progress, name="practice"),
    path("practice/<int:pk>/plots/<slug:case>/<slug:plot>.svg", views.plot, name="practice-plot"),
]
